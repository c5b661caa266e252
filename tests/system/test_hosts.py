"""Isolation and the loop in hosts as people write them, with glibc and with musl. The scenes are in posix/hosts.c."""
import tempfile
import unittest
from pathlib import Path

from support import CBSA, INCLUDE, SOURCE, STRICT, Case, call, unsanitized_only

HERE = SOURCE / 'tests/system/posix'


@unsanitized_only
class Glibc(Case):
    COMPILER = ['gcc', '-fopenmp']

    @classmethod
    def setUpClass(cls):
        folder = tempfile.TemporaryDirectory()
        cls.addClassCleanup(folder.cleanup)
        cls.program = Path(folder.name) / 'hosts'
        for command in ([CBSA, 'build', HERE / 'guard.cbsa', '-o', '.'],
                        [*cls.COMPILER, '-std=c99', '-O1', *STRICT, INCLUDE, '-I.', HERE / 'hosts.c', 'Guard.c',
                         *(SOURCE / 'runtime').glob('**/*.c'), '-lm', '-pthread', '-o', cls.program]):
            result = call(*command, cwd=folder.name)
            assert result.returncode == 0, result.stderr

    def scene(self, name):
        lines = self.succeed(self.program, name, cwd=self.folder, timeout=100).stdout.splitlines()
        if 'not permitted' in lines:
            self.skipTest('this user may not lock memory or use SCHED_FIFO')
        return lines

    def test_a_controller_logs_to_a_file_of_the_hosts_and_reaches_no_pipe(self):
        self.assertEqual(self.scene('log'), ['50 of 50'])
        self.assertEqual((self.folder / 'log.txt').read_text().splitlines(),
                         [*(f'step {n}' for n in range(1, 51)), 'from the host'])
        self.assertEqual((self.folder / 'own.txt').read_text(), '')

    def test_a_slow_first_call_is_let_finish(self):
        self.assertEqual(self.scene('cold'), ['in the end', 'in the end', 'at once'])

    def test_a_warm_up_runs_in_each_new_process(self):
        self.assertEqual(self.scene('warm'), ['at once', 'in the end', 'at once'])
        self.assertEqual(self.scene('slow-warm-up'), ['timed out'])
        self.assertEqual(self.scene('failing-warm-up'), ['cancelled'])

    def test_a_host_with_threads(self):
        for scene in ('reader', 'openmp'):
            self.assertEqual(self.scene(scene), ['50 of 50'], scene)

    def test_a_controller_has_no_real_time_priority(self):
        self.assertEqual(self.scene('priority'), ['50 of 50'])

    def test_a_late_answer_is_not_taken(self):
        self.assertEqual(self.scene('overslept'), ['at once', 'refused', 'at once'])

    def test_a_warden_is_replaced_or_woken(self):
        for scene in ('killed-warden', 'stopped-warden'):
            self.assertNotIn('never', self.scene(scene), scene)

    def test_the_loop_leaves_the_hosts_locks(self):
        for scene in ('all-locked', 'one-lock'):
            self.assertEqual(self.scene(scene), ['fifo', 'locked'], scene)


class Musl(Glibc):
    COMPILER = ['musl-gcc']


if __name__ == '__main__':
    unittest.main()
