"""What is proved, and above all what is not."""
import json
import math
import unittest

from support import CBSA, CONFORMANCE, Case, unsanitized_only


def component(members):
    return f'component C every 1 {{ {members} }}'


class Language(Case):
    def test_imports_are_read_once_in_any_order_and_proved(self):
        self.write('lib/a.cbsa', 'import "b.cbsa"; import "../lib/b.cbsa"; component A every N { output y: int; guarantee g: y == 1; }')
        self.write('lib/b.cbsa', 'const N = M + 1; const M = 1;')
        found = self.obligations('system S = A { } import "lib/a.cbsa"; import "lib/b.cbsa";')
        self.assertEqual((found['A.g']['status'], found['A.g']['file']), ('refuted', f'{self.folder}/lib/a.cbsa'))

    def test_keywords_work_as_names(self):
        self.assertEqual(self.verdicts('''component step every 1 { input state, type, in, s: int; output baseline, discharge, match, require: int;
            guarantee every every 1: baseline == state + type + in + s and discharge == match;
            step { let let = state + type; baseline := let + in + s; match := 1; require := match; discharge := require; } }'''),
                         {'step.every': 'proved'})

    def test_encodings_change_nothing(self):
        text = (CONFORMANCE / 'tank.cbsa').read_text() + '// größer ≤\n'
        for raw in (text.encode('utf-8-sig'), text.encode('utf-16'), text.replace('\n', '\r\n').encode(), text.replace('\n', '\r').encode(),
                    text.encode('latin-1', 'replace')):
            found = self.obligations(self.write('tank.cbsa', raw))
            self.assertEqual((found['Valve.room']['status'], found['Valve.room']['line']), ('proved', 12))

    def test_each_binding_is_proved_by_itself(self):
        self.assertEqual(self.verdicts('''component C every P { param P: real = 2 ms; param N: int; output y: int[N];
            guarantee g: forall i in 0..N - 1: i < 2; } system S = a: C(N = 2) || b: C(N = 3, P = 5 ms) { }'''),
                         {'S.a.g': 'proved', 'S.b.g': 0})

    def test_function_ranges_are_obligations(self):
        self.assertEqual(self.verdicts('fun f(a: int in [0, 3]): int in [0, 5] = 2 * a;' + component(
            'input x: int in [0, 3]; output y: int; step { y := f(x); }')), {'C.f.a.range': 'proved', 'C.f.result.range': 0})


class Faults(Case):
    """A decision that meets a fault runs the baseline, so the fault refutes nothing that the baseline keeps."""
    FUNCTIONS = 'fun share(n: int): int = 6 div n; fun pass(n: int, used: bool): int = if used then n else 0; extern fun f(n: int): int;'

    def guarantee(self, step, claim='n != 0'):
        found = self.verdicts(self.FUNCTIONS + component(f"""input n: int in [-1, 2]; input a: int[2]; output s: controller;
            guarantee g: s == AC implies {claim}; step {{ {step} }}"""))
        self.assertTrue(any(isinstance(status, int) for name, status in found.items() if name != 'C.g'), step)
        return found['C.g']

    def switch(self, condition, before='', **claim):
        return self.guarantee(f'{before} simplex s {{ switch when {condition}; advanced {{ }} baseline {{ }} }}', **claim)

    def test_however_it_reaches_the_decision(self):
        self.assertEqual([self.switch('6 div n > 9'), self.switch('share(n) > 9'), self.switch('pass(6 mod n, true) > 9'),
                          self.switch('f(6 div n) > 9'), self.switch('q > 9', 'let q = 6 / real(n);'),
                          self.switch('q[abs(n) mod 2] > 9', 'let q = [6 div n, 1];'),
                          self.switch('a[n] > 9', claim='n == 0 or n == 1'), self.switch('sqrt(real(n)) > 9', claim='n >= 0'),
                          self.switch('pre(6 div n) > 9', claim='pre(n) != 0'),
                          self.guarantee('simplex s { advanced { require 6 div n < 9; } baseline { } }'),
                          self.guarantee('simplex s { resume when 6 div n < 9; advanced { } baseline { } }', 'n != 0 or pre(s) == AC')],
                         ['proved'] * 11)

    def test_but_not_where_the_decision_does_not_meet_it(self):
        self.assertEqual([self.switch('n > 0 and q > 9', 'let q = 6 div n;'), self.switch('pass(6 div n, false) > 9'),
                          self.switch('q[1] > 9', 'let q = [6 div n, 1];'),
                          self.guarantee('simplex s { resume when 6 div n < 9; advanced { } baseline { } }')], [0] * 4)


