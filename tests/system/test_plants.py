"""Plants as differential equations: their proofs, their monitors, their stubs and their reports."""
import csv
import json
import math
import re
import struct
import sys
import unittest

from support import CBSA, INCLUDE, LINK, SOURCE, STRICT, Case, call, unsanitized_only

sys.path.insert(0, str(SOURCE / 'tests' / 'random'))
import trajectories  # noqa: E402

PLANTS = SOURCE / 'tests' / 'plants'
WALL = PLANTS / 'false' / 'wall_throughout.cbsa'


def alone(members, claims='', tick='100 ms'):
    return f'tick {tick}; extern component P every 1 {{ {members} }}\nsystem S = P {{ {claims} }}\n'


class Proofs(Case):
    def failures(self, spec, *options):
        return {name: verdict for name, verdict in self.verdicts(spec, *options).items()
                if verdict not in ('proved', 'trusted')}

    @unsanitized_only
    def test_the_known_cases(self):
        for path in sorted(PLANTS.glob('*/*.cbsa')):
            with self.subTest(str(path)):
                failures = self.failures(path)
                self.assertEqual([type(verdict) for verdict in failures.values()],
                                 [] if path.parent.name == 'true' else [int], failures)

    def test_the_wall_is_broken_between_ticks_at_the_moment_that_is_given(self):
        found = self.obligations(WALL)['S.short']
        u = {row[0]: row[-1] for row in found['run']}['u']
        u, t = eval(u.lstrip('~')), found['moment']
        self.assertEqual((found['tick'], 0 < t < 1, -0.1 + 0.4 * t + u * t * t / 2 > 0), (0, True, True))

    def test_its_trace_is_a_solution(self):
        self.assertEqual(self.obligations(WALL, '--counterexamples', self.folder)['S.short']['replay'], 'between ticks')
        self.assertNotIn('motion', call(CBSA, 'run', WALL, '--trace', self.folder / 'S.short.csv').stdout)

    def test_a_polynomial_solution_is_exact(self):
        spec = alone("output x, v: real; ode motion { x' = v; v' = 2; }", 'guarantee g: v * v == 4 * x;')
        self.assertEqual(self.failures(spec), {})

    def test_a_disturbance_changes_within_a_period(self):
        """With any steady push, v = 0 after the first period means that x = 0."""
        spec = alone("output x, v: real; disturbance w: real in [-1, 1]; ode motion { x' = v; v' = w; }",
                     'guarantee g: first and abs(v) <= 0.001 implies abs(x) <= LIMIT;', '1 s')
        self.assertEqual(self.failures(spec.replace('LIMIT', '0.26')), {})
        self.assertNotEqual(self.verdicts(spec.replace('LIMIT', '0.24'), '--timeout', '0.7')['S.g'], 'proved')

    def test_a_solution_that_escapes_proves_nothing(self):
        spec = alone("output x: real = 1; ode motion { x' = x * x; }", 'guarantee g throughout: x <= 1e6;', '2 s')
        found = self.obligations(spec, '--timeout', '0.7')
        self.assertEqual([found[name]['status'] for name in ('S.P.motion.exists', 'S.g')], ['unknown'] * 2)
        self.assertIn('escape', found['S.P.motion.exists']['reason'])

    def test_equations_with_no_enclosure_refute_nothing(self):
        spec = alone("output clock, v: real = 1; ode motion { clock' = 1; v' = -sign(v); }", 'guarantee g: clock >= 0;')
        self.assertEqual(self.failures(spec, '--timeout', '0.7'), {'S.P.motion.exists': 'unknown', 'S.g': 'unknown'})

    def test_a_table_in_a_rate_is_continuous(self):
        spec = alone("output y: real; ode motion { y' = 1 - RATE; }", 'guarantee g: y <= 0.3;')
        table = 'interpolate(y, [0.0, 0.1, 2.0], [0.0, 0.5, 0.6])'
        self.assertIsInstance(self.verdicts(spec.replace('RATE', table), '--only', 'S.g')['S.g'], int)
        said = self.succeed(CBSA, 'sim', self.spec(spec.replace('RATE', '(if y > 0.1 then y else 0)')), status=2)
        self.assertIn('a rate jumps', said.stderr)

    def test_a_trusted_throughout_that_the_equations_break_is_a_dead_end(self):
        spec = alone("""output x: real; output v: real = 1; ode motion { x' = v; v' = -2; }
            guarantee low throughout: x <= 0.1;""", 'guarantee g throughout: x <= 0.1;', '1 s')
        self.assertIn('cannot always keep', self.succeed(CBSA, 'check', self.spec(spec), '--strict', status=1).stdout)

    def test_a_moving_input_that_a_throughout_holds_still_gets_a_warning(self):
        spec = """tick 1 s; extern component P every 1 { output x: real; ode m { x' = 1; } }
            extern component Q every 1 { output z: real; ode m { z' = 0; } }
            system I = Q { input x: real; guarantee h throughout: z <= x; } system S = P || I { }"""
        said = self.succeed(CBSA, 'graph', self.spec(spec)).stderr
        self.assertRegex(said, "spec.cbsa:3:.*warning: 'x' moves between")

    def test_a_divisor_that_is_zero_at_a_start_is_refuted(self):
        spec = alone("input u: real in [0, 1]; output x: real; ode motion { x' = 1 / u; }", 'input u: real in [0, 1];')
        self.assertEqual([verdict for name, verdict in self.verdicts(spec, '--timeout', '1').items()
                          if 'divisor' in name], [0])

    def test_a_tolerance_is_part_of_the_proof(self):
        spec = alone("output x: real; ode motion { x' = 0 within 0.5; }", 'guarantee g: x <= 1;')
        self.assertEqual(self.failures(spec), {'S.g': 2})

    @unsanitized_only
    def test_a_stiff_plant_is_tight(self):
        spec = alone("output x: real; disturbance w: real in [-1, 1]; ode motion { x' = 1e7 * (w - x); }",
                     'guarantee g throughout: x <= 1.02; guarantee h throughout: x <= 0.98;')
        self.assertEqual(self.failures(spec), {'S.h': 0})

    def test_an_oscillator_that_is_back_at_each_tick(self):
        spec = alone("output x: real; output v: real = 1; ode motion { x' = 2 * pi * v; v' = -2 * pi * x; }",
                     'guarantee at_ticks: first implies abs(x) <= 1e-6; guarantee g throughout: x <= 0.97;', '1 s')
        self.assertEqual(self.failures(spec), {'S.g': 0})

    def test_a_controller_that_is_slower_than_its_plant(self):
        spec = """tick 100 ms;
            component C every 3 { input x: real; output u: real in [0, 1]; guarantee room: u > 0 implies x <= 9.7;
                step { u := if x <= 9.7 then 1 else 0; } }
            extern component P every 1 { input u: real; ghost output y: real; output x: real = 9.5;
                ode motion { x' = u; y' = -u; } }
            system S = C || P { guarantee g throughout: x <= LIMIT; }"""
        self.assertEqual(self.verdicts(spec.replace('LIMIT', '10'))['S.g'], 'proved')
        self.assertIsInstance(self.verdicts(spec.replace('LIMIT', '9.99'))['S.g'], int)

    @unsanitized_only
    def test_a_vehicle_that_is_told_to_stand_does_not_creep(self):
        spec = """tick 100 ms;
            extern component Guard every 1 { input x: real; output v: real in [0, 1];
                guarantee halts: abs(x) > 4.8 implies v == 0; }
            extern component Car every 1 { input v: real in [0, 1]; output x, heading: real;
                disturbance turn: real in [-1, 1]; ode motion { x' = v * cos(heading); heading' = turn; } }
            system S = Guard || Car { guarantee fence throughout: abs(x) <= 5; }"""
        self.assertEqual(self.failures(spec), {})

    @unsanitized_only
    def test_a_bound_that_the_start_of_a_period_only_just_keeps(self):
        spec = """tick 1 s;
            extern component Guard every 5 { input temp: real; output heat: real in [0, 1];
                guarantee off: temp > 23 implies heat == 0; }
            extern component Room every 1 { input heat: real in [0, 1]; output temp: real = 20;
                disturbance outside: real in [0, 10]; ode air { temp' = 0.01 * (outside - temp) + 0.3 * heat; } }
            system S = Guard || Room { guarantee cosy throughout: temp <= 24.5; }"""
        self.assertEqual(self.failures(spec), {})

    @unsanitized_only
    def test_a_true_solution_that_breaks_a_claim_before_the_simulated_one(self):
        spec = alone("output a: real = 0.5; output v: real; ode motion { a' = v; v' = -9.81 * sin(a) - 0.5 * v; }",
                     'guarantee g: a >= -0.36;', '50 ms')
        self.assertEqual(self.failures(spec), {'S.g': 17})

    def test_the_new_words_are_still_names(self):
        spec = """component C every 1 { input ode, within: int in [0, 1]; output disturbance: int;
            guarantee throughout: disturbance <= 2; step { disturbance := ode + within; } }"""
        self.assertEqual(self.verdicts(spec), {'C.throughout': 'proved'})

    def test_no_trajectory_leaves_its_enclosure(self):
        tally, failures = trajectories.hunt(0, 6)
        self.assertEqual((failures, [kind for kind in tally if 'not' in kind]), ([], []))


