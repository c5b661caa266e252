"""Specs that are proved, and mean less than they seem to: dead ends, frozen ghosts and unchecked units."""
import html
import json
import re
import unittest
from xml.etree import ElementTree

from support import CBSA, FAULTS, SOURCE, Case, call, unsanitized_only

TANK = """component Ctl every {period} {{ input level: {kind}; output u: {kind} in [0, 2]; step {{ {step} }} }}
extern component Tank every {period} {{ input u: {kind}; output level: {kind} in [0, {brim}];
    guarantee fills: level == pre(level) + u; }}
system S = Ctl || Tank {{ guarantee dry: level <= {brim}; }}"""


def tank(step='u := 1;', kind='int', brim=10, period=1):
    return TANK.format(step=step, kind=kind, brim=brim, period=period)


def plant(members, inputs='input u: real in [-1, 1];', before=''):
    return f"""{before} extern component P every 1 {{ {inputs} {members} }}
        system S = P {{ {inputs} guarantee g: u <= 1; }}"""


class Warned(Case):
    def warnings(self, spec):
        """Without --strict the spec passes, and with it, it fails if there is any."""
        spec = self.spec(spec) if isinstance(spec, str) else spec
        result = call(CBSA, 'check', spec, '--json', '--strict', '--timeout', 100)
        report = json.loads(result.stdout)
        self.assertEqual({o['status'] for o in report['obligations']} - {'proved', 'trusted'}, set())
        settled = [w['settled'] for w in report['warnings']]
        self.assertEqual(result.returncode, 1 if any(settled) else 3 if settled else 0)
        return report['warnings']

    def dead_end(self, spec):
        """Its tick, and each variable's last value."""
        [warning] = self.warnings(spec)
        self.assertEqual((warning['kind'], warning['settled']), ('dead end', True), warning)
        last = {row[0]: row[-1] for row in warning['run']}
        return int(last.pop('tick')), last


class DeadEnds(Warned):
    def test_a_full_tank(self):
        self.assertEqual(self.dead_end(FAULTS / 'full_tank.cbsa'), (10, {'u': '1', 'level': '10'}))

    def test_a_run_has_only_the_names_of_the_spec(self):
        self.assertEqual(self.dead_end(FAULTS / 'held_button.cbsa'), (2, {'press': 'true', 'ring': 'false'}))

    def test_check_and_build_warn_and_only_strict_fails(self):
        for name, words in (('full_tank', 'cannot always keep'), ('ghost', 'nothing can change')):
            for command in (['check'], ['build', '-o', self.folder / name]):
                self.assertIn(words, self.succeed(CBSA, *command, FAULTS / f'{name}.cbsa', '--strict', status=1).stdout)
                self.assertFalse((self.folder / name).exists())
                self.assertIn(words, self.succeed(CBSA, *command, FAULTS / f'{name}.cbsa').stdout)
        self.succeed(CBSA, 'build', FAULTS / 'ghost.cbsa', '-o', self.folder, '--strict', '--unproved', status=2)

    def test_what_the_code_rules_out_is_no_finding(self):
        """The controller has no contract that says so."""
        self.assertEqual(self.warnings(tank('if level < 10 { u := 1; } else { u := 0; }')), [])
        self.assertEqual(self.dead_end(tank('if level <= 10 { u := 1; } else { u := 0; }'))[0], 10)

    @unsanitized_only
    def test_at_any_depth(self):
        toggling = 'u := 1 - u;'
        two_paces = 'if level < 5000 { u := 2; } else { u := 1; }'
        for spec, tick in ((tank(brim=10 ** 12), 10 ** 12), (tank('u := 0.003;', 'real', 1000), 333333),
                           (tank(brim=5000, period=1000), 5000000), (tank(toggling, brim=10 ** 6), 2 * 10 ** 6),
                           (tank(two_paces, brim=9000), 6500)):
            with self.subTest(spec):
                self.assertEqual(self.dead_end(spec)[0], tick)

    def test_a_trusted_call_and_an_extern_fun(self):
        self.assertEqual(self.dead_end("""component C every 1 { input go: bool; output fuel: int in [0, 900] = 900;
            step { if go { trusted burn() -> (fuel) ensures less: fuel == pre(fuel) - 7; } } }""")[1]['fuel'], '4')
        text = """extern fun below(x: real): real ensures result > 0 and result < x;
            component C every 1 { input x: real in [%s, 9]; output y: real; step { y := below(x); } }"""
        self.assertEqual(self.dead_end(text % 0)[1]['x'], '0')
        self.assertEqual(self.warnings(text % 1), [])

    def test_the_system_that_is_built_stands_alone(self):
        spec = self.spec("""extern component P every 1 { input u: int; output y: int in [0, 5]; guarantee g: y == u; }
            component Zero every 1 { output u: int; } system Inner = P { input u: int; }
            system Outer = Zero || Inner { }""")
        self.succeed(CBSA, 'build', spec, '-o', self.folder, '--strict')
        self.succeed(CBSA, 'build', spec, '-o', self.folder, '--strict', '--system', 'Inner', status=1)

    @unsanitized_only
    def test_contracts_that_are_not_linear(self):
        for members in ('output x, e: real; guarantee moves: x == pre(x) + u * u; guarantee energy: e == x * x;',
                        'output x, y: real; guarantee disc: x * x + y * y <= 1 + u * u;',
                        'output a, x: real; guarantee turns: a == pre(a) + u; guarantee goes: x == pre(x) + cos(a);',
                        'output x, e: real; guarantee moves: x == u; guarantee looks: e == table(x);'):
            with self.subTest(members):
                self.assertEqual(self.warnings(plant(members, before='extern fun table(x: real): real in [0, 1];')), [])
        self.assertEqual(self.dead_end(plant('output x: real; guarantee root: x * x <= u;'))[0], 0)
        self.assertEqual(self.dead_end(plant('output x: real in [0, 2]; guarantee g: x == pre(x) + u * u;'))[0], 2)

    @unsanitized_only
    def test_many_outputs_are_taken_apart(self):
        self.assertEqual(self.warnings(plant(
            'output x: real in [-9, 9][40];'
            ' guarantee g: forall i in 0..39: abs(x[i] - 0.5 * pre(x[i]) - u) <= 1;')), [])

    @unsanitized_only
    def test_what_is_not_settled_is_said(self):
        spec = self.spec(plant('output x, y, z: int; guarantee hard: x * x * x + y * y * y + z * z * z == 114;'))
        result = self.succeed(CBSA, 'check', spec, '--strict', '--timeout', 4, status=3)
        self.assertIn("it is not known whether the extern component 'P' can always keep", result.stdout)

    def test_every_report_has_it(self):
        self.succeed(CBSA, 'check', FAULTS / 'full_tank.cbsa', '--strict',
                     '--junit', 'j', '--sarif', 's', '--html', 'h',
                     cwd=self.folder, status=1)
        self.assertEqual(len(ElementTree.parse(self.folder / 'j').findall('.//failure')), 1)
        [result] = json.loads((self.folder / 's').read_text())['runs'][0]['results']
        self.assertEqual(result['level'], 'error')
        self.assertIn('cannot always keep its contract', (self.folder / 'h').read_text())


