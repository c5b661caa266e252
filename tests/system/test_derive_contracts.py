"""`cbsa derive --system` for plants that are known by their contracts."""
import itertools
import re
import unittest
from fractions import Fraction

from support import CBSA, SOURCE, Case, unsanitized_only

ORDERS = ('C || P', 'P || C')
VALVE = re.sub(r' *(guarantee room|switch when).*\n', '', (SOURCE / 'specs' / 'valve.cbsa').read_text())
LOOP = '''tick 500 ms;

component C every {period} {{
    {ports}
    state who: controller;
    step {{
        simplex who {{
            advanced {{
                untrusted act() -> (u);
            }}
            baseline {{ u := {baseline}; }}
        }}
    }}
}}

extern component P every 1 {{
    input u: real;
    {plant}
}}

system S = {order} {{
    guarantee safe: {goal};
}}
'''


def tank(inflow='u', order=ORDERS[0], period=1, plant=None, baseline='0', ports=''):
    return LOOP.format(period=period, order=order, baseline=baseline,
                       ports='input x: real; output u: real in [0, 2];' + ports,
                       plant=plant or f'output x: real; guarantee fills: x <= pre(x) + {inflow};',
                       goal='depth <= 100' if plant else 'x <= 100')


def gauged_tank(error, **options):
    plant = 'output x: real; ghost output depth: real; guarantee fills: depth <= pre(depth) + u; '
    return tank(plant=plant + error, **options)


def holds(expression, **values):
    """Of a derived expression, in exact numbers."""
    exact = re.sub(r'\d+(\.\d+)?', r'Fraction("\g<0>")', expression)
    return eval(exact, {'Fraction': Fraction}, values)


class ContractCase(Case):
    def derive(self, path, *words, status=0, names=('C.who', 'S')):
        return self.succeed(CBSA, 'derive', path, names[0], '--system', names[1], '-j1', *words, status=status)

    def guard(self, text):
        """The derived guard's statement, once plain `check` has proved what was written."""
        path = self.spec(text)
        printed = self.derive(path, '--write').stdout.splitlines()
        for line in printed:
            self.assertIn(line, ' '.join(path.read_text().split()))
        self.succeed(CBSA, 'check', path, '-j1')
        return printed[0]

    def admits(self, text):
        statement = self.guard(text)
        kind, condition = re.fullmatch(r'(require|switch when) (.*);', statement).groups()
        return lambda **values: holds(condition, **values) == (kind == 'require')

    def refusal(self, text, status):
        path = self.spec(text)
        result = self.derive(path, '--write', status=status)
        self.assertEqual((result.stdout, path.read_text()), ('', text))
        return result.stderr