class Errors(Case):
    def test_each_is_located(self):
        for members, claims, message in (
                ("output n: int; ode m { n' = 1; }", '', 'is not made of reals'),
                ("input u: real; ode m { u' = 1; }", 'input u: real;', 'is not an output'),
                ("output x: real; ode m { x' = 1; x' = 2; }", '', 'has a rate already'),
                ("output x, y: real; ode m { x' = y; }", '', 'no rate in this'),
                ("output x: real; disturbance w: real; ode m { x' = w; }", '', 'reals with ranges'),
                ("output x: real; ode m { x' = 1 within -1; }", '', 'is negative'),
                ("output x: real; ode m { x' = pre(x); }", '', 'pre'),
                ("output x: real; disturbance w: real in [0, 1]; ode m { x' = w; } guarantee g: w < 1;", '', "'w'"),
                ("output x, y: real; ode m { x' = 1; }", 'guarantee g throughout: y < 1;', 'no moments between'),
                ("output x: real; ode m { x' = 1; }", 'assume g throughout: x < 1;', 'only a guarantee')):
            with self.subTest(members):
                said = self.succeed(CBSA, 'check', self.spec(alone(members, claims)), status=2).stderr
                self.assertRegex(said, rf'spec.cbsa:\d+:\d+: error: .*{message}')


