"""The cheap test before a decision's bounds: on random conditions it is safe, and changes no decision.

It is skipped in a tick in which a clause is broken, so each row is run twice, and once with `noise` breaking one.
"""
import csv
import io
import math
import os
import random
import re
import unittest
from fractions import Fraction

from support import CBSA, INCLUDE, LINK, STRICT, Case, call

SEEDS = range(*map(int, os.environ.get('MARGIN_SEEDS', '0:60').split(':')))
RANGES = [(-1, 1), (1, 2), (999, 1000), (999, 1000), (123456, 123457), (0, 100), (-30000, -20000), (Fraction(1, 1000), Fraction(1, 500)), None]
CONSTANTS = ['0.1', '0.3', '1.0', '2.0', '999.5', '0.7', '1234.567', '0.0']
FUNCTIONS = '''const unit = 1.0;  // so that there is always arithmetic
fun blend(p: real, q: real): real = 0.3 * p + q * q;
fun exceeds(p: real, q: real): bool = p - 0.1 > q - 0.1;
'''
BINARY = {'({} + {})': lambda p, q: p + q, '({} - {})': lambda p, q: p - q, '({} * {})': lambda p, q: p * q, 'min({}, {})': min,
          'max({}, {})': max, 'blend({}, {})': lambda p, q: Fraction(3, 10) * p + q * q}


def expression(rng, ranges, depth):
    """Its text, and its exact value as a function of a row."""
    if depth == 0 and rng.random() < 0.4 and ranges[name := rng.choice('abc')]:
        # Nearly all of it cancels, so its error is far above its own last place.
        start = f'{0.7 * float(ranges[name][0]):.4f}'
        return f'({name} * 0.7 - {start})', lambda row: Fraction(row[name]) * Fraction(7, 10) - Fraction(start)
    if depth == 0:
        name = rng.choice(['a', 'b', 'c', 'a', 'b', 'c', 'real(n)', rng.choice(CONSTANTS)])
        return name, lambda row: Fraction(name if name in CONSTANTS else row[name.replace('real(n)', 'n')])
    (left, p), (right, q) = expression(rng, ranges, depth - 1), expression(rng, ranges, rng.randrange(depth))
    divisors = [name for name in 'abc' if ranges[name] and ranges[name][0] * ranges[name][1] > 0]
    kind = rng.randrange(10)
    if kind == 0:
        return f'abs(-{left})', lambda row: abs(p(row))
    if kind == 1:
        return f'(if a < b then {left} else {right})', lambda row: p(row) if row['a'] < row['b'] else q(row)
    if kind == 2 and divisors:
        name = rng.choice(divisors)
        return f'({left} / (0.7 * {name}))', lambda row: p(row) / (Fraction(7, 10) * Fraction(row[name]))
    form = rng.choice(list(BINARY))
    return form.format(left, right), lambda row: BINARY[form](p(row), q(row))


def spec_text(ranges, text):
    inputs = ''.join(f'input {name}: real{f" in [{float(span[0])}, {float(span[1])}]" if span else ""}; ' for name, span in ranges.items())
    starts = ''.join(f'input {name}: real = {float(span[0]) if span else 0}; ' for name, span in ranges.items())
    return f'''{FUNCTIONS}component Judge every 1 {{ {inputs} input n: int in [-9, 9]; input limit: real; input noise: bool;
        output above, at_least, apart, below, both: controller;
        step {{ let value = {text} * unit;
            simplex above {{ switch when {text} * unit <= limit; advanced {{ }} baseline {{ }} }}
            simplex at_least {{ advanced {{ require value >= limit; }} baseline {{ }} }}
            simplex apart {{ switch when value == limit; advanced {{ }} baseline {{ }} }}
            simplex below {{ advanced {{ require exceeds(limit, value); }} baseline {{ }} }}
            simplex both {{ switch when not (value > limit or n > 5) and n != 0; advanced {{ }} baseline {{ }} }} }} }}
        system S = Judge {{ {starts} input limit: real; input n: int; input noise: bool; assume quiet: not noise; }}'''


def near_the_boundary(rng, ranges, exact):
    row = {'n': rng.randint(-9, 9)}
    for name, span in ranges.items():
        low, high = map(float, span or rng.choice([(-1, 1), (-1000, 1000), (-1e6, 1e6), (-1e9, 1e9)]))
        row[name] = rng.choice([rng.uniform(low, high), high - (high - low) * rng.random() / 64])
    value = float(exact(row))
    return {**row, 'limit': value + rng.choice([-1, 1]) * math.ulp(value) * int(2 ** rng.uniform(-1, rng.choice([4, 4, 10, 40])))}


