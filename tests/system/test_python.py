"""`cbsa build --python`."""
import array
import csv
import importlib.util
import math
import signal
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

from support import CBSA, INCLUDE, SOURCE, STRICT, Case, call, unsanitized_only

SPEC = """tick 10 ms; const LIMIT = 9.5; enum Mode { Idle, None } record Point { from: real; marks: int[2]; }
component Guard every 1 { input level: real; input lambda: bool; output flow: real in [0, 2]; output at: Point;
    output mode: Mode; state who: controller; guarantee room: flow > 0 implies level + flow <= LIMIT;
    step { simplex who { switch when level + 2 > LIMIT or lambda;
        advanced { untrusted think(level, at, mode) -> (flow, at, mode); } baseline { flow := 0; } } } }
extern component Tank every 1 { input flow: real; output level: real; ghost output spilt: real;
    guarantee fills: level <= pre(level) + flow; guarantee dry: spilt <= 0; }
system Loop = Guard || Tank { input lambda: bool; guarantee low: level <= LIMIT; }
"""
GOOD = {'flow': 1, 'at': {'from_': 0.5, 'marks': array.array('q', [2**62, -1])}, 'mode': 'None_'}


class Tank:
    """An environment."""

    def reset(self, seed=None):
        self.level = seed
        return [self.level], {}

    def step(self, action):
        self.level += action[0]
        return [self.level], action[0], False, False, {'own': 1}


