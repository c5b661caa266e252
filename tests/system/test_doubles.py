"""`check --rounding`: what is true of the reals and false of doubles is not proved."""
import unittest

from support import CBSA, FAULTS, SOURCE, Case, unsanitized_only

RAMP = 'component C every 1 {{ output x: real; guarantee g: x <= 0.8; step {{ if x < {limit} {{ x := x + 0.1; }} }} }}'
UNIT = 'real in [0, 0.8]'


class Doubles(Case):
    def both_ways(self, members, before=''):
        """The verdicts on C.g over the reals and on doubles."""
        spec = f'{before} component C every 1 {{ {members} }}'
        return self.verdicts(spec)['C.g'], self.verdicts(spec, '--rounding')['C.g']

    @unsanitized_only
    def test_the_quickbot_has_its_margins(self):
        self.assertIn('Proofs cover the rounding', self.succeed(CBSA, 'check', '--rounding', '--timeout', 250, SOURCE / 'specs/quickbot/quickbot.cbsa').stdout)

    def test_the_report_names_the_operation_that_needs_a_margin(self):
        report = self.succeed(CBSA, 'check', '--rounding', self.spec(RAMP.format(limit=0.8)), status=1).stdout
        self.assertRegex(report, r'needs a margin for the rounding of[^\n]*\n?[^\n]*\+')
        self.assertEqual(set(self.verdicts(RAMP.format(limit=0.69), '--rounding').values()), {'proved'})

    def test_a_range_ends_at_the_nearest_double_wherever_it_stands(self):
        """The double nearest to 0.8 is above it."""
        for members, before in [(f'input x: {UNIT};', ''),
                                (f'output x: {UNIT}; step {{ trusted f() -> (x); }}', ''),
                                (f'output x: {UNIT}; state s: controller; step {{ simplex s {{ advanced {{ untrusted f() -> (x); }} baseline {{ }} }} }}', ''),
                                ('output x: real; step { x := f(1); }', f'extern fun f(n: int): {UNIT};')]:
            with self.subTest(members):
                self.assertEqual(self.both_ways(members + 'guarantee g: x * 10 <= 8;', before), ('proved', 0))
                self.assertEqual(self.both_ways(members + 'guarantee g: x <= 0.8;', before), ('proved', 'proved'))

    def test_a_range_admits_its_own_end(self):
        found = self.verdicts(f'''fun same(v: {UNIT}): {UNIT} = v;
            component A every 1 {{ output x: {UNIT} = 0.8; step {{ x := same(0.8); }} }}
            component B every 1 {{ input x: {UNIT}; }} system S = B || A {{ }}''', '--rounding')
        self.assertEqual(set(found.values()), {'proved'})

    def test_each_kind_of_error(self):
        for inputs, value, claim in [('x: real in [0, 1]', 'x + 1e16 - 1e16', 'y == x'), ('x: real in [0, 1]', 'x * 0.25', 'x > 0 implies y > 0'),
                                     ('x: real in [1, 2]', 'x / 3', '3 * y == x'), ('x: int in [0, 100000000000000000]', 'real(x)', 'floor(y) == x'),
                                     ('x: bool', '0.1', '10 * y == 1')]:
            with self.subTest(value):
                self.assertEqual(self.both_ways(f'input {inputs}; output y: real; guarantee g: {claim}; step {{ y := {value}; }}'), ('proved', 0))

    def test_an_overflow_is_an_obligation_on_which_the_rest_rests(self):
        found = self.verdicts('component C every 1 { input x: real; output y: real; guarantee g: x >= 0 implies y >= 0; step { y := x * 3; } }', '--rounding')
        self.assertEqual({name.partition('@')[0]: status for name, status in found.items()}, {'C.overflow': 0, 'C.g': 'conditional'})

    def test_a_decision_is_exact_and_an_if_is_not(self):
        members = 'input x: real in [0, 2]; output ran: bool; state s: controller; guarantee g: ran implies x + 0.1 <= 1;'
        self.assertEqual(self.both_ways(members + 'step { simplex s { switch when x + 0.1 > 1; advanced { ran := true; } baseline { ran := false; } } }'),
                         ('proved', 'proved'))
        self.assertEqual(self.both_ways(members + 'step { if x + 0.1 > 1 { ran := false; } else { ran := true; } }'), ('proved', 0))


