"""`cbsa derive` as a user meets it. test_derive_games.py checks its answers by enumeration."""
import re
import shlex
import shutil
import signal
import subprocess
import time
import unittest
from pathlib import Path

from support import CBSA, CONFORMANCE, SOURCE, Case, call

BRAKING = (SOURCE / 'specs' / 'braking' / 'braking.cbsa').read_text()
NO_TOP_SPEED = '''component Cart every 1 {
    output gap: int = 100;
    output speed: int;
    output c: controller;
    guarantee clear: gap > 0;
    step {
        simplex c { advanced { speed := speed + 1; } baseline { speed := max(0, speed - 1); } }
        gap := gap - speed;
    }
}'''
COUNTER = '''tick 1 ms;
component C every 1 {
    output n: int in [0, 99];
    output c: controller;
    guarantee small: n <= 9;
    step {
        simplex c {
            %sadvanced { n := n + 2; }
            baseline { n := 0; }
        }
    }
}
'''


def gate(members, guarantee, before=''):
    """A component whose advanced block may run just where `guarantee` holds."""
    return f'''component G every 1 {{ {members} output c: controller; guarantee ok: c == AC implies ({guarantee});
        step {{ {before} simplex c {{ advanced {{ }} baseline {{ }} }} }} }}'''


class DeriveCase(Case):
    def derive(self, spec, *words, status=0):
        path = self.spec(spec) if isinstance(spec, str) else spec
        return self.succeed(CBSA, 'derive', path, *words, '-j1', status=status)

    def condition(self, spec, *words):
        result = self.derive(spec, *words)
        self.assertNotIn('may not be', result.stderr)
        return re.fullmatch(r'switch when (.*);\n', result.stdout)[1]


