"""`cbsa sim`."""
import csv
import math
import os
import pty
import re
import subprocess
import unittest
from xml.etree import ElementTree

from support import CBSA, SOURCE, Case

PENDULUM = SOURCE / 'specs' / 'pendulum' / 'pendulum.cbsa'


class Sim(Case):
    def sim(self, spec, *options, status=0):
        return self.succeed(CBSA, 'sim', self.spec(spec) if isinstance(spec, str) else spec, *options, status=status)

    def rows(self, spec, *options):
        self.sim(spec, '--trace', self.folder / 'run.csv', *options)
        return list(csv.DictReader((self.folder / 'run.csv').read_text().splitlines()))

    def test_a_replay_makes_the_same_decisions(self):
        for spec in PENDULUM, SOURCE / 'specs/drone/drone.cbsa', SOURCE / 'specs/mission/mission.cbsa':
            with self.subTest(spec.name):
                said = self.sim(spec, '--hostile', '--ticks', 300, '--trace', self.folder / 'run.csv').stdout
                printed = self.succeed(CBSA, 'run', spec, '--trace', self.folder / 'run.csv', '--decisions').stdout
                rows = list(csv.DictReader(printed.splitlines()))
                shares = re.findall(r'(?m)^(\S+): AC in (\S+)% of its steps', said)
                self.assertTrue(any(0 < float(share) < 100 for _, share in shares), said)
                for instance, share in shares:
                    own = [row['controller'] for row in rows if row['instance'] == instance]
                    self.assertEqual(f'{100 * own.count("AC") / len(own):.1f}', share, instance)

    def test_the_seed_decides_the_run_and_the_worst_is_written(self):
        said = self.sim(PENDULUM, '--ticks', 50, '--runs', 4, '--seed', 7, '--trace', self.folder / 'worst.csv').stdout
        seed = int(re.search(r'is written has seed (\d+)', said)[1])
        worst = list(csv.DictReader((self.folder / 'worst.csv').read_text().splitlines()))
        self.assertIn(seed, range(7, 11))
        self.assertEqual(self.rows(PENDULUM, '--ticks', 50, '--seed', seed), worst)
        self.assertNotEqual(self.rows(PENDULUM, '--ticks', 50, '--seed', seed + 1), worst)

    def test_equations_are_followed_closely(self):
        spec = """tick 100 ms; extern component P every 2 { output x, y: real = 1; output fast: real;
            ode slow { x' = -x * x; } ode stiff { y' = -y; fast' = 1e8 * (y - fast); } } system S = P { }"""
        last = self.rows(spec, '--ticks', 20)[-1]
        for name, value in ('x', 1 / 3), ('y', math.exp(-2)), ('fast', math.exp(-2) / (1 - 1e-8)):
            self.assertAlmostEqual(float(last[name]), value, 10)

    def test_contracts_are_kept_and_explored(self):
        spec = """enum Mode { Up, Down, Rest } extern fun root(x: real): real ensures result * result <= x;
            extern component P every 1 { input a, b: int; output p, q: real in [-5, 5]; output mode: Mode;
                guarantee tied: p + q == real(a) and (mode == Up implies p >= pre(p) - 1);
                guarantee round: abs(sin(p) - sin(pre(p))) <= 1 or mode == Rest; }
            component C every 2 { input p: real; output y, z: real;
                step { let low = p + 1; trusted pick(p) -> (y) ensures near: y > low and y < low + 1;
                       z := root(y * y + 1); } }
            system S = P || C { input a, b: int; assume sum: a + b == 3 and a >= 0 and b >= 0; }"""
        rows = self.rows(spec, '--ticks', 150, '--hostile')
        self.assertEqual({row['mode'] for row in rows}, {'Up', 'Down', 'Rest'})
        self.assertGreater(len({row['a'] for row in rows}), 1)
        self.assertTrue(all(0 < float(row['C.pick.y']) - float(row['p']) - 1 < 1 for row in rows[::2]))
        self.succeed(CBSA, 'run', self.folder / 'spec.cbsa', '--trace', self.folder / 'run.csv')

    def test_a_breach_between_ticks_is_found(self):
        spec = """tick 1 s; extern component P every 1 { output x: real; output v: real = 1;
            ode motion { x' = 2 * pi * v; v' = -2 * pi * x; } } system S = P { guarantee g throughout: x <= 0.9; }"""
        self.assertRegex(self.sim(spec, '--ticks', 1, status=1).stdout,
                         'x went 0.1 BEYOND 0.9, at 0.25 s, between ticks')

    def test_a_hostile_controller_finds_a_weak_guard(self):
        spec = PENDULUM.read_text().replace('require V(predict(s, u)) <= DECAY', 'require V(predict(s, u)) <= 1.1')
        self.assertIn('BROKEN: Pendulum.recoverable', self.sim(spec, '--hostile', '--ticks', 300, status=1).stdout)

    def test_a_controller_that_is_locked_out(self):
        self.assertEqual(self.sim(PENDULUM, '--runs', 2, '--ticks', 400).stderr, '')
        said = self.sim(PENDULUM.read_text().replace('RECOVERED = 0.7', 'RECOVERED = 0'), '--runs', 2, '--ticks', 400)
        self.assertRegex(said.stderr, r"spec.cbsa:\d+:\d+: warning: .*locked out.*'resume when' does not hold")

    def test_a_run_that_cannot_go_on(self):
        for members, why in (("output x: real = 2; ode motion { x' = x * x; }", 'escapes'),
                             ("output x: real in [0, 1]; ode motion { x' = 1; }", 'no solution that was tried'),
                             ('output n: int in [0, 3]; guarantee up: n > pre(n);', 'no values keep')):
            said = self.sim(f'tick 1 s; extern component P every 1 {{ {members} }} system S = P {{ }}', status=3)
            self.assertRegex(said.stderr, f'spec.cbsa:1:\\d+: warning: the run with seed 1 ends early: .*{why}')

    def test_the_picture(self):
        self.sim(PENDULUM, '--hostile', '--ticks', 300, '--plot', self.folder / 'run.svg')
        elements = list(ElementTree.parse(self.folder / 'run.svg').iter())
        self.assertIn('Pendulum.upright: s[2], either way within MAX_TILT', [element.text for element in elements])
        self.assertLessEqual({'ac', 'bc', 'limit', 'value'}, {element.get('class') for element in elements})

        def heights(path):
            return [float(y) for y in re.findall(r' (\S+?)(?=[ML]|$)', path.get('d'))]
        upper, lower, value = [heights(each) for each in elements if each.get('class') in ('limit', 'value')][-3:]
        self.assertTrue(upper[0] < min(value) < max(value) < lower[0])

    def test_progress_is_shown_on_a_terminal(self):
        ours, theirs = pty.openpty()
        with subprocess.Popen([CBSA, 'sim', PENDULUM, '--runs', '1000000'], stderr=theirs) as process:
            shown = os.read(ours, 100)
            process.kill()
        os.close(ours)
        os.close(theirs)
        self.assertIn(b'simulating: 0%', shown)

    def test_wrong_calls_write_nothing(self):
        spec = self.spec('system S { input x: real; }')
        for options in (('--ticks', 0), ('--seed', 'x'), ('--runs', '1e9'), ('--plot', spec),
                        ('--plot', 'a', '--trace', 'a')):
            self.succeed(CBSA, 'sim', spec, *options, status=2, cwd=self.folder)
        self.assertEqual(list(self.folder.iterdir()), [spec])


if __name__ == '__main__':
    unittest.main()