class Waves(Case):
    def test_bounds_on_the_first_quadrant_are_close(self):
        self.assertEqual(self.verdicts(component("""input x: real in [-1, 1]; guarantee low: cos(x) >= 0.53; guarantee high: abs(sin(x)) <= 0.85;
            guarantee narrow: cos(x) >= 0.9 implies x <= 0.2;""")), {'C.low': 'proved', 'C.high': 'proved', 'C.narrow': 0})

    def test_no_true_value_is_ruled_out(self):
        for wave in (math.sin, math.cos):
            points = [f'{n * 0.0785:.4f}' for n in (-21, -20, -9, *range(22))]
            found = self.verdicts(component('input x: real;' + ''.join(
                f'guarantee g{i}: x == {x} implies abs({wave.__name__}(x) - {wave(float(x)):.14f}) > 1e-12;' for i, x in enumerate(points))))
            self.assertEqual(list(found.values()), [0] * len(points))


class Products(Case):
    @unsanitized_only
    def test_room_to_spare_is_seen_on_doubles(self):
        found = self.verdicts(component('input x, z, w: real in [1, 3]; output y: real in [0, 10]; step { y := sqrt(x) * sqrt(z) * sqrt(w); }'),
                              '--rounding', '--timeout', 200)
        self.assertEqual(set(found.values()), {'proved'})


class Order(Case):
    def test_a_later_ensures_does_not_hide_a_divisor(self):
        found = self.verdicts(component('input b: int; output y: int; step { y := 1 div b; trusted f() -> (y) ensures e: b != 0; }'))
        self.assertEqual(found['C.divisor@2:66'], 0)

    def test_nor_does_one_later_in_the_same_expression(self):
        found = self.verdicts('extern fun f(a: int): int ensures a != 0;\n' + component('input b: int; output y: int; step { y := 1 div b + f(b); }'))
        self.assertEqual(found['C.divisor@3:66'], 0)

    def test_assumptions_come_in_the_order_written(self):
        self.assertEqual(self.verdicts(component('input b: int; assume a: 1 div b < 5; assume n: b != 0;')), {'C.divisor@2:49': 0})
        self.assertEqual(self.verdicts(component('input b: int; assume n: b != 0; assume a: 1 div b < 5;')), {'C.divisor@2:67': 'proved'})

    def test_a_later_guarantee_does_not_discharge_an_assumption(self):
        self.assertEqual(self.verdicts('''component A every 1 { input x: int; assume a: x > 0; }
            extern component B every 1 { input x: int; guarantee g: x > 0; } system S = A || B { input x: int; }''')['S.A.a'], 0)

    def test_a_contradiction_at_a_later_tick_hides_nothing(self):
        self.assertEqual(self.verdicts(component('input x: int; output y: int; assume a: first; guarantee g: y == 1;'))['C.g'], 0)

    def test_the_start_of_an_input_is_anything_in_its_range(self):
        self.assertEqual(self.verdicts('system S { input x: int in [0, 1]; assume a: x == 0; guarantee g: pre(x) == 0; guarantee h: pre(x) <= 1; }'),
                         {'S.g': 0, 'S.h': 'proved'})

    def test_a_range_is_not_known_in_the_middle_of_a_step(self):
        self.assertEqual(self.verdicts(component('output y: int in [1, 2] = 1; output z: int; step { y := 0; z := 1 div y; y := 1; }')),
                         {'C.divisor@2:89': 0, 'C.y.range': 'proved'})

    def test_a_false_invariant_helps_nothing(self):
        self.assertEqual(self.verdicts(component('output n: int; invariant i: n < 3; guarantee g: n < 6; step { n := n + 1; }')), {'C.i': 2, 'C.g': 5})


