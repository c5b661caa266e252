"""`cbsa run` on logs that were not made for it: --map, --time, --summary and --vcd."""
import csv
import io
import os
import random
import shutil
import unittest

from support import CBSA, CONFORMANCE, FAULTS, Case, call

SPEC = 'tick 100 ms; system S { input x: real; input n: int; assume low: x < 10; assume up: n >= pre(n); }'


class Log(Case):
    def replay(self, trace, *options, spec=SPEC, status=0):
        return self.succeed(CBSA, 'run', self.spec(spec), '--trace', self.write('t.csv', trace), *options, status=status)

    def values(self, trace, *options, **more):
        return [' '.join(row[1:-1]) for row in csv.reader(io.StringIO(self.replay(trace, *options, **more).stdout))][1:]

    def refusal(self, trace, *options):
        result = self.replay(trace, *options, status=2)
        self.assertEqual(result.stdout, '')
        return result.stderr


class Renames(Log):
    def test_a_named_column_comes_before_the_variables_own(self):
        self.assertEqual(self.values('x,n,alt (m),a=b\n1,2,3,4\n', '--map', 'x=alt (m)', '--map', 'n=a=b'), ['3.0 4'])
        self.assertEqual(self.values('x,n\n1,2\n', '--map', 'x=n', '--map', 'n=x'), ['2.0 1'])

    def test_a_name_matches_in_any_encoding(self):
        for encoding in ('utf-8', 'latin-1', 'utf-16'):
            self.assertEqual(self.values('Höhe,quantità\n1,2\n'.encode(encoding), '--map', 'x=Höhe', '--map', 'n=quantità'), ['1.0 2'])

    def test_records_and_arrays_are_renamed_whole(self):
        spec = 'record P { x, y: int; } system S { input p: P; input q: int[2]; input pp: int; }'
        self.assertEqual(self.values('pose.x,east,r[0],r[1],pp\n1,2,3,4,5\n', '--map', 'p.y=east', '--map', 'p=pose', '--map', 'q=r', spec=spec),
                         ['1 2 3 4 5'])

    def test_slips(self):
        for words, message in [(['x'], 'VARIABLE=COLUMN, not'), (['xx=a'], "no variable 'xx'"), (['x=a', 'x=b'], 'two columns'),
                               (['x=alti'], "1:1: error: the trace has no column 'alti', which --map names; did you mean 'alt'?")]:
            self.assertIn(message, self.refusal('x,n,alt\n1,2,3\n', *(f'--map={word}' for word in words)))


class Sampling(Log):
    MS = ('--time', 't', '--time-unit', 'ms')

    def test_random_logs_against_a_search(self):
        for seed in range(10):
            chance = random.Random(seed)
            times = sorted(chance.randrange(-10, 100) * 20 for _ in range(30))
            expected = [f'0.0 {max(i for i, time in enumerate(times) if time <= now)}' for now in range(times[0], times[-1] + 1, 100)]
            self.assertEqual(self.values('t,x,n\n' + ''.join(f'{time},0,{i}\n' for i, time in enumerate(times)), *self.MS), expected)

    def test_ros_nanoseconds_are_exact(self):
        trace = '%time,field.x,n\n1700000000000000001,1,0\n1700000000100000002,2,0\n1700000000200000001,3,0\n'
        self.assertEqual(self.values(trace, '--time', '%time', '--time-unit', 'ns', '--map', 'x=field.x'), ['1.0 0', '1.0 0', '3.0 0'])

    def test_units_and_noise_in_a_float(self):
        for unit, times in [('s', ('0', '0.30000000000000004')), ('us', ('5', '300005')), ('s', ('1e9', '1000000000.3'))]:
            self.assertEqual(self.values('t,x,n\n{},1,0\n{},2,0\n'.format(*times), '--time', 't', '--time-unit', unit), ['1.0 0'] * 3 + ['2.0 0'])

    def test_an_empty_field_holds_its_value(self):
        trace = 't,x,n\n0,1,\n30,,5\n60,2,\n130,,6\n230,,\n'
        self.assertEqual(self.values(trace, *self.MS), ['1.0 5', '2.0 6', '2.0 6'])
        self.assertIn("tick 0 is line 3 of", self.replay(trace, *self.MS).stderr)

    def test_a_unit_that_is_too_small_gets_a_warning(self):
        for rows, ticks in [(100, '1 tick,'), (30000, '3 ticks')]:
            trace = 't,x,n\n' + ''.join(f'{i / 100},0,0\n' for i in range(rows))
            self.assertRegex(self.replay(trace, *self.MS).stderr, f'warning: {rows} rows .* only {ticks}.* is --time-unit right')
            self.assertEqual(self.replay(trace, '--time', 't', '--time-unit', 's').stderr, '')

    def test_slips(self):
        for trace, message in [('t,x,n\n5,0,0\n4,0,0\n', '3:1: error: the time \'4\' is earlier'), ('t,x,n\n0,0,0\n1e12,0,0\n', '3:1: error: the time \'1e12\' is 1'),
                               ('t,x,n\n1e30,0,0\n', '292 years'), ('t,x,n\nnan,0,0\n', "2:1: error: 't' needs a number"),
                               ('t,x,n\n0,0,0\n10,oops,0\n20,,0\n100,,0\n', "3:2: error: 'x' needs a number"),
                               ('t,x,n\n0,,0\n', "'x' is empty in every row"), ('time,x,n\n0,0,0\n', "no column 't', which --time names")]:
            self.assertIn(message, self.refusal(trace, *self.MS))
        self.assertIn('has no unit; give --time-unit', self.refusal('t,x,n\n0,0,0\n', '--time', 't'))
        self.assertIn('go together', self.refusal('t,x,n\n', '--time-unit', 's'))
        self.assertIn("not 'min'", self.refusal('t,x,n\n', '--time', 't', '--time-unit', 'min'))