class Drains(Case):
    def dead_tick(self, spec):
        found = self.obligations(spec)['S.g']
        return int(re.search(r'tick (\d+)', found['reason'])[1]) if found['status'] == 'vacuous' else found['status']

    def test_a_late_dead_end(self):
        found = self.obligations(FAULTS / 'late_dead_end.cbsa')['S.never_late']
        self.assertEqual((found['status'], found['conflict']), ('vacuous', ['S.Clock.t.range', 'S.Clock.counts']))
        self.assertIn('through tick 1000,', found['reason'])

    def test_counters_and_steady_drains(self):
        battery = 'output b: real in [0, 100] = 100; guarantee d: '
        for members, tick in (
                (battery + 'b <= pre(b) - 0.001 - abs(u) * 0.01;', 100000),
                (battery + 'b <= pre(b) - (if u > 0 then 0.03 else 0.07);', 3333),
                ('output t: int; guarantee c: t >= pre(t) + 3; guarantee e: t < 3000000000000;', 10 ** 12 - 1),
                ('output a, b: int; guarantee c: a == pre(a) + 2 and b == pre(b) + 1 and a <= b + 700;', 700),
                (battery + 'b <= pre(b) - 0.01; output x: real; guarantee other: x >= pre(x) * u * u;', 10000),
                (battery + 'b <= pre(b) - 0.01 * abs(u);', 'proved'), (battery + 'b < pre(b);', 'proved')):
            with self.subTest(members):
                self.assertEqual(self.dead_tick(plant(members)), tick)

    def test_a_slow_counter_beside_a_fast_part(self):
        self.assertEqual(self.dead_tick("""extern component F every 1 { output x: int; guarantee g: x >= 0; }
            extern component Clock every 1000 { output t: int in [0, 500]; guarantee c: t == pre(t) + 1; }
            system S = F || Clock { guarantee g: x >= 0; }"""), 500000)


