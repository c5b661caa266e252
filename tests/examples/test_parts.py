"""The Quickbot's sensors, judge and backtracking, one by one."""
import math
import unittest

from studies import figures
from support import BUILD, INCLUDE, LINK, SOURCE, STRICT, Case

EXAMPLES = SOURCE / 'examples'
COMPILE = ['cc', '-std=c99', '-O2', *STRICT, INCLUDE, f'-I{EXAMPLES}', f'-I{BUILD}/generated/quickbot']


class Parts(Case):
    def test_sensors_judge_and_inverse_kinematics(self):
        self.succeed(*COMPILE, '-DCBSA_GHOSTS', SOURCE / 'tests/examples/parts.c', EXAMPLES / 'quickbot/plant.c',
                     EXAMPLES / 'quickbot/backtrack.c', BUILD / 'libstudy.a', *LINK, '-o', self.folder / 'parts')
        found = figures(self.succeed(self.folder / 'parts').stdout)
        blind = math.sin(math.radians(25)) / math.sin(math.radians(45))
        ratio = found.pop('sensing ratio')
        self.assertTrue(blind <= ratio < blind + 0.01, ratio)
        self.assertLess(found.pop('inverse kinematics excess'), 1e-5)
        self.assertEqual(found, {'station in view': 1, 'station too far': 0, 'station behind a corner': 0,
                                 'corner clipped': 1, 'corner missed': 0})

    def test_the_closed_loop_needs_no_stdio_and_no_heap(self):
        sources = [EXAMPLES / f'quickbot/{name}.c' for name in ('backtrack', 'hostile', 'ordinary', 'plant', 'rover', 'world')]
        sources += [EXAMPLES / f'common/{name}.c' for name in ('geometry', 'mischief', 'random', 'scatter')]
        self.succeed(*COMPILE, '-r', '-nostdlib', *sources, '-o', self.folder / 'loop.o')
        needed = {line.split()[-1] for line in self.succeed('nm', '-u', self.folder / 'loop.o').stdout.splitlines()}
        maths = {'atan2', 'cos', 'fmax', 'fmin', 'pow', 'remainder', 'sin', 'sincos', 'sqrt'}
        self.assertIn('Quickbot_tick', needed)
        self.assertEqual({name for name in needed - maths - {'memcpy', 'memset'}
                          if not name.startswith(('cbsa_', 'Quickbot_', '__stack_chk', '_GLOBAL_'))}, set())


if __name__ == '__main__':
    unittest.main()