class Margins(Case):
    def rows(self, spec, trace):
        result = call(CBSA, 'run', spec, '--trace', '-', input=trace)
        self.assertIn(result.returncode, (0, 1), result.stderr)
        return list(csv.DictReader(io.StringIO(result.stdout)))

    def test_random_conditions(self):
        with_a_margin = 0
        for seed in SEEDS:
            rng = random.Random(seed)
            ranges = {name: rng.choice(RANGES) for name in 'abc'}
            text, exact = expression(rng, ranges, rng.randint(1, 3))
            spec = self.spec(spec_text(ranges, text))
            inputs = [near_the_boundary(rng, ranges, exact) for _ in range(600)]
            trace = 'n,a,b,c,limit,noise\n' + ''.join(f"{','.join(map(repr, row.values()))},{noise}\n" for row in inputs for noise in ('false', 'true'))
            rows = self.rows(spec, trace)
            self.assertEqual(len(rows), 2 * len(inputs), text)
            for row, quiet, noisy in zip(inputs, rows[::2], rows[1::2]):
                gap = exact(row) - Fraction(row['limit'])
                for name, allowed in dict(above=gap > 0, at_least=gap >= 0, apart=gap != 0, below=gap < 0, both=gap > 0 or row['n'] > 5 or row['n'] == 0).items():
                    self.assertTrue(allowed or quiet[name] == 'BC', f'unsafe: {name}, {text}, {row}')
                    self.assertEqual(quiet[name], noisy[name], f'{name}, {text}, {row}')
            self.succeed(CBSA, 'build', spec, '-o', self.folder, '--unproved', '--harness')
            with_a_margin += bool(re.search(r'>\s+\(double\)(1e-\d+|0\.0*1)L', (self.folder / 'S.c').read_text().partition('S_Judge_slot')[2].partition('simplex at_least')[0]))
            if seed % 10 == 0:
                self.succeed('gcc', '-O2', *STRICT, INCLUDE, 'S.c', 'S_harness.c', *LINK, '-o', 'program', cwd=self.folder)
                self.assertEqual(list(csv.DictReader(io.StringIO(call(self.folder / 'program', input=trace).stdout))), rows)
        self.assertGreater(with_a_margin, len(SEEDS) * 0.7)

    def test_what_has_changed_since_it_was_checked_is_not_taken_as_known(self):
        spec = self.spec('''component A every 1 { input x: real; input k: bool; output y: real in [0, 1]; output s, t: controller; state z: real in [0, 1];
            guarantee g: y + 0.5 > 0;
            step { trusted f() -> (y); if k { y := x; } z := 0.25; let old = z * 3; z := 0.5;
                   simplex s { switch when y + 1 - y < 0.5; advanced { } baseline { } }
                   simplex t { switch when old + 0.1 < 1; advanced { } baseline { } } } }
            system S = A { input x: real; input k: bool; }''')
        rows = self.rows(spec, 'x,k,A.f.y\n0,false,0.5\n9007199254740994,true,0.5\ninf,true,0.5\n')
        self.assertEqual([(row['s'], row['t'], 'S.A.g' in row['violations']) for row in rows],
                         [('AC', 'BC', False), ('BC', 'BC', False), ('BC', 'BC', True)])

    def test_it_reads_and_reports_no_more_and_no_less_than_the_condition(self):
        spec = self.spec('''fun at(v: real[2], i: int): real = v[i]; fun armed(x: real, on: bool): bool = x * 2 > 1 and on;
            fun small(x: real in [0, 1]): real = x * 2;
            component A every 1 { input x: real; input v: real[2]; output s, t, u: controller;
            step { simplex s { switch when x > 5 and at(v, 7) + 1 > 2; advanced { } baseline { } }
                   simplex t { switch when armed(x, false); advanced { } baseline { } }
                   simplex u { switch when x * 3 > 9 and small(x) > 0; advanced { } baseline { } } } }
            system S = A { input x: real; input v: real[2]; }''')
        rows = self.rows(spec, 'x,v[0],v[1]\n2.9999999999999987,0,0\n6,0,0\nnan,0,0\n')
        self.assertEqual([(row['s'], row['t'], row['u']) for row in rows], [('AC', 'AC', 'AC'), ('BC', 'AC', 'BC'), ('BC', 'BC', 'BC')])
        self.assertEqual(rows[0]['violations'], '')

    def test_functions_that_double_their_arguments_do_not_hang_the_build(self):
        functions = 'fun f0(n: int, x: real): bool = n > 0 and x * 3 > 1;' + ''.join(
            f'fun f{i}(n: int, x: real): bool = f{i - 1}(max(n, n), x + x);' for i in range(1, 60))
        self.succeed(CBSA, 'build', '--unproved', '-o', self.folder, self.spec(functions + '''
            component A every 1 { input n: int; input x: real; output s: controller; step { simplex s { switch when f59(n, x); advanced { } baseline { } } } }
            system S = A { input n: int; input x: real; }'''))


if __name__ == '__main__':
    unittest.main()