class Others(Warned):
    def test_a_ghost_that_nothing_writes(self):
        self.assertEqual([(w['kind'], w['line']) for w in self.warnings(FAULTS / 'ghost.cbsa')], [('frozen ghost', 4)])
        self.assertEqual([w['kind'] for w in self.warnings('component C every 1 { ghost state g: int; }')],
                         ['frozen ghost'])
        self.assertEqual(self.warnings(plant('ghost output d: real; guarantee g: d > 0;')), [])

    def test_every_unchecked_unit_is_named(self):
        self.assertEqual([w['text'].split()[0] for w in self.warnings(FAULTS / 'hidden_part.cbsa')], ["'C'", "'S'"])
        self.assertIn('binds: C and S.', self.succeed(CBSA, 'check', FAULTS / 'hidden_part.cbsa').stdout)

    @unsanitized_only
    def test_every_shipped_spec_is_strict(self):
        """`make` builds the pendulum and the cruise control with --strict."""
        for spec in [*sorted((SOURCE / 'specs').glob('**/*.cbsa')), SOURCE / 'share/project/tank.cbsa']:
            if spec.parent.name not in ('pendulum', 'cruise') and '.Guard.ctlr' not in spec.name:
                with self.subTest(spec.name):
                    self.assertEqual(self.warnings(spec), [])

    def test_a_comparison_says_that_the_own_invariant_is_refuted(self):
        result = self.succeed(CBSA, 'derive', FAULTS / 'own_invariant.cbsa', 'C.s', '--compare', status=1)
        self.assertIn('refuted: C.s_recoverable, at tick 3', result.stdout)


class NoFalseRefutation(Case):
    def test_equal_irrational_arguments_give_one_result(self):
        spec = """extern fun f(x: real): real; component A every 1 { input x: real in [1, 1.2]; output a, b: real;
            guarantee same: a == b; step { a := f(cos(x)); b := f(cos(-x)); } }"""
        self.assertIn(self.verdicts(spec, '--timeout', '2')['A.same'], ('proved', 'unknown'))

    def test_on_doubles_an_input_has_64_bits(self):
        spec = """component A every 1 { input x: int; output y: int; guarantee g: y <= 9223372036854775807;
            step { y := x; } }"""
        self.assertEqual(self.verdicts(spec, '--rounding'), {'A.g': 'proved'})


class Premises(Case):
    EVERYTHING = """extern fun f(x: real): real;
        component C every 1 { input x: real in [0, 1]; output y: real; output n: int; state s: controller;
            step { n := n + 1; y := f(sin(x) + exp(x));
                simplex s { advanced { untrusted g() -> (y); } baseline { } } } }
        system S = C { input x: real in [0, 1]; }"""

    def test_the_assumptions_of_a_component_that_no_system_uses(self):
        spec = self.spec('component C every 1 { input p: int; assume a: p > 0; guarantee g: p >= 0; }')
        premises = json.loads(self.succeed(CBSA, 'check', spec, '--json').stdout)['premises']
        self.assertIn('C.a', [premise['id'] for premise in premises])

    def premises(self, *options):
        report = self.succeed(CBSA, 'check', self.spec(self.EVERYTHING), '--json', *options).stdout
        return json.loads(report)['premises']

    def test_every_report_prints_the_one_list(self):
        premises, spec = self.premises(), self.folder / 'spec.cbsa'
        reports = [self.succeed(CBSA, 'check', spec, '--html', self.folder / 'page').stdout,
                   self.succeed(CBSA, 'build', spec, '-o', self.folder).stdout,
                   self.succeed(CBSA, 'audit', spec).stdout, html.unescape((self.folder / 'page').read_text())]
        self.assertEqual({p['kind'] for p in premises}, {'trusted', 'assumed of the world', 'general'})
        for report in reports:
            for premise in premises:
                self.assertIn(premise['text' if premise['kind'] == 'general' else 'id'], report)

    def test_the_docs_have_the_same_rows(self):
        listed = {p['id'] for p in self.premises() + self.premises('--rounding') if p['kind'] == 'general'}
        section = (SOURCE / 'docs/soundness.md').read_text().split('## What it rests on')[1].split('\n## ')[0]
        self.assertEqual(set(re.findall(r'(?m)^\| `([\w-]+)` \|', section)), listed)

    def test_a_build_lists_the_assumptions_of_its_own_system(self):
        report = self.succeed(CBSA, 'build', FAULTS / 'inner_system.cbsa', '-o', self.folder,
                              '--system', 'Inner').stdout
        self.assertRegex(report, r'Assumed of the world:\n  Inner.pos ')


if __name__ == '__main__':
    unittest.main()