class Outputs(Log):
    def test_waveforms_write_over_no_input(self):
        inputs = {self.write('a.cbsa', 'import "b.cbsa";\nsystem S { input x: int; }'): 'spec', self.write('b.cbsa', 'tick 1 ms;'): 'spec',
                  self.write('t.csv', 'x\n1\n'): 'trace'}
        for path, kind in inputs.items():
            before = path.read_text()
            with open(self.folder / 't.csv') as trace:
                result = self.succeed(CBSA, 'run', self.folder / 'a.cbsa', '--trace', '-', '--vcd', path, stdin=trace, status=2)
            self.assertIn(f'would write over the {kind}', result.stderr)
            self.assertEqual(path.read_text(), before)

    TRACE = 'x,n\n1,0\n11,0\n11,-2\nnan,-2\n1.5,5\n'

    def test_summary(self):
        self.assertEqual(self.replay(self.TRACE, '--summary', status=1).stdout, 'clause,violations,first_tick\nS.low,3,1\nS.up,1,2\n')

    def test_a_clause_that_was_not_monitored_is_not_called_clean(self):
        spec = 'system S { input n: int; ghost input d: real; assume far: d > 0; assume small: n * n < 5; }'
        self.assertEqual(self.replay('n\n1\n', '--summary', spec=spec).stdout.split()[1:], ['S.far,unmonitored,', 'S.small,0,'])
        self.assertEqual(self.replay('n,d\n1,1\n', '--summary', spec=spec).stdout.split()[1:], ['S.far,0,', 'S.small,0,'])
        self.assertIn('nothing was checked', self.replay('n\n', spec=spec).stderr)

    def test_waveforms(self):
        self.replay(self.TRACE, '--vcd', self.folder / 'w.vcd', status=1)
        head, body = (self.folder / 'w.vcd').read_text().split('$enddefinitions $end\n')
        self.assertIn('$timescale 1 ms $end', head)
        names = {words[3]: words[4] for words in map(str.split, head.splitlines()) if words[0] == '$var'}
        changes = {name: [] for name in names.values()}
        for line in body.splitlines():
            if line[0] == '#':
                now = int(line[1:])
            else:
                value, code = line.split() if ' ' in line else (line[0], line[1:])
                changes[names[code]].append((now, value))
        self.assertEqual(now, 500)
        self.assertEqual(changes, {'x': [(0, 'r1.0'), (100, 'r11.0'), (300, 'rnan'), (400, 'r1.5')],
                                   'n': [(0, 'b0'), (200, 'b' + '1' * 63 + '0'), (400, 'b101')],
                                   'S.low': [(0, '0'), (100, '1'), (400, '0')], 'S.up': [(0, '0'), (200, '1'), (300, '0')]})

    def test_a_bad_row_leaves_the_old_waveforms(self):
        old = self.write('w.vcd', 'old')
        self.refusal(self.TRACE + 'x,1\n', '--vcd', old)
        self.assertIn('write over the trace', self.refusal(self.TRACE, '--vcd', self.folder / 't.csv'))
        self.assertEqual(old.read_text(), 'old')
        self.assertEqual(sorted(os.listdir(self.folder)), ['spec.cbsa', 't.csv', 'w.vcd'])

    def test_reals_are_read_and_written_as_the_c_library_would(self):
        chance = random.Random(1)
        texts = [f'{chance.uniform(-1, 1) * 10 ** chance.randint(-6, 17):.{chance.randint(0, 17)}f}' for _ in range(20000)]
        texts += ['-0.0', '0', '0.0001', '0.00009', '99999999999999.9', '999999999999999', '1e15', '.5', '5.']

        def written(value):
            text = next(text for text in (f'{value:.{digits}g}' for digits in (15, 16, 17)) if float(text) == value)
            return text if '.' in text or 'e' in text else text + '.0'
        found = self.values('x\n' + '\n'.join(texts), spec='system S { input x: real; }')
        self.assertEqual(len(found), len(texts))
        for text, shown in zip(texts, found):
            self.assertEqual(shown, written(float(text)), text)

    @unittest.skipUnless(shutil.which('localedef'), 'needs localedef')
    def test_a_locale_with_a_decimal_comma_changes_nothing(self):
        charmap = self.write('ascii', '<code_set_name> ANSI_X3.4-1968\n<escape_char> /\nCHARMAP\n' +
                             ''.join(f'<U{i:04X}> /x{i:02x}\n' for i in range(128)) + 'END CHARMAP\n')
        numeric = self.write('numeric', 'LC_NUMERIC\ndecimal_point ","\nthousands_sep "."\ngrouping 3\nEND LC_NUMERIC\n')
        call('localedef', '-c', '-f', charmap, '-i', numeric, self.folder / 'comma')
        comma = {**os.environ, 'LOCPATH': str(self.folder), 'LC_ALL': '', 'LC_NUMERIC': 'comma'}
        self.assertEqual(call('bash', '-c', 'printf %.1f 1', env=comma).stdout, '1,0')
        outputs = []
        for environment in (os.environ, comma):
            rows = call(CBSA, 'run', self.spec(SPEC), '--trace', self.write('t.csv', 'x,n\n1.25e-7,1000\n1234.5,1000\n'), env=environment)
            self.succeed(CBSA, 'build', CONFORMANCE / 'quickbot.cbsa', '--unproved', '--timeout', '9.5', '-o', self.folder, env=environment)
            outputs.append((rows.stdout, (self.folder / 'Quickbot.c').read_text(), (self.folder / 'Quickbot.h').read_text()))
        self.assertIn('0,1.25e-07,1000,\n1,1234.5,1000,S.low', outputs[1][0])
        self.assertEqual(outputs[0], outputs[1])


