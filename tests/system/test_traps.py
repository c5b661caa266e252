"""What a proof knows of a plant for ever: the sets that trap it, and the quantities that it conserves."""
import sys
import unittest

from support import CBSA, SOURCE, Case, unsanitized_only

sys.path.insert(0, str(SOURCE / 'tests' / 'random'))
import trajectories  # noqa: E402
import traps  # noqa: E402

LAG = "input u: real in [-1, 1]; output x: real; ode motion { x' = u - x WITHIN; }"
STIFF = "output x: real; disturbance w: real in [-1, 1]; ode motion { x' = 200 * (w - x - 0.1 * x * x * x); }"


def alone(members, claims='', tick='50 ms'):
    return f'tick {tick}; extern component P every 1 {{ {members} }}\nsystem S = P {{ {claims} }}\n'


def shaken(rates, starts='x, v: real'):
    return f'output {starts}; disturbance w: real in [-1, 1]; ode motion {{ {rates} }}'


class Traps(Case):
    def assert_proved(self, spec):
        self.assertEqual(set(self.verdicts(spec).values()), {'proved', 'trusted'}, spec)

    @unsanitized_only
    def test_claims_with_a_few_percent_to_spare(self):
        for members, claim in (
                (shaken("x' = x * (1 + 0.1 * w - x);", 'x: real = 0.1'), 'x <= 1.12'),
                (shaken("x' = 1 + 0.2 * w - sqrt(x);", 'x: real = 1'), 'x >= 0.62 and x <= 1.47'),
                (shaken("x' = w - x; v' = x * x - v;"), 'v <= 1.03'),
                (shaken("x' = v; v' = w - 4 * sin(x) - 4 * v;"), 'abs(x) <= 0.26'),
                (shaken("x' = v; v' = 10000 * (w - x) - 20 * v;"), 'abs(x) <= 6.6'),
                (shaken("x' = v; v' = (1 - x * x) * v - x;", 'x, v: real = 1'), 'abs(x) <= 2.1'),
                (shaken("x' = v; v' = -9.81 * sin(x);", 'x: real = 0.5; output v: real'), 'abs(x) <= 0.51'),
                (shaken("x' = v; v' = -x;", 'x, v: real = 1'), 'x * x + v * v == 2'),
                (shaken("x' = v - x + w; v' = x - v - w;", 'x, v: real = 1'), 'x + v == 2')):
            self.assert_proved(alone(members, f'guarantee g throughout: {claim};'))

    def test_it_lapses_with_an_input_that_leaves_its_range(self):
        claims = 'input u: real in [-1, TOP]; guarantee g: x <= 1.05;'
        spec = alone(LAG.replace('WITHIN', ''), claims, '1 s')
        self.assert_proved(spec.replace('TOP', '1'))
        self.assertEqual(self.verdicts(spec.replace('TOP', '2'))['S.g'], 0)

    def test_a_tolerance_can_take_the_plant_out_of_it(self):
        spec = alone(LAG.replace('WITHIN', 'within 0.5'), 'input u: real in [-1, 1]; guarantee g: x <= 1.05;', '1 s')
        self.assertEqual(self.verdicts(spec)['S.g'], 0)

    def test_it_is_the_enclosure_of_stiff_nonlinear_equations(self):
        spec = self.spec(alone(STIFF, 'guarantee g throughout: abs(x) <= 0.94;'))
        self.assert_proved(spec)
        (self.folder / 'trace.csv').write_text('x\n0.9\n-0.9\n0.95\n')
        rows = self.succeed(CBSA, 'run', spec, '--trace', self.folder / 'trace.csv', status=1).stdout.splitlines()[1:]
        self.assertEqual(['S.P.motion' in row for row in rows], [False, False, True])

    def test_the_search_ends_where_there_is_none(self):
        names = [f'x{i}' for i in range(8)]
        rates = ''.join(f"{own}' = {' + '.join(f'sin({other} - {own})' for other in names[:3])}; " for own in names)
        spec = alone(f'output x0: real = 0.5; output {", ".join(names[1:])}: real; ode motion {{ {rates} }}')
        self.succeed(CBSA, 'build', self.spec(spec), '--unproved', '-o', self.folder / 'out')

    def test_no_run_leaves_one(self):
        tally, failures = trajectories.hunt(0, 8, traps.trial)
        self.assertEqual(failures, [])
        self.assertGreater(min(tally['lags: tight'], tally['swing: tight']), 0, tally)


if __name__ == '__main__':
    unittest.main()