class Conditions(Case):
    def test_only_what_needs_a_doubtful_guarantee_is_conditional(self):
        found = self.obligations('''component A every 1 { output a, b: int; guarantee wrong: a == 1; guarantee right: b == 0; step { a := 2; b := 0; } }
            system S = A { guarantee uses: a > 0; guarantee free: b == 0; guarantee again: a >= 0 by uses; }''')
        self.assertEqual([found[f'S.{name}']['status'] for name in ('uses', 'free', 'again')], ['conditional', 'proved', 'conditional'])
        self.assertEqual(found['S.again']['rests_on'], ['A.wrong'])

    def test_a_range_seen_through_a_nested_system_rests_on_the_inner_discharge(self):
        found = self.verdicts('''component A every 1 { input x: int; output a: int in [0, 9]; assume small: x >= 0 and x <= 9; step { a := x; } }
            system N = A { input x: int; } system S = N { input x: int; guarantee g: a <= 9; }''')
        self.assertEqual(found, {'A.a.range': 'proved', 'N.A.small': 0, 'S.g': 'conditional'})

    def test_a_guarantee_rests_on_its_part_being_well_defined(self):
        found = self.verdicts('''component A every 1 { input x: int; output a, q: int; guarantee g: a == 1; step { a := 1; q := 1 div x; } }
            system S = A { input x: int; guarantee g: a == 1; }''')
        self.assertEqual((found['A.g'], found['S.g']), ('proved', 'conditional'))


class Numbers(Case):
    def test_an_extern_function_is_pure_and_nothing_more(self):
        self.assertEqual(self.verdicts('extern fun f(a: real): real;' + component(
            'input x: real; output y: real; guarantee same: y == f(x); guarantee steady: x == pre(x) and not first implies y == pre(y);'
            'guarantee rising: y <= f(x + 1); step { y := f(x); }')), {'C.f': 'trusted', 'C.same': 'proved', 'C.steady': 'proved', 'C.rising': 0})

    def test_nonlinear_arithmetic(self):
        found = self.verdicts(component('''input x, y: real in [-3, 3]; output d: real; step { d := sqrt(x * x + y * y); }
            guarantee far: d >= abs(x) and d <= 4.25; guarantee near: d <= 4.2;'''))
        self.assertEqual(found, {'C.sqrt@2:80': 'proved', 'C.far': 'proved', 'C.near': 0})

    def test_a_wrong_sine_is_no_counterexample(self):
        found = self.verdicts(component('''input x: real; guarantee bounded: abs(sin(x)) <= 1; guarantee low: sin(x) <= 0.5;
            guarantee double: abs(sin(2 * x) - 2 * sin(x) * cos(x)) < 0.001; guarantee periodic: abs(sin(x + 6.283185) - sin(x)) < 0.01;'''), '--timeout', 8)
        self.assertEqual(found, {'C.bounded': 'proved', 'C.low': 0, 'C.double': 'proved', 'C.periodic': 'unknown'})