class Conditions(DeriveCase):
    def test_the_papers_conditions(self):
        quickbot, mission = CONFORMANCE / 'quickbot.cbsa', CONFORMANCE / 'mission.cbsa'
        self.assertEqual(self.condition(quickbot, 'MissionPlanning.ctlr'), 'B <= FE + 5.588')
        self.assertEqual(self.condition(mission, 'MissionPlanning.ctlr', '--over', 'tu,remaining', '--for', 'MC'),
                         'tu > remaining - 1.7')
        self.assertEqual(self.condition(mission, 'MissionPlanning.ctlr'), 'not done and tu > remaining - 1.7')

    def test_a_require_can_leave_nothing_to_do(self):
        self.assertEqual(self.condition(CONFORMANCE / 'tank.cbsa', 'Valve.ctlr'), 'false')

    def test_a_slow_valve(self):
        # From an opening of 3, the baseline lets in 2 and 1 more.
        self.assertEqual(self.condition('''component V every 1 {
            input level: real; output valve: real in [0, 3]; output c: controller;
            assume start: first implies level == 0;
            assume fills: not first implies level <= pre(level) + valve;
            guarantee room: level <= 50;
            step { simplex c { advanced { untrusted open() -> (valve); } baseline { valve := max(0, valve - 1); } } }
        }''', 'V.c'), 'level > 44')

    def test_nested_instances(self):
        spec = '''component N every 1 { output n: int; output outer, inner: controller; guarantee small: n <= 20;
            step { simplex outer { switch when n > 18; advanced {
                simplex inner { switch when n > 10; advanced { n := n + 5; } baseline { n := n + 1; } }
            } baseline { n := 0; } } } }'''
        self.assertEqual(self.condition(spec, 'N.inner'), 'n >= 16')
        self.assertEqual(self.condition(spec, 'N.outer'), 'n >= 20')

    def test_phrasing(self):
        for members, guarantee, expected in [
            ('input x, y: real;', 'abs(x - y) <= 2.5', 'abs(x - y) > 2.5'),
            ('input r: real[3];', 'forall i in 0..2: r[i] > 0.5', 'min(r) <= 0.5'),
            ('input r: real[3];', 'r[0] > 1 and r[2] > 1', 'r[0] <= 1 or r[2] <= 1'),
            ('input x: real;', 'x < 1 / 3', '3 * x >= 1'),
            ('input x: real; input n: int;', 'x + real(n) < 2', 'x + real(n) >= 2'),
            ('input n: int;', 'n != 1 and n != 2 and n != 7', 'n == 7 or (n <= 2 and n >= 1)'),
            ('input n: int;', 'n mod 3 != 1', '(n mod 3) == 1'),
            ('input x: real;', 'x - pre(x) <= 1', 'x > pre(x) + 1'),
            ('input m: M; input x: int;', 'm == Idle or x < 4', 'x >= 4 and m != Idle'),
            ('input p: P;', 'p.x > 0 or p.on', 'not p.on and p.x <= 0'),
        ]:
            with self.subTest(guarantee):
                types = 'enum M { Idle, Slow, Fast } record P { x: real; on: bool; }\n'
                self.assertEqual(self.condition(types + gate(members, guarantee), 'G.c'), expected)

    def test_over(self):
        spec = gate('input x: real; input y: real in [0, 2];', 'x + y < 9', 'let sum = 2 * (x + y);')
        self.assertEqual(self.condition(spec, 'G.c', '--over', 'sum'), 'sum >= 18')
        result = self.derive(spec, 'G.c', '--over', 'x')
        self.assertEqual(result.stdout, 'switch when x >= 7;\n')
        self.assertIn('cannot read y', result.stderr)
        mixed = gate('input x: real; input n: int; assume near: real(n) <= x;', 'n < 4')
        self.assertEqual(self.condition(mixed, 'G.c', '--over', 'x'), 'floor(x) >= 4')

    def test_an_invariant_tells_of_what_is_hidden(self):
        spec = '''component H every 1 { output shown: int; state hidden: int; output c: controller;
            invariant twice: hidden == 2 * shown; invariant small: hidden <= 10;
            step { simplex c { advanced { shown := shown + 1; hidden := hidden + 2; } baseline { } } } }'''
        self.assertEqual(self.condition(spec, 'H.c', '--over', 'shown'), 'shown >= 5')

    def test_for(self):
        spec = gate('input x: int; guarantee other: c == AC implies x > 0;', 'x < 9')
        self.assertEqual(self.condition(spec, 'G.c'), 'x <= 0 or x >= 9')
        self.assertEqual(self.condition(spec, 'G.c', '--for', 'other'), 'x <= 0')

    def test_steps_of_two_periods(self):
        self.assertEqual(self.condition('''component R every 3 { output n, rate: int; output c: controller;
            guarantee small every 1: n <= 20;
            step { simplex c { advanced { rate := 2; } baseline { rate := 0; } } }
            step every 1 { n := n + rate; } }''', 'R.c'), 'n >= 15')

    def test_one_binding_of_parameters(self):
        spec = gate('param TOP: int; input x: int;', 'x < TOP') + \
            'system S = a: G(TOP = 3) || b: G(TOP = 7) { input x: int; }'
        self.assertEqual(self.condition(spec, 'S.b.c'), 'x >= 7')
        self.assertIn('name S.a.c or S.b.c', self.derive(spec, 'G.c', status=2).stderr)
        self.assertIn('for one binding', self.derive(spec, 'S.b.c', '--write', status=2).stderr)


class Limits(DeriveCase):
    def test_a_cart_that_starts_too_fast(self):
        spec = BRAKING.replace('gap >= 10 and speed == 0', 'gap >= 3 and speed == 4')
        self.assertIn('refuted: Driver.clear, at tick 3', self.derive(spec, 'Driver.ctlr', status=1).stderr)

    def test_an_unsafe_baseline_is_shown_and_nothing_is_written(self):
        text = COUNTER.replace('n := 0', 'n := n + 1') % ''
        path = self.spec(text)
        result = self.derive(path, 'C.c', '--write', status=1)
        self.assertEqual((result.stdout, path.read_text()), ('', text))
        self.assertRegex(result.stderr, r'(?s)baseline is itself unsafe.*spec.cbsa:5:5: refuted: C.small, at tick 9')

    def test_a_region_that_does_not_close(self):
        path = self.spec(NO_TOP_SPEED)
        result = self.derive(path, 'Cart.c', '--write', '--timeout', '15')
        self.assertIn('may not be the most permissive', result.stderr)
        self.assertRegex(result.stdout, r'speed >= \d+')
        self.succeed(CBSA, 'check', path, '-j1')

    def test_nonlinear_arithmetic(self):
        result = self.derive(gate('input d, v: real;', 'd > v * v / 10'), 'G.c')
        self.assertEqual(result.stdout, 'switch when d <= 0.1 * v * v;\n')
        self.assertIn('may not be the most permissive', result.stderr)
        self.assertEqual(self.condition(gate('input v: real;', 'v * v >= 0'), 'G.c'), 'false')
        result = self.derive(NO_TOP_SPEED.replace('gap - speed', 'gap - speed * speed'), 'Cart.c', status=3)
        self.assertEqual(result.stdout, '')
        self.assertIn('not linear', result.stderr)

    def test_no_time(self):
        result = self.derive(BRAKING, 'Driver.ctlr', '--timeout', '0.000001', status=3)
        self.assertEqual(result.stdout, '')

    @unittest.skipUnless(Path('/proc/thread-self/children').exists(), 'needs to list child processes')
    def test_an_interrupt_ends_the_worker(self):
        command = [CBSA, 'derive', self.spec(NO_TOP_SPEED), 'Cart.c', '--timeout', '100000']
        with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE,
                              preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)) as process:
            while process.poll() is None and not Path(f'/proc/{process.pid}/task/{process.pid}/children').read_text():
                time.sleep(0.01)
            process.send_signal(signal.SIGINT)
            # The worker shares standard error, which therefore ends only when both have.
            self.assertEqual(process.communicate(timeout=120), (b'', b''))
        self.assertEqual(process.returncode, -signal.SIGINT)


