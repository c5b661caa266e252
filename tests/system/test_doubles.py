"""`check --rounding`: what is true of the reals and false of doubles is not proved."""
import unittest

from support import CBSA, SOURCE, Case, unsanitized_only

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


if __name__ == '__main__':
    unittest.main()