class Headers(Log):
    def test_neither_a_row_nor_a_later_header_is_taken(self):
        for trace, options in (('late_header.csv', []), ('by_number.csv', ['--map', 'x=2'])):
            result = self.succeed(CBSA, 'run', FAULTS / 'low.cbsa', '--trace', FAULTS / trace, *options, status=2)
            self.assertIn(f'{trace}:1:1: error: the trace has no column', result.stderr)
        self.assertIn('no column', self.refusal('mode,n\nIdle,1\nWork,2\n7,3\n', '--map', 'x=Work'))
        self.assertEqual(self.values('0,1\n2,3\n', '--map', 'x=0', '--map', 'n=1'), ['2.0 3'])

    def test_a_comment_is_the_header_only_where_there_is_no_other(self):
        self.assertEqual(self.values('# x, n in metres\nn,x\n1,2\n'), ['2.0 1'])
        self.assertEqual(self.values('# x, n\nn,x\n1,2\n'), ['2.0 1'])
        self.assertEqual(self.values('# x, n in metres\n# n,x\n1,2\n'), ['2.0 1'])
        for trace in ('t,alt\n# x, n\n1,2\n', '# x, n\nt,alt\n1,2\n'):
            self.assertIn("no column 'x'", self.refusal(trace))
        self.assertIn('may be only a comment', self.replay('# x, n, y in metres\n1,2,3\n').stderr)
        self.assertIn('a header with other columns', self.refusal('# x,n\n1,2\n# n,x\n3,4\n'))
        self.assertEqual(self.values('# x,n\n1,2\n# x,n\n3,4\n'), ['1.0 2', '3.0 4'])

    def test_what_may_be_data_above_the_header_is_named(self):
        for above, first in (('rate,100\ngain,3\n', 1), ('a,b\n1,2\n\n', 1), ('Title\n5,6,7\n', 2), ('Idle,Work\n', 1)):
            result = self.replay(above + 'x,n\n1,2\n')
            self.assertRegex(result.stderr, f'not read; the first is line {first}')
            self.assertEqual(len(result.stdout.splitlines()), 2)
        self.assertEqual(self.replay('Flight 12,\n# 1,2\n\nx,n\n1,2\n').stderr, '')