class Plants(ContractCase):
    def test_the_valve_gets_back_its_switch_and_a_guarantee(self):
        path = self.spec(VALVE)
        result = self.derive(path, names=('Valve.who', 'Plant'))
        self.assertEqual(result.stdout, 'switch when level > 98;\nguarantee who_guarded: flow == 0 or level <= 98;\n')
        self.assertIn('Valve.who: proving the system...', result.stderr)
        self.assertEqual((path.read_text(), self.verdicts(path)['Plant.no_spill']), (VALVE, 50))
        self.derive(path, '--write', names=('Valve.who', 'Plant'))
        self.assertEqual(self.verdicts(path), {'Valve.flow.range': 'proved', 'Valve.who_guarded': 'proved',
                                               'Tank.fills': 'trusted', 'Plant.no_spill': 'proved'})

    @unsanitized_only
    def test_a_cart_is_admitted_just_where_it_can_stop_whatever_its_state(self):
        def stops(gap, speed, u):
            speed = min(4, max(0, speed + u / 2))
            gap -= speed / 2
            return gap > 0 and (speed == 0 or stops(gap, speed, -2))

        plant = '''output speed: real in [0, 4]; output gap: real = 10;
            guarantee obeys: speed <= min(4, max(0, pre(speed) + u * dt));
            guarantee rolls: gap >= pre(gap) - speed * dt;'''
        ports = 'input gap: real; input speed: real in [0, 4]; output u: real in [-2, 1]; guarantee clear: gap > 0;'
        for order in ORDERS:
            text = LOOP.format(period=1, ports=ports, baseline='-2', plant=plant, order=order, goal='gap > 0')
            admits = self.admits(text)
            self.assertIn('assume who_assumed: gap > 0;', (self.folder / 'spec.cbsa').read_text())
            for point in itertools.product(range(-2, 13), range(9), range(-4, 3)):
                gap, speed, u = (Fraction(value, 2) for value in point)
                self.assertEqual(admits(gap=gap, speed=speed, u=u), stops(gap, speed, u), (order, gap, speed, u))

    @unsanitized_only
    def test_a_disturbed_mass_under_a_saturating_baseline(self):
        def survives(x, v, u, steps):
            return abs(x) <= 1 and (steps == 0 or all(
                survives(x + v / 2, w, max(-1, min(1, -x - v / 2 - w * 3 / 2)), steps - 1)
                for w in (v + u / 2 + Fraction(push, 50) for push in (-1, 1))))

        admits = self.admits(LOOP.format(
            period=1, ports='input x, v: real; output u: real in [-1, 1];', baseline='clamp(-x - 1.5 * v, -1, 1)',
            plant='''output x, v: real; guarantee moves: x == pre(x) + pre(v) * dt;
                guarantee pushed: abs(v - pre(v) - u * dt) <= 0.02;''', order=ORDERS[0], goal='abs(x) <= 1'))
        for point in itertools.product(range(-2, 3), range(-4, 5), (-2, 0, 2)):
            x, v, u = (Fraction(value, 2) for value in point)
            self.assertEqual(admits(x=x, v=v, u=u), survives(x, v, u, 6), (x, v, u))

    def test_noise_costs_its_bound(self):
        for order in ORDERS:
            self.assertEqual(self.guard(gauged_tank('guarantee reads: abs(x - depth) <= 0.5;', order=order)),
                             'switch when x > 97.5;')

    @unsanitized_only
    def test_commands_that_are_on_their_way_count(self):
        for order in ORDERS:
            self.assertEqual(self.guard(tank('pre(u)', order)), 'switch when u + x > 98;')
            summands = re.fullmatch(r'switch when (.*) > 98;', self.guard(tank('pre(u, 2)', order)))[1]
            self.assertCountEqual(summands.split(' + '), ['x', 'u', 'pre(u, 2)'])

    @unsanitized_only
    def test_a_slow_controller_answers_for_its_whole_period(self):
        for order in ORDERS:
            self.assertEqual(self.guard(tank(order=order, period=5)), 'require x + 5 * u <= 100;')

    def test_periods_that_do_not_divide_each_other(self):
        self.assertEqual(self.guard(tank(period=2).replace('P every 1', 'P every 3')), 'switch when x > 98;')

    @unsanitized_only
    def test_another_component_is_known_by_its_contract_only(self):
        text = tank('flow', 'C || Pump || plant: P').replace('input u: real;', 'input flow: real;')
        text = text.replace('C ||', 'C(x = plant.x) ||').replace('safe: x', 'safe: plant.x')
        pump = '''component Pump every 1 {
            input u: real; output flow: real; guarantee most: flow <= 2 * u; step { flow := %s; } }'''
        self.assertEqual(self.guard(text + pump % 'u * 2 - 1'), 'switch when x > 96;')
        self.assertIn("the part 'Pump' is not proved", self.refusal(text + pump % 'u * 2 + 1', 3))