@unsanitized_only
class Binding(Case):
    @classmethod
    def setUpClass(cls):
        folder = tempfile.TemporaryDirectory()
        cls.addClassCleanup(folder.cleanup)
        cls.built = Path(folder.name) / "O'Neil & co"
        (Path(folder.name) / 'loop.cbsa').write_text(SPEC)
        subprocess.run([CBSA, 'build', Path(folder.name) / 'loop.cbsa', '-o', cls.built, '--python'], check=True,
                       stdout=subprocess.DEVNULL)
        found = importlib.util.spec_from_file_location('Loop', cls.built / 'Loop.py')
        cls.module = sys.modules['Loop'] = importlib.util.module_from_spec(found)
        found.loader.exec_module(cls.module)

    def loop(self, think, **options):
        def tank(flow):
            return {'level': loop.vars.level + flow, 'spilt': 1}
        loop = self.module.Loop(**{'Guard_think': think, 'Tank_step': tank, **options})
        return loop

    def test_it_decides_as_cbsa_run_does(self):
        flows = [1.5, math.nan, 3, 2, 2, 0.25, 2, 2, 2]
        loop = self.loop(lambda level, at, mode: {**GOOD, 'flow': flows[loop.ticks]})
        ours = [(loop.tick(lambda_=tick == 3), loop.vars.flow, loop.vars.level, loop.state.Guard.who.name)
                for tick in range(len(flows))]
        rows = [f'{tick == 3},{flows[tick]},{ours[tick][2]},0,0,0,Idle\n'.lower().replace('idle', 'Idle')
                for tick in range(len(flows))]
        trace = self.write('trace.csv', 'lambda,flow,level,at.from,at.marks[0],at.marks[1],mode\n' + ''.join(rows))
        theirs = csv.DictReader(self.succeed(CBSA, 'run', self.spec(SPEC), '--trace', trace).stdout.splitlines())
        self.assertEqual(ours, [([], float(row['flow']), float(row['level']), row['Guard.who']) for row in theirs])
        self.assertEqual([who for *_, who in ours], 'AC BC BC BC AC AC AC AC BC'.split())

    def test_values_cross_whole(self):
        seen = []
        loop = self.loop(lambda **reads: seen.append(reads) or GOOD)
        loop.tick(lambda_=False)
        loop.tick(lambda_=False)
        self.assertEqual(seen[1], {'level': 1, 'at': self.module.Point(0.5, [2**62, -1]),
                                   'mode': self.module.Mode.None_})
        self.assertEqual((loop.vars.at.marks, self.module.LIMIT, self.module.PROVED), ([2**62, -1], 9.5, True))

    def test_a_wrong_result_runs_the_baseline_and_is_kept(self):
        for result in (None, {'flow': 1}, {**GOOD, 'more': 1}, {**GOOD, 'flow': '1'}, {**GOOD, 'flow': True},
                       {**GOOD, 'flow': 10**400}, {**GOOD, 'mode': 1}, {**GOOD, 'at': (1, [2**63, 0])},
                       {**GOOD, 'at': (1, [0.5, 0])}, {**GOOD, 'at': (1, [0])}):
            with self.subTest(result):
                loop = self.loop(lambda **_: result)
                self.assertEqual((loop.tick(lambda_=False), loop.vars.flow, loop.vars.at.from_), ([], 0, 0))
                self.assertEqual(loop.decisions, {'Loop.Guard.who': (self.module.controller.BC, 'a call failed')})
                self.assertEqual([failure[:2] for failure in loop.failures], [(0, 'Guard_think')])

    def test_ctrl_c_ends_the_tick_on_the_baseline(self):
        self.addCleanup(signal.signal, signal.SIGINT, signal.signal(signal.SIGINT, signal.default_int_handler))
        loop = self.loop(lambda **_: signal.raise_signal(signal.SIGINT) or GOOD)
        self.assertRaises(KeyboardInterrupt, loop.tick, lambda_=False)
        self.assertEqual((loop.ticks, loop.state.Guard.who.name, list(loop.failures)), (1, 'BC', []))

    def test_what_is_trusted_is_monitored_and_heard(self):
        loop = self.loop(lambda **_: GOOD, Tank_step=lambda flow: 1 / 0)
        self.assertRaises(ZeroDivisionError, loop.tick, lambda_=False)
        loop = self.loop(lambda **_: GOOD, Tank_step=lambda flow: {'level': 10})
        self.assertEqual(loop.tick(lambda_=False), ['Loop.Tank.fills', 'Loop.low'])
        self.assertRaises(AttributeError, lambda: loop.vars.spilt)
        self.assertRaises(TypeError, loop.tick, lambda_=1)
        self.assertEqual(self.loop(lambda **_: GOOD, ghosts=True).tick(lambda_=False), ['Loop.Tank.dry'])

    def test_a_shielded_environment_starts_where_it_is_and_never_spills(self):
        env = self.module.shield(Tank(), propose=lambda action: {**GOOD, 'flow': action}, act=lambda flow: [flow],
                                 observe=lambda observation: {'level': observation[0]})
        for start, levels in (8, [8, 8]), (6, [8, 8]), (4, [6, 8]):
            env.reset(seed=start)
            steps = [env.step(2, lambda_=False) for _ in levels]
            self.assertEqual([(step[0], step[4]['cbsa']['broken']) for step in steps], [([x], []) for x in levels])
        info = env.step(2, lambda_=False)[4]
        self.assertEqual((info['own'], info['cbsa']['action'], info['cbsa']['decisions']['Loop.Guard.who'].cause),
                         (1, [0], "'switch when' holds"))

    def test_the_module_is_typed_and_its_c_is_clean(self):
        use = self.write('use.py', 'import Loop\ndef f(loop: Loop.Loop) -> str:\n    return loop.vars.level\n')
        said = call('mypy', '--strict', '--cache-dir=/dev/null', use, self.built / 'Loop.py').stdout
        self.assertRegex(said, r'\A\S*use.py:3: .*got "float", expected "str".*\nFound 1 error')
        self.succeed(CBSA, 'build', SOURCE / 'specs/drone/drone.cbsa', '-o', self.folder, '--python', '--unproved')
        self.succeed('gcc', '-std=c99', *STRICT, INCLUDE, '-fsyntax-only', self.built / 'Loop_python.c',
                     self.folder / 'Drone_python.c')


if __name__ == '__main__':
    unittest.main()
