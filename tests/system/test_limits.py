"""Past a limit a spec is refused in little memory; below the limits, memory grows in step with it."""
import unittest

from oversized import PAST_A_LIMIT, SHAPES, cost
from support import CBSA, SANITIZERS, Case


class Limits(Case):
    def test_each_limit_is_a_refusal_in_little_memory(self):
        for name, words, make in PAST_A_LIMIT:
            with self.subTest(name):
                status, errors, _, megabytes = cost('check', self.spec(make()))
                self.assertEqual(status, 2, errors)
                self.assertIn(words, errors)
                if not SANITIZERS:
                    self.assertLess(megabytes, 256)

    def test_imports_count_together(self):
        for i in range(102):
            self.write(f'{i}.cbsa', f'import "{i + 1}.cbsa";' if i < 101 else '')
        self.succeed(CBSA, 'check', self.spec('import "2.cbsa";'))
        self.assertIn('nest more than 100 deep', self.succeed(CBSA, 'check', self.spec('import "1.cbsa";'), status=2).stderr)
        for name in 'ab':
            self.write(name, ' ' * (9 << 20))
        self.assertIn("'b': with it the spec is larger", self.succeed(CBSA, 'check', self.spec('import "a"; import "b";'), status=2).stderr)

    @unittest.skipIf(SANITIZERS, 'the sanitizers keep memory of their own')
    def test_ten_times_the_spec_takes_about_ten_times_the_memory(self):
        for name, make in SHAPES.items():
            with self.subTest(name):
                runs = [cost('build', self.spec(make(size)), '--unproved', '-o', self.folder) for size in (1, 100, 1000)]
                self.assertEqual([run[0] for run in runs], [0, 0, 0])
                least, small, large = (run[3] for run in runs)
                self.assertLess(large - least, 20 * (small - least + 1))

    @unittest.skipIf(SANITIZERS, 'the sanitizers keep memory of their own')
    def test_a_trace_takes_the_same_memory_at_any_length(self):
        spec = self.spec('system S { input x: real; assume a: x < 5; }')
        for options in ([], ['--time', 't', '--time-unit', 'ms', '--summary', '--vcd', self.folder / 'x.vcd']):
            short, long = (cost('run', spec, '--trace', self.write('t.csv', 't,x\n' + ''.join(f'{i},{i % 7}.5\n' for i in range(rows))), *options)
                           for rows in (20000, 400000))
            self.assertEqual((short[0], long[0]), (1, 1))
            self.assertLess(long[3], short[3] + 2)


if __name__ == '__main__':
    unittest.main()