class Writing(ContractCase):
    def test_a_later_derivation_replaces_its_own_text_and_no_other(self):
        def mine(text):
            return text.replace('act() -> (u);', 'act() -> (u);\n                require u != 1; // mine')

        path = self.spec(mine(tank(order=ORDERS[1])))
        self.derive(path, '--write')
        first = path.read_text()
        self.derive(path, '--write')
        self.assertEqual(path.read_text(), first)
        underived = re.sub(r'.*(derived|who_guarded|who_recoverable).*\n', '', first)
        self.assertEqual(underived, mine(tank(order=ORDERS[1])))

        path.write_text(first.replace('+ u;', '+ 20 * u;'))
        self.succeed(CBSA, 'check', path, status=1)
        self.derive(path, '--write')
        self.assertNotIn('switch when', path.read_text())
        self.assertIn('// mine\n                require x + 20 * u <= 100; /* derived */\n', path.read_text())

        path.write_text(path.read_text().replace('+ 20 * u;', '+ u;'))
        self.derive(path, '--write')
        self.assertEqual(path.read_text(), first)
        path.write_text(first.replace('u := 0', 'u := 1'))
        self.assertEqual(self.verdicts(path)['C.who_guarded'], 0)

    @unsanitized_only
    def test_long_clauses_are_broken_as_the_formatter_would_leave_them(self):
        lesson = (SOURCE / 'specs' / 'braking' / 'braking.cbsa').read_text()
        path = self.spec(re.sub(r' *(assume|switch when) .*\n', '', lesson))
        self.derive(path, '--write', names=('Driver.ctlr', 'Braking'))
        first = path.read_text()
        self.assertRegex(first, r'guarantee ctlr_guarded: .*\n +or ')
        self.succeed(CBSA, 'fmt', '--check', path)
        self.succeed(CBSA, 'check', path, '-j1')
        self.derive(path, '--write', names=('Driver.ctlr', 'Braking'))
        self.assertEqual(path.read_text(), first)

    def test_a_switch_of_the_users_stays(self):
        text = tank().replace('simplex who {', 'simplex who { switch when x > 99;')
        self.assertEqual(self.guard(text), 'require x + u <= 100;')
        self.assertIn('switch when x > 99;', (self.folder / 'spec.cbsa').read_text())

    def test_formatting_does_not_hide_what_was_derived(self):
        for period in (1, 5):
            path = self.spec(re.sub(r'\s+', ' ', tank(period=period, order=ORDERS[1])))
            self.derive(path, '--write')
            self.succeed(CBSA, 'fmt', path)
            self.derive(path, '--write')
            self.assertEqual(len(re.findall('switch when|require', path.read_text())), 1)

    def test_a_component_in_an_imported_file_from_windows(self):
        parts, system = tank(order=ORDERS[1]).split('system')
        imported = self.write('parts.cbsa', '\ufeff' + parts.replace('\n', '\r\n'))
        path = self.write('main.cbsa', 'import "parts.cbsa";\nsystem' + system)
        self.derive(path, '--write')
        self.succeed(CBSA, 'check', path, '-j1')
        self.assertIn('    invariant C_who_recoverable: u + x <= 100;\n}', path.read_text())
        written = imported.read_bytes().decode()
        self.assertTrue(written.startswith('\ufefftick'))
        self.assertIn('switch when x > 98; /* derived */\r\n', written)
        self.assertNotRegex(written, '[^\r]\n')


class Failures(ContractCase):
    def test_an_unsafe_baseline_is_shown_by_a_run(self):
        message = self.refusal(tank('u + 30'), 1)
        self.assertIn('the baseline is itself unsafe', message)
        self.assertIn('spec.cbsa:22:5: refuted: S.safe, at tick 3', message)

    def test_what_stopped_it_is_named(self):
        queued = tank(ports='state q: real in [0, 2];').replace('-> (u)', '-> (q)').replace('u := 0', 'q := 0')
        for text, reason in ((tank('u * x'), 'the arithmetic is not linear'),
                             (gauged_tank(''), 'no proposal can be shown safe from what the component reads'),
                             (queued.replace('step {', 'step { u := q;'), "the state 'q', which a guarantee cannot"),
                             (tank().replace('<= 100;', '<= 3 by P.fills;'), 'S.safe may use only what is named'),
                             (tank('u; guarantee never: x < x - 1'), 'contradicts itself')):
            self.assertIn(reason, self.refusal(text, 3))

    def test_bad_input_is_located(self):
        nested = tank().replace('system S', 'system Inner') + 'system S = Inner {}'
        twice = tank(order='C || other: C || P')
        absent = tank(order='P').replace('guarantee safe', 'input u: real; guarantee safe')
        for text, message in ((absent, "'S' has no part 'C'"),
                              (nested, "'S' knows 'C' only through the contract of 'Inner'"),
                              (twice, "'S' has 'C' twice"),
                              (tank(ports='invariant who_guarded: u <= 2;'), "needs the name 'who_guarded'"),
                              (tank().replace('system S', 'system T'), "the spec has no system 'S'")):
            self.assertRegex(self.refusal(text, 2), r'spec\.cbsa:\d+:\d+: error: .*' + message)
        self.assertIn('does not go with --system', self.derive(self.spec(tank()), '--compare', status=2).stderr)


if __name__ == '__main__':
    unittest.main()