DRAGGED = alone("""input u: real in [-1, 1]; output x, v: real; disturbance drag: real in [-0.01, 0.01];
    ode motion { x' = v; v' = u - v + drag; }""", 'input u: real in [-1, 1];')


def dragged_rows(drags):
    x = v = 0
    for tick, drag in enumerate(drags):
        u = math.sin(tick)
        gone = (u + drag - v) * (1 - math.exp(-0.1))
        x, v = x + (u + drag) * 0.1 - gone, v + gone
        yield u, x, v


class Monitors(Case):
    def trace(self, header, rows):
        return self.write('trace.csv', header + '\n' + ''.join(','.join(map(repr, row)) + '\n' for row in rows))

    def alarms(self, spec, trace):
        printed = call(CBSA, 'run', self.spec(spec), '--trace', trace).stdout
        return [int(row['tick']) for row in csv.DictReader(printed.splitlines()) if 'motion' in row['violations']]

    def test_c_and_run_report_the_same_steps(self):
        trace = self.trace('u,x,v', dragged_rows([0.0099, -0.0099, 0.0102, 0, -0.0102, 0]))
        self.assertEqual(self.alarms(DRAGGED, trace), [2, 4])
        self.succeed(CBSA, 'build', self.spec(DRAGGED), '-o', self.folder, '--unproved', '--harness')
        self.succeed('gcc', '-std=c99', *STRICT, INCLUDE, *self.folder.glob('*.c'), *LINK,
                     '-o', self.folder / 'harness')
        self.assertEqual(call(self.folder / 'harness', input=trace.read_text()).stdout,
                         call(CBSA, 'run', self.spec(DRAGGED), '--trace', trace).stdout)

    def test_a_plant_that_reports_floats(self):
        rows = [[struct.unpack('f', struct.pack('f', math.exp(-0.1 * tick)))[0]] for tick in range(1, 50)]
        spec = alone("output x: real = 1; ode motion { x' = -x TOLERANCE; }")
        self.assertGreater(len(self.alarms(spec.replace('TOLERANCE', ''), self.trace('x', rows))), 30)
        self.assertEqual(self.alarms(spec.replace('TOLERANCE', 'within 1.2e-7 * abs(x)'), self.trace('x', rows)), [])

    def test_a_plant_that_comes_to_rest_raises_no_alarm(self):
        for rates in "x' = v; v' = 4 * (1 - x) - 2 * v;", "x' = -10 * x; v' = 0;", "x' = v; v' = 4 * cos(x) - 2 * v;":
            self.succeed(CBSA, 'sim', self.spec(alone(f'output x, v: real = 0.5; ode motion {{ {rates} }}')))

    def test_a_ghost_that_the_equations_do_not_name_leaves_them_monitored(self):
        spec = alone("ghost output g: real; output x: real; ode motion { x' = 1; }")
        self.assertEqual(self.alarms(spec, self.trace('x', [[0.1], [0.3]])), [1])

    def test_a_fit_gives_the_widths_that_silence_the_monitor(self):
        trace = self.trace('u,x,v', dragged_rows([0, 0.005, 0.04, -0.002, -0.02, 0.01]))
        said = self.succeed(CBSA, 'run', self.spec(DRAGGED), '--trace', trace, '--fit', status=1).stdout
        low, high = map(float, re.search(r'needs \[(\S+), (\S+)\] \(ticks 4 and 2\)', said).groups())
        self.assertTrue(-0.021 < low <= -0.02 and 0.04 <= high < 0.041, said)
        self.assertEqual(self.alarms(DRAGGED.replace('[-0.01, 0.01]', f'[{low}, {high}]'), trace), [])
        x, v = (float(re.search(f"{name}' needs within (\\S+)", said)[1]) for name in 'xv')
        for share, alarms in (1, []), (0.9, [2]):
            spec = DRAGGED.replace("x' = v;", f"x' = v within {x * share:.9f};")
            self.assertEqual(self.alarms(spec.replace('drag; }', f'drag within {v * share:.9f}; }}'), trace), alarms)

    def test_a_fit_says_when_no_disturbance_would_do(self):
        spec = alone("output x, y: real; disturbance w: real in [0, 1]; ode motion { x' = w; y' = 0; }")
        trace = self.trace('x,y', [[0, 0], [0, 1]])
        said = self.succeed(CBSA, 'run', self.spec(spec), '--trace', trace, '--fit', status=1)
        self.assertIn('does not move y', said.stdout)
        said = self.succeed(CBSA, 'run', self.spec('system S { input x: real; }'), '--trace', trace, '--fit', status=2)
        self.assertIn("has no 'ode'", said.stderr)


