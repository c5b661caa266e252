"""The runtime and generated code on a Cortex-M, with no operating system."""
import re
import unittest

from studies import SPECS
from support import CBSA, SOURCE, STRICT, Case, unsanitized_only

MAKE = ['make', '--silent', '--no-print-directory', '-C', SOURCE / 'examples/baremetal', f'CBSA={CBSA}',
        'CBSA_FLAGS=--unproved', f'EXTRA=-fno-builtin {SOURCE}/tests/examples/same_maths.c']
PROCESSORS = (['-mcpu=cortex-m0'], ['-mcpu=cortex-m7', '-mfloat-abi=hard', '-mfpu=fpv5-d16'])


@unsanitized_only
class BareMetal(Case):
    def test_the_firmware_decides_as_the_host_does(self):
        board, host = (self.succeed(*MAKE, f'OUT={self.folder}', goal, input='') for goal in ('run', 'run-host'))
        self.assertNotRegex(board.stderr + host.stderr, r'\.[ch]:\d+:\d+: warning')
        self.assertEqual(board.stdout, host.stdout)
        ends = re.findall(r'targets (\d+), violations (\d+), collisions (\d+)', board.stdout)
        self.assertEqual([end[1:] for end in ends], [('0', '0')] * 2)
        self.assertEqual(ends[0][0], '2')
        for cause in ("'switch when' holds", 'a leader', "'require'", 'a call failed', 'NaN', 'out of range', 'in doubt'):
            self.assertIn(cause, board.stdout)

    def test_the_runtime_and_generated_code_are_freestanding(self):
        for name in ('quickbot', 'mission', 'pendulum', 'cruise', 'drone'):
            self.succeed(CBSA, 'build', SPECS[name], '-o', self.folder, '--unproved', '--runtime')
        # Only the compiler's own headers are in reach, and a <math.h> for maths.c.
        own = [f'-isystem{self.succeed("arm-none-eabi-gcc", f"-print-file-name={name}").stdout.strip()}'
               for name in ('include', 'include-fixed')]
        unary, binary = {'sqrt', 'sin', 'cos', 'exp', 'log', 'tan', 'atan', 'tanh'}, {'pow', 'atan2'}
        self.write('libm/math.h', ''.join(f'double {name}(double x);\n' for name in unary) +
                   ''.join(f'double {name}(double x, double y);\n' for name in binary))
        headers = ''.join(path.read_text() for path in self.folder.glob('*.h'))
        callbacks = set(re.findall(r'(\w+)\(void \*user', headers))
        for processor in PROCESSORS:
            with self.subTest(processor[0]):
                whole = self.folder / 'whole.o'
                self.succeed('arm-none-eabi-gcc', *processor, '-mthumb', '-std=c99', '-Os', *STRICT, '-ffreestanding',
                             '-nostdinc', *own, f'-I{self.folder}', f'-I{self.folder}/libm', '-r', '-nostdlib',
                             *sorted(self.folder.glob('**/*.c')), '-o', whole)
                symbols = [line.split()[-2:] for line in self.succeed('arm-none-eabi-nm', whole).stdout.splitlines()]
                self.assertIn(['T', 'Drone_tick'], symbols)
                self.assertEqual([name for kind, name in symbols if kind in 'bBdDC'], [], 'writable globals')
                needed = {name for kind, name in symbols if kind == 'U' and not name.startswith(('__aeabi_', '__gnu_'))}
                self.assertEqual(needed - callbacks - {'memcpy', 'memset'} - unary - binary, set())


if __name__ == '__main__':
    unittest.main()