@unsanitized_only
class Monotonic(Case):
    def failures(self, members):
        found = self.verdicts(f'component C every 1 {{ {members} }}', '--rounding')
        return {name for name, status in found.items() if status != 'proved'}

    def test_rounding_never_passes_a_double(self):
        self.assertEqual(set(self.verdicts(FAULTS / 'exact_rounding.cbsa', '--rounding').values()), {'proved'})
        for value, claim in [('a / 4 + 0.75', 'y <= 1'), ('a * b', 'y <= 1'), ('(a + b) / 3 * 1.5', 'y <= 1'), ('sqrt(a)', 'y <= 1'),
                             ('a + b + 0.1', 'y >= a'), ('a - b', 'y <= a'), ('min(a + b, 2.0) * 0.5', 'y <= 1'),
                             ('a + 0.3', 'a <= 0.5 implies y <= 0.8'), ('(a + 1) / 2', 'y >= 0.5'), ('b - a', 'a <= b implies y >= 0')]:
            with self.subTest(value):
                self.assertEqual(self.failures(f'input a, b: real in [0, 1]; output y: real; guarantee g: {claim}; step {{ y := {value}; }}'), set())

    def test_rounding_keeps_order(self):
        self.assertEqual(self.failures("""input a, b: real in [0, 9]; output y, z: real; guarantee g: a <= b implies y <= z;
            step { y := a * 0.3; z := b * 0.3; }"""), set())

    def test_no_more_than_that_is_taken(self):
        """Each is true of the reals and false of some doubles. A ghost need be no double."""
        for members in ['input a: real in [0, 3]; guarantee g: y <= 0.3; step { y := a * 0.1; }',
                        'input a: real in [0, 1]; guarantee g: y > a; step { y := a + 1e-20; }',
                        'input a: real in [0, 1]; guarantee g: a > 0 implies y < 1; step { y := 1 - a; }',
                        'input a: real in [0, 1]; ghost input d: real; assume m: a + 0.5 <= d; guarantee g: y <= d; step { y := a + 0.5; }']:
            with self.subTest(members):
                self.assertEqual(self.failures('output y: real;' + members), {'C.g'})

    def test_the_report_says_whether_hardware_breaks_the_clause(self):
        def report(command, members):
            spec = self.spec(f'component C every 1 {{ input a: real in [0.5, 1]; output y: real; {members} }} system S = C {{ input a: real in [0.5, 1] = 1; assume h: a == 0.5; }}')
            return ' '.join(self.succeed(CBSA, *command, '--rounding', spec, status=1).stdout.split())
        for command in (['check'], ['build', '-o', self.folder]):
            self.assertIn('a rounding error that hardware does not make', report(command, 'guarantee g: y + a == 1; step { y := 1 - a; }'))
            for members in ('guarantee g: 10 * y == 1; step { y := 0.1; }', 'assume h: a == 0.5; guarantee g: y * y == a; step { y := sqrt(a); }'):
                self.assertNotIn('hardware', report(command, members))


class Integers(Case):
    def overflows(self, members, period=1):
        found = self.verdicts(f'component C every {period} {{ output y: int; {members} }}', '--rounding', '--timeout', 20)
        return {status for name, status in found.items() if 'overflow' in name}

    def test_a_plain_check_says_that_it_assumes_none(self):
        self.assertIn('no integer overflows', self.succeed(CBSA, 'check', FAULTS / 'overflow.cbsa').stdout)
        report = self.succeed(CBSA, 'check', '--rounding', FAULTS / 'overflow.cbsa', status=1).stdout
        self.assertIn('refuted: Scale.overflow@8:20', report)
        self.assertIn('conditional: Scale.same', report)

    def test_each_operation_at_its_limit(self):
        least, most = -2 ** 63, 2 ** 63 - 1
        for value, guard, unsafe in [('a + 1', f'a < {most}', 'true'), ('a - 1', f'a > {least + 1} - 1', 'true'), ('-a', f'a >= {least + 1}', 'true'),
                                     ('abs(a)', f'a >= {least + 1}', 'true'), ('a div -1', f'a >= {least + 1}', 'true'),
                                     ('a * 2', f'a >= 0 and a < {2 ** 62}', f'a >= 0 and a <= {2 ** 62}'),
                                     ('floor(x)', f'abs(x) < {2 ** 63}.0', f'abs(x) <= {2 ** 63}.0'), ('a div 2 + 9', 'true', None)]:
            for condition, expected in ((guard, 'proved'), (unsafe, 0))[:2 if unsafe else 1]:
                with self.subTest(value=value, condition=condition):
                    self.assertEqual(self.overflows(f'input a: int; input x: real; step {{ if {condition} {{ y := {value}; }} }}'), {expected})

    def test_wherever_the_c_computes_it(self):
        for members in ('guarantee g: a + 1 > a;', 'state s: controller; step { simplex s { switch when a * 2 > 9; advanced { } baseline { } } }',
                        'input x: real; guarantee g: floor(x * 0.5) <= floor(x * 0.5);', 'guarantee g: pre(a + 1) > pre(a);'):
            with self.subTest(members):
                self.assertEqual(self.overflows('input a: int;' + members), {0})

    def test_a_counter_passes_if_it_cannot_overflow_in_two_to_the_62_ticks(self):
        for members, period in [('step { y := y + 1; }', 1), ('input up: bool; step { if up { y := y + 1; } else { y := y - 1; } }', 1),
                                ('step { y := y + 1000; }', 1000), ('output z: int; guarantee g: y == pre(y) + 1; step { y := y + 1; z := y + 99; }', 1),
                                ('output z: int; step every 1000 { y := y + 500; } step { z := z + 1; }', 1),
                                ('input k: int in [0, 3]; step { y := y + k; }', 2)]:
            with self.subTest(members):
                self.assertEqual(self.overflows(members, period), {'proved'})

    def test_a_faster_one_does_not(self):
        self.assertEqual(self.overflows('step { y := 3 * y + 1; }'), {'proved', 40})
        for gain in (3, -3):
            found = self.verdicts(f'component C every 1 {{ output y: int; step {{ y := y + {gain}; }} }}', '--rounding', '--timeout', 2)
            self.assertEqual(list(found.values()), ['unknown'])


if __name__ == '__main__':
    unittest.main()