STUBBED = """tick 100 ms;
extern component Lag every 2 { param K: real; input on: bool; ghost output x: real = 1; output seen: real;
    ode motion { x' = K * ((if on then 2 else 0) - x); } guarantee reads: abs(seen - x) <= 0.01; }
extern component Swing every 1 { output s: real[2] = [1, 0]; disturbance w: real in [0, 0.1];
    ode motion { s[0]' = s[1]; s[1]' = w - 0.05 - sin(s[0]); } }
system S = slow: Lag(K = 1) || fast: Lag(K = 1e6) || Swing { input on: bool; }
"""
MAIN = """#include "S.h"
#include <stdio.h>
int main(void)
{
    static S s;
    unsigned broken = 0;
    S_init(&s, NULL);
    for (int i = 0; i < 20; i++)
        broken += S_tick(&s, &(S_inputs){.on = true});
    printf("%u %.12f %.12f %.12f %.12f", broken, s.vars.slow.seen, s.vars.fast.seen, s.vars.s[0], s.vars.s[1]);
    return 0;
}
"""


class Stubs(Case):
    def test_they_simulate_the_equations(self):
        self.succeed(CBSA, 'build', self.spec(STUBBED), '-o', self.folder, '--unproved', '--stubs')
        self.write('main.c', MAIN)
        for ghosts in '-DCBSA_GHOSTS', '-DNO_GHOSTS':
            self.succeed('gcc', '-std=c99', *STRICT, ghosts, INCLUDE, *self.folder.glob('*.c'), *LINK,
                         '-o', self.folder / 'main')
            broken, slow, fast, angle, rate = map(float, self.succeed(self.folder / 'main').stdout.split())
            self.assertEqual((broken, fast, angle < 0), (0, 2, True))
            self.assertAlmostEqual(slow, 2 - math.exp(-2), 10)
            self.assertAlmostEqual(rate * rate / 2 - math.cos(angle), -math.cos(1), 10)


