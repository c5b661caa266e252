"""`cbsa run`: what it makes of numbers at the edge, and of traces as people save them."""
import csv
import io
import unittest

from support import CBSA, Case, call

GUARDED = '''record P {{ a, b: real; }} fun sum(a: real, b: real): real = a + b; fun pair(a: real, b: real): P = P(a + b, b);
component C every 1 {{ input x, y: real; input n: int; output c: controller; step {{
    let total = x + y; let over = total > 1; let both = pair(x, y);
    simplex c {{ switch when {}; advanced {{ }} baseline {{ }} }} }} }}
system S = C {{ input x, y: real; input n: int; }}'''


class Replay(Case):
    def rows(self, spec, trace):
        result = call(CBSA, 'run', self.spec(spec), '--trace', self.write('trace.csv', trace))
        rows = list(csv.DictReader(io.StringIO(result.stdout)))
        self.assertEqual(result.returncode, any(row['violations'] for row in rows), result.stderr)
        return rows

    def column(self, name, spec, trace):
        return [row[name] for row in self.rows(spec, trace)]


class Rounding(Replay):
    def test_doubt_runs_the_baseline_through_let_and_fun(self):
        # 1 + 1e-17 rounds to 1; 0.5 + 0.5 is exact; a NaN compares false.
        trace = 'x,y,n\n1,1e-17,0\n0.5,0.5,0\n0.9,0.0999999,0\nnan,0,0\n-inf,0,0\n'
        for condition in ('x + y > 1', 'total > 1', 'over', 'sum(x, y) > 1', 'both.a > 1', '[total, 0][n] > 1', '(if over then 1 else 0) == 1'):
            with self.subTest(condition):
                self.assertEqual(self.column('c', GUARDED.format(condition), trace), ['BC', 'AC', 'AC', 'BC', 'BC'])

    def test_a_fault_runs_the_baseline(self):
        for condition, row in [('1 / x > 5', '0,0,0'), ('n + 1 < 0', '0,0,9223372036854775807'), ('[x, y][n] > 5', '0,0,2'), ('x * x < 0', '1e200,0,0')]:
            self.assertEqual(self.column('c', GUARDED.format(condition), f'x,y,n\n{row}\n1,1,1\n'), ['BC', 'AC'], condition)

    def test_doubt_that_cannot_change_the_answer_does_not(self):
        self.assertEqual(self.column('c', GUARDED.format('n > 0 and x + y > 1 or over and n > 0'), 'x,y,n\n1,1e-17,0\n'), ['AC'])

    def test_doubt_is_remembered(self):
        self.assertEqual(self.column('c', GUARDED.format('once(x + y > 1, 1)'), 'x,y,n\n1,1e-17,0\n0,0,0\n0,0,0\nnan,0,0\n0,0,0\n0,0,0\n'),
                         ['BC', 'BC', 'AC', 'BC', 'BC', 'AC'])

    def test_monitors_report_what_is_surely_false_or_not_finite(self):
        spec = '''system S { input x, y: real; input z: real in [0, 0.8]; input on: bool; assume sum: x + y <= 0.3;
            assume both: x + y <= 0.3 and z < 0.8; assume drift: first or x + y - pre(x + y) <= 0; assume guarded: on implies x == x; }'''
        self.assertEqual(self.column('violations', spec, 'x,y,z,on\n0.1,0.2,0,0\n0.1,0.2,0.8,0\n0.1,0.2000001,0.8000000000000002,0\nnan,0,0,0\nnan,0,0,1\n'),
                         ['', 'S.both', 'S.z.range S.sum S.both S.drift', 'S.sum S.both S.drift', 'S.sum S.both S.drift S.guarded'])

    def test_large_ints_are_compared_exactly(self):
        self.assertEqual(self.column('violations', 'system S { input t: int; assume a: first or t == pre(t) + 1; }',
                                     't\n1700000000000000000\n1700000000000000001\n1700000000000000003\n'), ['', '', 'S.a'])


