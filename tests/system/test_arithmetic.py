"""Arrays, loops and the elementary functions: in proofs, in `cbsa run` and in C."""
import csv
import decimal
import math
import unittest

from support import CBSA, INCLUDE, LINK, STRICT, Case, call, unsanitized_only

decimal.getcontext().prec = 60
D = decimal.Decimal


def guarded(condition):
    return f'simplex c {{ advanced {{ {condition} }} baseline {{ }} }}'


def system(members, step, more=''):
    return f'''tick 30 Hz; {more}
component C every 1 {{ input x, y: real; {members} step {{ {step} }} }}
system S = C {{ input x, y: real; }}'''


class Arithmetic(Case):
    def replay(self, text, rows):
        """What `cbsa run` prints, which the C must print too."""
        spec = self.spec(text)
        trace = self.write('trace.csv', 'x,y\n' + ''.join(f'{x!r},{y!r}\n' for x, y in rows))
        self.succeed(CBSA, 'build', spec, '-o', self.folder, '--unproved', '--harness')
        self.succeed('gcc', '-std=c99', *STRICT, INCLUDE, 'S.c', 'S_harness.c', *LINK, '-o', 'program', cwd=self.folder)
        printed = call(CBSA, 'run', spec, '--trace', trace).stdout
        self.assertEqual(call(self.folder / 'program', input=trace.read_text()).stdout, printed)
        return list(csv.DictReader(printed.splitlines()))

    def test_values(self):
        values = {'(A * [x, y])[1]': 18, '([x, y] * A)[1]': 16, '(A * transpose(A * x))[0][1]': 22,
                  'norm([x * 2, y])': 5,
                  'dot(-[x, y] / 2, A[0] - [0, 1])': -2.5, 'sum i in 1..3: i * x': 12,
                  'sum i in 0..2: sum j in 0..i: y': 18,
                  '(array i in 2..4: i * y)[1]': 9, 'let d = x - y in d * d': 1, 'clamp(y, 0, x)': 2, 'sign(x - y)': -1,
                  'pow(-x, -3)': -0.125, 'pow(x, y)': 8, 'log(exp(x))': 2, 'tan(atan(y))': 3, 'tanh(x)': math.tanh(2),
                  'atan2(-0.0 * x, -y)': math.pi, 'pi * dt': math.pi / 30, 'interpolate(x, [0, 1, 5], [0, 2, 10])': 4,
                  'interpolate(y, [0, 1], A)[1]': 4, 'max(A * [x, y])': 18}
        step = ''.join(f'o[{i}] := {value};' for i,
                       value in enumerate(values)) + 'for i in 1..2 { t[i] := t[i - 1] + x; }'
        row = self.replay(system(f'output o: real[{len(values)}]; output t: real[3];', step,
                                 'const A = [[1, 2], [3, 4]];'),
                          [(2.0, 3.0), (math.nan, 1e308), (-1.0, 0.0)])[0]
        for i, (text, value) in enumerate(values.items()):
            self.assertAlmostEqual(float(row[f'o[{i}]']), value, msg=text)
        self.assertEqual(float(row['t[2]']), 4)

    def test_decisions_never_go_against_the_exact_condition(self):
        exact = {'exp(x)': D.exp, 'log(x)': D.ln, 'pow(x, 0.3)': lambda x: x ** D('0.3'),
                 'tanh(x)': lambda x: 1 - 2 / ((2 * x).exp() + 1),
                 'norm([x, 0.1])': lambda x: (x * x + D('0.01')).sqrt(),
                 'dot([x, 1], [[0.1, 0.2], [0.3, 0.7]] * [x, 1])': lambda x: x * x / 10 + x / 2 + D('0.7'),
                 'interpolate(x, [0, 0.1, 9], [0, 0.3, 27])': lambda x: 3 * x}
        for text, function in exact.items():
            pairs = [(k / 7, float(function(D(k / 7)))) for k in range(1, 30)]
            rows = [(x, near) for x, y in pairs for near in (math.nextafter(y, -99), y, math.nextafter(y, 99999),
                                                             y + 1e-9)]
            found = self.replay(system('output c: controller;', guarded(f'for i in 0..1 {{ require {text} <= y; }}')),
                                rows + [(math.nan, 1e300), (math.inf, 1e300)])
            for i, (x, y) in enumerate(rows):
                if function(D(x)) > D(y) or i % 4 == 3:
                    self.assertEqual(found[i]['c'], 'AC' if i % 4 == 3 else 'BC', (text, x, y))
            self.assertEqual([row['c'] for row in found[-2:]], ['BC', 'BC'], text)

    def test_angles_in_decisions(self):
        # The double nearest to pi / 4 lies below it.
        for text, x in [('atan(x) <= y', 1.0), ('atan2(x, x) <= y', 2.0), ('tan(y) >= x', 1.0), ('pi / 4 * x <= y',
                                                                                                 1.0)]:
            rows = [(x, math.pi / 4), (x, 0.79), (x, math.nan)]
            found = self.replay(system('output c: controller;', guarded(f'require {text};')), rows)
            self.assertEqual([row['c'] for row in found], ['BC', 'AC', 'BC'], text)

    def test_code_does_not_grow(self):
        lines = []
        for n in (3, 50):
            spec = self.spec(system(f'output c: controller; output v: real[{n}]; state M: real[{n}][{n}];',
                                    'M := A * M; v := A * v + v * x;' + guarded('require dot(v, A * v) <= y;'),
                                    f'const A = array i in 1..{n}: array j in 1..{n}: 0.1 / (i + j);'))
            self.succeed(CBSA, 'build', spec, '-o', self.folder, '--unproved')
            lines.append((self.folder / 'S.c').read_text().count(';'))
        self.assertEqual(lines[0], lines[1])

    def test_proofs(self):
        spec = '''component C every 1 { input u: real in [0, 1][2]; output v: real[2]; output w: real;
            guarantee loose: v[0] <= 0.31; guarantee tight: v[0] <= 0.1 * u[0] + 0.2 * u[1];
            step { v := [[0.1, 0.2], [1, 1]] * u; } }'''
        self.assertEqual([self.verdicts(spec)[name] for name in ('C.loose', 'C.tight')], ['proved', 'proved'])
        rounded = self.verdicts(spec, '--rounding')
        self.assertEqual([rounded['C.loose'], rounded['C.tight']], ['proved', 0])

    @unsanitized_only
    def test_proofs_cover_the_rounding_of_each_function(self):
        # The first bound has room for the C library's error. The second is the exact one, and has none.
        for value, loose, exact in [('exp(a)', 4.49, 'exp(1.5)'), ('log(a)', 0.41, 'log(1.5)'),
                                    ('tan(a)', 14.2, 'tan(1.5)'), ('pow(a, 2.5)', 2.76, 'pow(1.5, 2.5)'),
                                    ('atan2(a, 1)', 0.99, 'atan(1.5)'), ('tanh(a)', 0.91, 'tanh(1.5)')]:
            spec = ('component C every 1 {{ input a: real in [0.125, 1.5]; output e: real;'
                    'guarantee g: e <= {}; step {{ e := {}; }} }}')
            self.assertEqual(set(self.verdicts(spec.format(loose, value), '--rounding').values()), {'proved'}, value)
            found = self.verdicts(spec.format(exact, value), '--rounding', '--timeout', '0.5')
            self.assertNotEqual(found['C.g'], 'proved', value)

    def test_quarter_turns(self):
        found = self.verdicts('''component C every 1 {
            guarantee right: sin(pi) == 0 and cos(pi) == -1 and sin(-pi / 2) == -1 and cos(2.5 * pi) == 0;
            guarantee wrong: sin(1.5 * pi) == 1; guarantee eighth: sin(pi / 4) == 0; }''')
        self.assertEqual([found['C.right'], found['C.wrong'], found['C.eighth']], ['proved', 0, 0])

    def test_pi_is_exact_in_a_range(self):
        found = self.verdicts('''type Angle = real in [-pi, pi]; record Pose { x: real in [0, 1]; heading: Angle; }
            component C every 1 { input p: Pose; input x, y: real; output same, bearing, over: Angle;
                guarantee within: abs(p.heading) <= pi; guarantee less: abs(p.heading) <= 3.141592653;
                step { same := -p.heading; bearing := atan2(y, x); over := pi + 1e-17 * p.x; } }''')
        self.assertEqual([found[f'C.{name}'] for name in ('within', 'same.range', 'bearing.range', 'less')],
                         ['proved', 'proved', 'proved', 0])
        self.assertEqual(found['C.over.range'], 0)

    def test_a_filter_whose_gains_are_irrational(self):
        spec = '''const A = 1 - exp(-pi / 10); component C every 1 {{ input u: real in [-1, 1]; output y, z: real;
            guarantee g: abs(z) <= {}; step {{ y := y + A * (u - y); z := z + sqrt(A) * (y - z); }} }}'''
        found = [self.obligations(spec.format(limit))['C.g']['status'] for limit in (1.01, 0.99)]
        self.assertEqual(found, ['proved', 'refuted'])

    @unsanitized_only
    def test_a_saturated_command_is_bounded_whatever_is_inside(self):
        spec = '''component C every 1 {{ input v: real in [0, 1]; input x, y, a: real; output d: real in [-{0}, {0}];
            step {{ d := (v + 1) * tanh(atan2(sin(atan2(y, x) - a), cos(a))); }} }}'''
        self.assertEqual([self.verdicts(spec.format(limit))['C.d.range'] for limit in (2, 1.9)], ['proved', 0])

    def test_domains_are_obligations(self):
        for low, verdict in [(0, 0), (1, 'proved')]:
            found = self.verdicts(f'component C every 1 {{ input u: real in [{low}, pi];'
                                  f'output v: real = pi; step {{ v := log(u); }} }}')
            self.assertEqual([status for name, status in found.items() if 'log@' in name], [verdict])

    def test_names_are_not_reserved(self):
        row = self.replay(system('output sum, for, array: real;', 'for := norm(x); sum := for + pi; array := sum;',
                                 'const pi = 3; fun norm(Hz: real): real = Hz + 1;'), [(1.0, 0.0)])[0]
        self.assertEqual(float(row['array']), 5)

    def test_a_log_is_sampled_at_a_tick_that_is_no_decimal(self):
        trace = self.write('log.csv', 't,x,y\n' + ''.join(f'{k / 30!r},{k},0\n' for k in range(100)))
        printed = self.succeed(CBSA, 'run', self.spec(system('', '')), '--trace', trace, '--time', 't',
                               '--time-unit', 's').stdout
        self.assertEqual([float(row['x']) for row in csv.DictReader(printed.splitlines())], list(range(100)))

    def test_errors(self):
        for step, message in [('let a = [[x, y]] * [x, y, x];', 'real[1][2] and real[3]'), ('let a = [x] + [x, y];',
                                                                                            'same shape'),
                              ('let a = [x] * [y];', 'dot(a, b)'), ('let a = clamp(x, 1, 0);', 'lower limit'),
                              ('let a = interpolate(x, [1, 1], [0, 1]);', 'above the last'),
                              ('let a = array i in 1..0: x;', 'one element'),
                              ('let a = sum i in 0..9999: sum j in 0..9999: x;', 'more than'),
                              ('for i in 0..99999999 { }', 'more than'),
                              ('for i in 0..1 {' + guarded('') + '}', "inside 'for'")]:
            result = self.succeed(CBSA, 'check', self.spec(system('output c: controller;', step)), status=2)
            self.assertRegex(result.stderr, r'spec.cbsa:2:\d+')
            self.assertIn(message, result.stderr)


if __name__ == '__main__':
    unittest.main()