class Reports(Case):
    def test_a_refutation_shows_the_disturbance_and_its_path(self):
        spec = alone("output x: real; disturbance gust: real in [-1, 2]; ode motion { x' = gust; }",
                     'guarantee g: x <= 0.39;')
        printed = self.succeed(CBSA, 'check', self.spec(spec), '--json', '--html', self.folder / 'page.html',
                               status=1).stdout
        [run] = [o['run'] for o in json.loads(printed)['obligations'] if o['id'] == 'S.g']
        self.assertGreater(sum(map(eval, {row[0]: row for row in run}['gust'][2:])), 3.9)
        page = (self.folder / 'page.html').read_text()
        self.assertRegex(page, r'(?s)continuous path.*>x</text>.*class="value".*>gust</text>')
        self.assertIn('disturbed by gust in [-1, 2]', page)

    def test_explain_audit_and_graph(self):
        spec = self.spec(alone("output x: real; disturbance w: real in [-1, 0]; ode motion { x' = w; }",
                               'guarantee g throughout: x <= 0;'))
        self.assertRegex(self.succeed(CBSA, 'explain', spec, 'S.g').stdout,
                         r'(?s)⟨g throughout⟩.*where w is in \[-1, 0\]\n *trusted, as physics')
        self.assertIn('0 findings', self.succeed(CBSA, 'audit', spec).stdout)
        drawn = self.succeed('dot', '-Tplain', input=self.succeed(CBSA, 'graph', spec).stdout).stdout
        self.assertRegex(drawn, r"(?s)ode motion\\nx'.*w in \[-1, 0\]")
        audited = self.succeed(CBSA, 'audit', PLANTS / 'true' / 'wall_at_samples.cbsa').stdout
        self.assertRegex(audited, "(?s)'motion' of Mass is taken to be exact.*'short' of S speaks of the ticks only")

    def test_the_formatter_keeps_the_equations(self):
        spec = self.spec(alone("output x: real; ode m {x'=-x within 1e-6;}", 'guarantee g  throughout : x<1;'))
        self.succeed(CBSA, 'fmt', spec)
        self.assertRegex(spec.read_text(), r"(?s)x' = -x within 1e-6;.*g throughout: x < 1;")


if __name__ == '__main__':
    unittest.main()
