"""cppcheck's MISRA C:2012 addon finds nothing but the deviations that docs/embedded.md justifies."""
import re
import unittest
from pathlib import Path

from studies import SPECS
from support import CBSA, SOURCE, Case, unsanitized_only

# cppcheck reads no system header, so it is told what <float.h> and <stdint.h> would say.
CPPCHECK = ['cppcheck', '--quiet', '--std=c99', '--addon=misra', '--platform=arm32-wchar_t4', '--template={id} {file}:{line}',
            '-D__GNUC__', '-DCBSA_GHOSTS', '-DFLT_RADIX=2', '-DDBL_MANT_DIG=53', '-DINT64_MAX=9223372036854775807LL',
            '-DINT64_MIN=(-9223372036854775807LL)']


def deviations():
    """Pairs of a rule and a file of the runtime, or 'generated code'."""
    rows = re.findall(r'^\| D\d+ \| ([\d.]+) [^|]*\|([^|]+)\| *[^| ][^|]+\|$', (SOURCE / 'docs/embedded.md').read_text(), re.M)
    return {(f'misra-c2012-{rule}', place.strip(' `')) for rule, places in rows for place in places.split(',')}


@unsanitized_only
class Misra(Case):
    def check(self, name, sources):
        out = self.folder / name
        self.succeed(CBSA, 'build', SPECS[name], '-o', out, '--unproved', '--runtime')
        result = self.succeed(*CPPCHECK, f'-I{out}', *sorted(out.glob(sources)))
        self.assertEqual(result.stdout, '')
        findings = {}
        for rule, path, line in re.findall(r'^(\S+) (.*):(\d+)$', result.stderr, re.M):
            place = 'generated code' if Path(path).parent == out else Path(path).name
            findings.setdefault((rule, place), f'{Path(path).name}:{line}')
        self.assertTrue(findings, f'the addon did not run: {result.stderr}')
        allowed = deviations()
        self.assertEqual({finding: first for finding, first in findings.items() if finding not in allowed}, {})

    def test_the_core_runtime(self):
        self.check('cruise', 'cbsa/*.c')

    def test_the_generated_code_of_each_example(self):
        for name in SPECS:
            with self.subTest(name):
                self.check(name, '*.c')


if __name__ == '__main__':
    unittest.main()
