"""The conformance cases, and each trace case again through its compiled C."""
import json
import unittest

from support import CBSA, CONFORMANCE, INCLUDE, LINK, STRICT, Case

CASES = json.loads((CONFORMANCE / 'cases.json').read_text())


class Conformance(Case):
    def test_every_case(self):
        result = self.succeed('python3', CONFORMANCE / 'run', CBSA, timeout=900)
        self.assertEqual(result.stdout, f'{sum(map(len, CASES.values()))} passed, 0 failed\n')

    def test_compiled_code_gives_the_rows_of_run(self):
        for case in CASES['traces']:
            spec, out = CONFORMANCE / f"{case['spec']}.cbsa", self.folder / case['spec']
            trace = self.write('trace.csv', '\n'.join(case['trace']) + '\n')
            status = int(any(not row.endswith(',') for row in case['output'][1:]))
            rows = self.succeed(CBSA, 'run', spec, '--trace', trace, status=status).stdout
            self.succeed(CBSA, 'build', spec, '-o', out, '--harness')
            for compiler in ('gcc', 'clang'):
                with self.subTest(spec=case['spec'], compiler=compiler):
                    self.succeed(compiler, '-std=c99', '-O2', *STRICT, INCLUDE, '-c', *out.glob('*.c'), cwd=out)
                    self.succeed('gcc', *out.glob('*.o'), *LINK, '-o', out / 'replay')
                    self.assertEqual(self.succeed(out / 'replay', input=trace.read_text(), status=status).stdout, rows)


if __name__ == '__main__':
    unittest.main()