class Writing(DeriveCase):
    def test_only_the_condition_changes(self):
        for before, after in [('', 'switch when n >= 8;\n            '),
                              ('switch /* ; */ when (n > 1) // or;\n or (n < 0); /* why */ ',
                               'switch /* ; */ when n >= 8; /* why */ ')]:
            for mark, newline in [('', '\n'), ('\ufeff', '\r\n')]:
                with self.subTest(before=before, newline=newline):
                    path = self.write('spec.cbsa', mark + (COUNTER % before).replace('\n', newline))
                    self.derive(path, 'C.c', '--write')
                    self.assertEqual(path.read_bytes().decode(), mark + (COUNTER % after).replace('\n', newline))

    def test_an_imported_file_behind_a_link(self):
        real = self.write('parts/real.cbsa', COUNTER % '')
        real.chmod(0o640)
        (self.folder / 'link.cbsa').symlink_to(real)
        self.derive(self.write('top.cbsa', 'import "link.cbsa";'), 'C.c', '--write')
        self.assertIn('switch when n >= 8;', real.read_text())
        self.assertEqual(real.stat().st_mode & 0o777, 0o640)

    def test_a_stale_invariant_is_replaced(self):
        path = self.spec(COUNTER.replace('    step', '    invariant c_recoverable: n <= 3;\n    step')
                         .replace('n := 0', 'n := if c == BC and n > 5 then n + 1 else 0') % '')
        self.assertEqual(self.condition(path, 'C.c', '--write'), 'n >= 4')
        self.assertEqual(re.findall('invariant.*', path.read_text()), ['invariant c_recoverable: n <= 5;'])
        self.succeed(CBSA, 'check', path, '-j1')