class Sources(Replay):
    def test_ghosts_are_monitored_only_with_a_column_and_decide_nothing(self):
        spec = '''component C every 1 { ghost input d: real in [0, 9]; output c: controller; assume far: d > 1;
            step { simplex c { switch when false; advanced { } baseline { } } } } system S = C { ghost input d: real; }'''
        self.assertEqual(self.rows(spec, 'other\n1\n'), [{'tick': '0', 'c': 'AC', 'violations': ''}])
        self.assertEqual(self.rows(spec, 'd\n-1\n'), [{'tick': '0', 'd': '-1.0', 'c': 'AC', 'violations': 'S.C.d.range S.C.far'}])

    def test_trusted_calls_and_extern_functions(self):
        spec = '''extern fun f(a: int): int ensures result > a; component C every 1 { output y, z: int;
            step { trusted g() -> (y) ensures e: y > 0; z := f(y); } } system S = C { }'''
        rows = self.rows(spec, 'y,C.g.fault,C.f\n1,,2\n,true,1\n0,false,5\n')
        self.assertEqual([(row['y'], row['z'], row['violations']) for row in rows], [('1', '2', ''), ('1', '1', 'S.C.g S.C.f'), ('0', '5', 'S.C.e')])


class Forms(Replay):
    SPEC = 'enum Mode { Up, Down } system S { input alt: real; input n: int; input on: bool; input mode: Mode; assume a: alt < 10; }'
    CLEAN = 'alt,n,on,mode\n1.5,3,true,Up\n12.25,-4,false,Down\n'

    def test_each_form_reads_as_the_clean_one(self):
        clean = self.CLEAN
        forms = [clean.encode('utf-8-sig'), clean.encode('utf-16'), clean.encode('utf-16-be'), clean.replace('\n', '\r\n'), clean.replace('\n', '\r'),
                 clean.replace('\n', ',é\n').encode('latin-1'), clean.replace(',', '\t'), clean.replace(',', ';').replace('.', ','),
                 clean.replace(',', ' , '), '"alt","n",on,mode,note\n"1.5",3,true,Up,"a,\nb"\n12.25,-4,false,"Down",\n', clean.rstrip(),
                 'ALT,N,On,MODE\n1.5e0,3.0,TRUE,up\n+12.25,-4,0,DOWN\n', 'Flight 7, alt log\n\n' + clean.replace('Up\n', 'Up\n\n# pause\n,,,\n'), '# ' + clean]
        expected = self.rows(self.SPEC, clean)
        self.assertEqual([row['alt'] for row in expected], ['1.5', '12.25'])
        for form in forms:
            self.assertEqual(self.rows(self.SPEC, form), expected, form)
        piped = self.succeed(CBSA, 'run', self.spec(self.SPEC), '--trace', '-', input=clean, status=1)
        self.assertEqual(list(csv.DictReader(io.StringIO(piped.stdout))), expected)

    def test_what_is_wrong_or_ambiguous_is_located_and_prints_no_row(self):
        for old, new, message in [('alt,', 'alti,', "1:1: error: the trace has no column 'alt'; did you mean 'alti'?"),
                                  ('12.25', 'high', "3:1: error: 'alt' needs a number, not 'high'"), ('-4', '', "3:2: error: 'n' is empty"),
                                  ('-4', '4.5', '3:2: error:'), ('false', '2', '3:3: error:'), ('Down', 'Left', 'Up or Down'),
                                  ('12.25', '12,25', '3:5: error: this row has 5 fields'), (',Down', '', '3:4: error: this row has 3'),
                                  ('1.5', '"1,500"', 'thousands separator'), ('12.25', '"12,25"', 'line 2 has a decimal point'),
                                  ('mode\n', 'mode,alt\n', "columns 1 and 5 could both be 'alt'"), ('Down', '"Down', 'never closed'),
                                  ('12.25', '#SPILL!', '3:1: error: this could be a row or a comment'), ('Up', '"Up', '2:4: error: this quotation mark takes in line 3'),
                                  ('12.25', '//srv/a', "put a space after '//' for a comment"),
                                  ('12.25', '#N/A', "3:1: error: 'alt' needs a number, not '#N/A'"), ('Down', 'D' * 70000, '3:4: error: a field has at most'),
                                  ('Down', 'Do\0wn', 'not a text file'), (self.CLEAN, '', 'the trace is empty')]:
            result = self.succeed(CBSA, 'run', self.spec(self.SPEC), '--trace', self.write('t.csv', self.CLEAN.replace(old, new)), status=2)
            self.assertIn(message, result.stderr)
            self.assertEqual(result.stdout, '')


if __name__ == '__main__':
    unittest.main()