class Silences(Log):
    def timed(self, trace, **more):
        return self.replay('t,x,n\n' + trace, '--time', 't', '--time-unit', 'ms', **more)

    def test_a_value_between_ticks_that_would_break_a_clause(self):
        result = self.timed('0,1,0\n30,50,0\n60,1,0\n100,1,0\n130,70,\n140,,1\n150,2,1\n200,2,1\n')
        self.assertRegex(result.stderr, r"\A[^\n]*S.low would be broken by 2 rows of .* the first is line 3\n\Z")
        self.assertEqual(result.stdout, 'tick,x,n,violations\n0,1.0,0,\n1,1.0,0,\n2,2.0,1,\n')

    def test_after_the_last_tick_and_at_the_time_of_another_row(self):
        self.assertIn('the first is line 4', self.timed('0,1,0\n100,1,0\n150,50,0\n').stderr)
        self.assertIn('the first is line 3', self.timed('0,1,0\n100,50,0\n100,1,0\n').stderr)

    def test_a_request_that_no_tick_sees(self):
        spec = self.spec('tick 1 s; system S { input p, q: bool; assume r: responds(p, q, 3); }')

        def warnings(rows):
            trace = self.write('pulse.csv', 't,p,q\n0,0,0\n' + rows)
            return self.succeed(CBSA, 'run', spec, '--trace', trace, '--time', 't', '--time-unit', 's').stderr
        self.assertRegex(warnings('0.5,1,0\n0.6,0,0\n9,0,0\n'), 'does not see the request in 1 row .* line 3')
        self.assertRegex(warnings('2,0,0\n2.5,1,0\n'), 'does not see the request in 1 row .* line 4')
        self.assertEqual(warnings('0.5,1,0\n0.6,1,0\n1.2,0,0\n1.7,0,1\n9,0,1\n'), '')

    def test_a_row_that_was_made_a_comment(self):
        self.assertRegex(self.replay('x,n\n1,2\n# 99,2\n# 98,2\n').stderr, r'\A[^\n]*line 3 .* looks like a row[^\n]*\n\Z')
        self.assertEqual(self.replay('x,n\n1,2\n# paused, then resumed\n').stderr, '')

    def test_nothing_is_said_of_harmless_values_or_of_what_a_tick_reports(self):
        self.assertEqual(self.timed('0,1,0\n30,5,0\n100,1,0\n').stderr, '')
        self.assertEqual(self.timed('0,1,0\n30,50,0\n100,60,0\n', status=1).stderr, '')

    def test_a_bad_value_that_no_tick_reads(self):
        self.assertIn('malformed in 1 row', self.timed('0,1,0\n30,oops,0\n100,1,0\n').stderr)

    def test_a_request_that_is_still_waiting(self):
        spec = 'system S { input x: real; input n: int; assume soon: responds(x > 0, n > 0, 5); }'
        self.assertRegex(self.replay('x,n\n0,0\n1,0\n0,0\n', spec=spec).stderr, r"'responds' at .*:2:\d+, in S, is still waiting: .* for 2 instants")
        self.assertEqual(self.replay('x,n\n1,0\n0,1\n', spec=spec).stderr, '')

    def test_each_decision_with_its_cause(self):
        trace = self.write('t.csv', 'nz,s.h,s.gam,Gcas.pilot.fault\n1,3000,0,0\n1,3000,0,0\n-1,3000,0,1\n')
        def decisions(*options):
            return call(CBSA, 'run', FAULTS / 'locked_out.cbsa', '--trace', trace, '--decisions', *options).stdout.splitlines()
        doubt, failed = 'F16.Gcas.who,BC,rounding or a fault leaves a condition in doubt,18', 'F16.Gcas.who,BC,a call failed,18'
        self.assertEqual(decisions(), ['tick,instance,controller,cause,line', f'0,{doubt}', f'1,{doubt}', f'2,{failed}'])
        self.assertEqual(decisions('--summary'), ['instance,controller,cause,line,steps,first_tick', f'{doubt},2,0', f'{failed},1,2'])


if __name__ == '__main__':
    unittest.main()