class Comparing(DeriveCase):
    def compare(self, condition, status=0):
        return self.derive(COUNTER % f'switch when {condition}; ', 'C.c', '--compare', status=status).stdout

    def test_verdicts(self):
        self.assertRegex(self.compare('n > 8', status=1), r'(?s)^C.c: unsafe\n.*refuted: C.small, at tick 4')
        self.assertEqual(self.compare('n + 2 > 9'), 'C.c: exactly tight\n')
        self.assertEqual(self.compare('n >= 7'), 'C.c: exactly tight\n  it differs only in states that no run reaches\n')
        self.assertEqual(self.compare('n >= 5'), '''C.c: cautious
  it gives up control needlessly at n = 6
  the threshold in 'n >= 5' can move by 3, to 'n >= 8'
  derived: switch when n >= 8;
''')

    def test_moves_that_are_safe_only_alone_say_so(self):
        spec = """component C every 1 { input a, b: real in [0, 10]; output y: int; state c: controller; guarantee room: y > 0 implies a + b < 9;
            step { simplex c { switch when a >= 3 or b >= 3; advanced { y := 1; } baseline { y := 0; } } } }"""
        self.assertRegex(self.derive(spec, 'C.c', '--compare').stdout, r"to 'a > 6'\n.*to 'b > 6'\n  make only one of these moves")
        hidden = spec.replace('real', 'int').replace('a + b < 9', 'a < 8').replace('a >= 3 or b >= 3', 'a >= 8 or once(a == 1, 9) and not once(a == 1, 8)')
        self.assertNotIn('threshold', self.derive(hidden, 'C.c', '--compare').stdout)

    def test_a_condition_that_touches_its_keyword(self):
        self.assertEqual(self.derive(COUNTER % 'switch when(n + 2 > 9); ', 'C.c', '--compare').stdout, 'C.c: exactly tight\n')

    def test_a_contradiction_is_named(self):
        spec = (COUNTER % '').replace('output c:', 'input a: int in [0, 9]; assume no: a > 20; output c:')
        self.assertRegex(self.derive(spec, 'C.c', status=3).stderr, r'(?s)contradicts itself.*vacuous: .*C\.no')

    def test_a_margin_between_variables(self):
        spec = (CONFORMANCE / 'quickbot.cbsa').read_text().replace('switch when B <=', 'switch when B - 1.5 <=')
        self.assertIn("'B <= FE + 7.088' can move by 1.5, to 'B <= FE + 5.588'",
                      self.derive(spec, 'MissionPlanning.ctlr', '--compare').stdout)

    def test_the_papers_mission_condition_as_printed(self):
        spec = (CONFORMANCE / 'mission.cbsa').read_text().replace('tu + DETOUR >', 'tu + DETOUR <')
        self.assertIn(': unsafe\n', self.derive(spec, 'MissionPlanning.ctlr', '--compare', status=1).stdout)


class Errors(DeriveCase):
    def test_bad_calls(self):
        for words, message in [
            ('Navigation.avoit', r"cbsa:1:1: error: .* 'Navigation.avoit'; did you mean 'Navigation.avoid'"),
            ('Plant', 'it has MissionPlanning.ctlr, Navigation.route and Navigation.avoid'),
            ('Navigation.avoid --over d_o', r"cbsa:\d+:\d+: error: --over: 'd_o' is a ghost"),
            ('Navigation.avoid --over ir,docket', r"cbsa:\d+:\d+: error: .*did you mean 'docked'"),
            ('Navigation.avoid --over ir,,p', 'names with commas'),
            ('Navigation.avoid --for sensing', r"cbsa:\d+:\d+: error: --for: .* no guarantee"),
            ('Navigation.route --compare', r"cbsa:\d+:\d+: error: .*no 'switch when'"),
            ('Navigation.avoid --compare --write', 'give only one'),
            ('', 'too few arguments'),
        ]:
            with self.subTest(words):
                result = self.derive(CONFORMANCE / 'quickbot.cbsa', *words.split(), status=2)
                self.assertEqual(result.stdout, '')
                self.assertRegex(result.stderr, message)

    def test_bad_files(self):
        self.assertIn('cannot read', self.derive(self.folder / 'none.cbsa', 'C.c', status=2).stderr)
        self.assertIn('spec.cbsa:8:', self.derive(COUNTER % 'switch when; ', 'C.c', status=2).stderr)
        wide = (COUNTER % '').encode('utf-16')
        path = self.write('wide.cbsa', wide)
        self.assertIn('not UTF-8', self.derive(path, 'C.c', '--write', status=2).stderr)
        self.assertEqual(path.read_bytes(), wide)


class Lesson(Case):
    def test_every_command_prints_what_the_lesson_says(self):
        shutil.copytree(SOURCE / 'specs' / 'braking', self.folder / 'specs' / 'braking', copy_function=shutil.copyfile)
        shutil.copytree(CONFORMANCE, self.folder / 'tests' / 'conformance')
        # The session that needs a shell is run by test_docs.py.
        lesson = re.sub(r'```console\n\$ sed [^`]*```', '', (SOURCE / 'docs' / 'derive.md').read_text())
        commands = re.findall(r'^\$ cbsa (.*)\n((?:[^$`].*\n)*)', lesson, re.MULTILINE)
        self.assertEqual(len(commands), lesson.count('$ cbsa'))
        self.assertGreater(len(commands), 0)
        for command, shown in commands:
            result = call(CBSA, *shlex.split(command), '-j1', cwd=self.folder)
            self.assertEqual(result.returncode, 0, command + result.stderr)
            self.assertRegex(result.stdout, '(?s)^' + re.escape(shown).replace(re.escape('...'), '.*') + '$', command)


if __name__ == '__main__':
    unittest.main()
