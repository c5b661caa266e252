"""`pre(e, n)`, windows with two ends, and funs that look back. tests/random holds them to their definitions."""
import csv
import re
import unittest

from replaying import within
from support import CBSA, INCLUDE, LINK, STRICT, Case, call

FUNS = '''fun rose(p: bool): bool = p and not pre(p);
fun held(p: bool, time: real): bool = historically(p, time);
fun slope(x: real in [-5, 5], n: int): real in [-1, 1] = (x - pre(x, n)) / real(n);
'''


class Delays(Case):
    def replay(self, members, rows):
        """The ids broken in each tick, which must be the same in `cbsa run` and in C."""
        spec = self.spec(f'{FUNS} system S {{ input x, y: real; {members} }}')
        trace = self.write('trace.csv', 'x,y\n' + ''.join(f'{x},{y}\n' for x, y in rows))
        self.succeed(CBSA, 'build', spec, '-o', self.folder, '--unproved', '--harness')
        self.succeed('gcc', '-std=c99', *STRICT, INCLUDE, 'S.c', 'S_harness.c', *LINK, '-o', 'program', cwd=self.folder)
        printed = call(CBSA, 'run', spec, '--trace', trace).stdout
        self.assertEqual(call(self.folder / 'program', input=trace.read_text()).stdout, printed)
        return [row['violations'].split() for row in csv.DictReader(printed.splitlines())]

    def ticks(self, broken, name):
        return [tick for tick, names in enumerate(broken) if f'S.{name}' in names]

    def test_long_delays_and_windows(self):
        rows = [(int(tick == 5), int(tick not in (700, 1800))) for tick in range(2100)]
        broken = self.replay('''assume delay: pre(x, 1 s) == 0; assume window: not once(x > 0, 1000, 1002);
                                assume steady: historically(y > 0, 300, 301);
                                assume after: not since(y > 0, x > 0, 690, 2000);''', rows)
        self.assertEqual(self.ticks(broken, 'delay'), [1005])
        self.assertEqual(self.ticks(broken, 'window'), [1005, 1006, 1007])
        self.assertEqual(self.ticks(broken, 'steady'), [1000, 1001])
        self.assertEqual(self.ticks(broken, 'after'), list(range(695, 700)))

    def test_each_call_has_its_own_memory(self):
        broken = self.replay('''assume a: not rose(x > 0); assume b: not rose(y > 0); assume c: not held(x > 0, 2 ms);
                                assume each: forall i in 0..1: not rose([x, y][i] > 1);''',
                             [(0, 0), (1, 0), (1, 1), (1, 2), (0, 2)])
        self.assertEqual([self.ticks(broken, name) for name in ('a', 'b', 'c', 'each')], [[1], [2], [3], [3]])

    def test_a_nan_is_reported_when_the_delay_gives_it_out(self):
        broken = self.replay('''assume a: pre(x, 20) <= 1; assume b: not once(x > 1, 20, 20);
                                assume c: not (pre(x, 20) > 1); assume d: not (pre([y, x], 20)[1] > 1);''',
                             [('nan' if tick == 2 else 0, 0) for tick in range(30)])
        self.assertEqual([self.ticks(broken, name) for name in 'abcd'], [[22]] * 4)

    def test_rows_that_no_tick_reads_leave_no_mark_on_a_long_delay(self):
        spec = self.spec('''component Late every 1 { input x: int; output y: int; step { y := pre(x, 20); } }
            component Slow every 3 { input x: int; output z: int; step { z := pre(x, 9); } }
            system S = Late || Slow { input x: int; assume a: x >= 0 or pre(x, 30) != 50; }''')
        trace = self.write('trace.csv', 't (us),x\n0,-1\n' + ''.join(
            f'{1000 * tick},{tick}\n{1000 * tick + 300},-1\n{1000 * tick + 600},-2\n' for tick in range(100)))
        result = self.succeed(CBSA, 'run', spec, '--trace', trace, '--time', 't')
        self.assertEqual([(int(row['y']), int(row['z'])) for row in csv.DictReader(result.stdout.splitlines())],
                         [(max(0, tick - 20), max(0, tick // 3 * 3 - 27)) for tick in range(100)])
        self.assertRegex(result.stderr, r'\A.*S.a would be broken by 2 rows .* the first is line 241\n\Z')

    def test_neither_code_nor_loops_grow(self):
        shapes = []
        for n in 20, 2000:
            spec = self.spec(f'''record P {{ x: real; v: real[2]; }} fun span(p: P): real = p.v[1] - p.v[0];
                component C every 1 {{ input y: real; output u, w: real; state who: controller;
                    guarantee g: pre(w, {n}) <= w / pre(1 / y, {n});
                    step {{ let old = pre(y, {n}) * 0.1; w := old + pre(w, {n});
                        simplex who {{ switch when old > pre(y, {n + 1}) or once(y * 0.1 > 1, {n}, {n + 5});
                            advanced {{ untrusted pick(y) -> (u); }} baseline {{ u := 0; }} }} }} }}
                system S = C {{ input x: real[3]; input y: real; input p: bool; input r: P; input i: int;
                    assume a: pre(x, {n})[1] < x[0] or since(p, x[0] * 0.1 > 1, {n}, {2 * n});
                    assume b: forall k in 0..2: pre(x[k], {n}) < pre(x, {n})[i];
                    assume c: span(pre(r, {n})) < pre(r.x, {n}) and once(pre(y, {n}) > 0, 3); }}''')
            self.succeed(CBSA, 'build', spec, '-o', self.folder, '--unproved')
            code = (self.folder / 'S.c').read_text()
            shapes.append((code.count(';'), re.findall(r'\b(?:for|while) \(.*', code)))
        self.assertEqual(*shapes)
        self.succeed('gcc', '-std=c99', *STRICT, INCLUDE, '-fsyntax-only', 'S.c', cwd=self.folder)

    def test_the_longest_delays_run_in_little_memory(self):
        spec = self.spec('system S { input x, y: real; assume a: pre(x, 100000) == pre(y, 100000) + 1; }')
        result = self.succeed(CBSA, 'run', spec, '--trace', self.write('trace.csv', 'x,y\n1,0\n'), '--summary',
                              status=1, preexec_fn=within(32))
        self.assertIn('S.a,1,0', result.stdout)

    def test_a_recording_starts_with_what_a_long_delay_holds(self):
        ring = ','.join(f'@past.ring9_n[{i}]' for i in range(11))
        header = f'n,@tick,@start.n,@past.first,@past.pre_n,@past.next9_n,@past.oldest9_n,{ring}\n'
        trace = self.write('trace.csv', header + '0,50,0,false,0,0,1,0,0,7,0,0,0,0,0,0,0,0\n' + f'0{"," * 17}\n' * 2)
        result = self.succeed(CBSA, 'run', self.spec('system S { input n: int; assume a: pre(n, 9) != 7; }'),
                              '--trace', trace, '--summary', status=1)
        self.assertIn('S.a,1,51', result.stdout)

    def test_proofs_of_a_delay(self):
        found = self.verdicts('''component C every 1 { output n: int; step { n := n + 1; }
            guarantee lags: n - pre(n, 12) <= 12; guarantee less: n - pre(n, 12) < 12; }''')
        self.assertEqual(found, {'C.lags': 'proved', 'C.less': 11})

    def test_proofs_of_windows_and_funs(self):
        found = self.verdicts(FUNS + '''component C every 1 { input p: bool; output n: int; output a, b: bool;
            guarantee follows: b implies once(p, 1, 3); guarantee later: b implies once(p, 2, 3);
            guarantee edge: not (rose(p) and pre(rose(p))); guarantee steep: slope(real(min(n, 6)), 2) < 9;
            step { n := n + 1; b := a; a := p; } }''')
        self.assertEqual([found[f'C.{name}'] for name in ('follows', 'later', 'edge')], ['proved', 1, 'proved'])
        self.assertEqual([found['C.slope.x.range'], found['C.slope.result.range']], [5, 'proved'])

    def test_errors(self):
        for step, message in [('y := once(p, 3, 2);', 'window is empty'), ('y := since(p, p, 2);', 'both its ends'),
                              ('y := pre(p, -1);', 'negative'), ('y := pre(p, 100001);', 'at most 100000'),
                              ('y := pre(v, 50000)[0];', '3 values for 50000 instants'),
                              ('y := held(p, x);', "'x' must be a constant"),
                              ('y := held(p, 0.5 ms);', 'whole number'),
                              ('let q = p; y := rose(q);', "'q' is a 'let'")]:
            spec = self.spec(FUNS + f'''component C every 1 {{ input p: bool; input x: real; input v: bool[3];
                output y: bool; step {{ {step} }} }}''')
            result = self.succeed(CBSA, 'check', spec, status=2)
            self.assertRegex(result.stderr, r'spec.cbsa:\d+:\d+: error')
            self.assertIn(message, result.stderr)

    def test_calls_that_multiply_are_refused(self):
        funs = 'fun f0(p: bool): bool = pre(p);' + ''.join(
            f'fun f{i + 1}(p: bool): bool = f{i}(p) or f{i}(not p);' for i in range(40))
        spec = self.spec(funs + 'system S { input p: bool; assume a: f40(p); }')
        result = self.succeed(CBSA, 'check', spec, status=2)
        self.assertIn('more than', result.stderr)


if __name__ == '__main__':
    unittest.main()