class Reports(Case):
    def test_a_refutation_shows_what_matters_and_whose_fault_it_is(self):
        spec = self.spec('''component A every 1 { input other: int; output n, noise: int; guarantee g: n < 3; step { n := n + 1; noise := other; } }
            system S = A { input other: int; guarantee h: noise == 0; }''')
        code, contracts, _ = self.succeed(CBSA, 'check', spec, status=1).stdout.split('\n\n')
        self.assertEqual(code.splitlines()[3:], ['  The code of A fails: this run keeps its assumptions and all that it trusts.',
                                                 '    tick  start  0  1  2', '    n         0  1  2  3'])
        self.assertIn('The contracts are too weak', contracts)

    def test_a_call_that_does_not_matter_hides_no_refutation(self):
        spec = self.spec('extern fun f(a: int): int;' + component('''input a: int; output x, y, z, n: int; guarantee g: x == 0 or n < 3;
            guarantee pure: x == y and z == f(x); step { y := f(a); x := f(a); z := f(f(a)); n := n + 1; }'''))
        found = self.obligations(spec)
        self.assertEqual((found['C.g'].get('tick'), found['C.pure']['status']), (2, 'proved'))
        self.assertIn('a', [row[0] for row in found['C.g']['run']])
        # Without `pure`, the solver is asked about one call only.
        self.assertEqual(self.verdicts(spec, '--only', 'C.g'), {'C.g': 2})
        rounded = 'extern fun f(a: real): real;' + component('input a: real in [0, 1]; output x: real; guarantee g: x == f(a); step { x := f(a + 1 - 1); }')
        self.assertEqual([self.verdicts(rounded, *option)['C.g'] for option in ([], ['--rounding'])], ['proved', 0])

    def test_a_run_has_round_numbers_beside_one_that_cannot_be(self):
        spec = component('input y, x: real; output z: real; guarantee g: not (x == 0.123456 and y > 0.2871 and y < 0.4263);')
        rows = {row[0]: row[-1] for row in self.obligations(spec)['C.g']['run']}
        self.assertEqual(rows['x'], '0.123456')
        self.assertIn(rows['y'], ('0.3', '0.4'))

    def test_an_impure_run_is_no_counterexample(self):
        between = ''.join(f's := s + f(a + {i});' for i in range(1, 80))
        spec = 'extern fun f(a: int): int;' + component(f'''input a: int; output w, x, y, s: int; guarantee g: x == y or s == 7;
            step {{ w := f(a); x := f(a); s := 0; {between} y := f(a + s - s); }}''')
        self.assertIn(self.verdicts(spec, '--timeout', 2)['C.g'], ('proved', 'unknown'))

    def test_a_unit_that_nothing_binds_is_named(self):
        spec = self.spec(component('param K: int; output x: int; guarantee g: x <= 2; step { x := K; }'))
        self.assertIn('Left out, with parameters that no system binds: C.', self.succeed(CBSA, 'check', spec).stdout)
        self.assertEqual(json.loads(self.succeed(CBSA, 'check', spec, '--json').stdout)['unbound'], ['C'])

    def test_two_obligations_with_one_id_get_a_warning(self):
        for name, warned in ('f', True), ('g', False):
            spec = self.spec('extern fun f(x: int): int;' + component(f'output x: int; guarantee {name}: x == 0; step {{ x := f(1); }}'))
            self.assertEqual("warning: 'C.f' is also the id" in self.succeed(CBSA, 'check', spec, status=1).stderr, warned)

    def test_a_parameter_named_result_has_its_own_range(self):
        self.assertEqual(self.verdicts('fun f(result: int in [0, 3]): int in [0, 1] = result;' +
                                       component('input i: int in [0, 3]; output x: int; step { x := f(i); }')),
                         {'C.f.argument.result.range': 'proved', 'C.f.result.range': 0})

    def test_the_summary_lists_what_is_trusted(self):
        out = self.succeed(CBSA, 'check', CONFORMANCE / 'quickbot.cbsa').stdout
        self.assertRegex(out, r'Trusted, and not proved:\n(  .*\n)*  Navigation.paid .*\n(  .*\n)*  Plant.drain ')
        self.assertIn('over the reals', out)


if __name__ == '__main__':
    unittest.main()
