"""Isolated controllers, the periodic loop and the flight recorder."""
import csv
import io
import os
import time
import unittest
from pathlib import Path

from support import CBSA, INCLUDE, LINK, SANITIZERS, SOURCE, STRICT, Case, call, linux_only

HERE = SOURCE / 'tests' / 'system' / 'posix'
SPEC = HERE / 'guard.cbsa'


@linux_only
class Driven(Case):
    def setUp(self):
        super().setUp()
        self.driver = self.folder / 'driver'
        self.succeed(CBSA, 'build', SPEC, '-o', self.folder, '--recorder')
        self.succeed('gcc', '-std=c99', *STRICT, INCLUDE, '-I.', HERE / 'driver.c', 'Guard.c', *LINK, '-o', self.driver, cwd=self.folder)

    def survivors(self):
        def runs_driver(process):
            try:
                return (process / 'exe').resolve(strict=True) == self.driver.resolve()
            except OSError:
                return False
        for _ in range(200):
            if not (found := [pid for pid in os.listdir('/proc') if pid.isdigit() and runs_driver(Path('/proc', pid))]):
                break
            time.sleep(0.05)
        return found


class Isolation(Driven):
    def test_each_fault_gives_the_baseline_in_that_tick_and_in_no_other(self):
        self.assertEqual(self.succeed(self.driver, 'none').stdout, '1 2 3 4 5 restarts 0\n')
        for fault in ('segfault', 'loop', 'exit', 'stop', 'late', 'half', 'scribble'):
            with self.subTest(fault):
                self.assertEqual(self.succeed(self.driver, fault).stdout, '1 2 -1 4 5 restarts 1\n')
                self.assertEqual(self.survivors(), [])

    def test_no_process_outlives_a_killed_parent(self):
        self.succeed(self.driver, 'orphan', status=-9)
        self.assertEqual(self.survivors(), [])


class Loop(Driven):
    def test_policies_and_signals(self):
        def counts(policy):
            return [int(word) for word in self.succeed(self.driver, policy).stdout.split()]
        end, ticks, overruns, skipped = counts('skip')
        self.assertEqual((end, ticks, overruns >= 1, skipped >= 3), (0, 6, True, True))
        end, ticks, overruns, skipped = counts('catch-up')
        self.assertEqual((end, ticks, overruns >= 1, skipped), (0, 6, True, 0))
        end, ticks, overruns, _ = counts('give-up')
        self.assertEqual((end, ticks <= 3, overruns), (2, True, 1))
        self.assertEqual(counts('signal')[:2], [1, 3])

    def test_priority_and_locked_memory_last_as_long_as_the_loop(self):
        during, after = self.succeed(self.driver, 'privileged', 7).stdout.splitlines()
        self.assertEqual(after, 'other 0 free')
        if during == 'not permitted':
            self.skipTest('this user may not lock memory or use SCHED_FIFO')
        # AddressSanitizer makes mlockall do nothing.
        self.assertEqual(during, 'fifo 7 free' if SANITIZERS else 'fifo 7 locked')
        self.assertEqual(self.succeed(self.driver, 'privileged', 1000).stdout, 'invalid\nother 0 free\n')


class Recorder(Driven):
    def replayed(self, recording):
        rows = csv.DictReader(io.StringIO(call(CBSA, 'run', SPEC, '--trace', recording).stdout))
        return [[row['tick'], row['echo'], row['Valve.total'], row['violations']] for row in rows]

    def flown(self, ticks):
        lines = self.succeed(self.driver, 'record', ticks, self.folder / 'flight.csv').stdout.splitlines()
        return [line.split(',') for line in lines][-40:]

    def test_the_last_ticks_replay_wherever_they_start(self):
        for ticks in (7, 40, *range(41, 67), 1000):
            with self.subTest(ticks):
                flown = self.flown(ticks)
                self.assertEqual(self.replayed(self.folder / 'flight.csv'), flown)
        self.assertTrue(any(row[3] for row in flown))

    def test_a_stored_recording_still_replays(self):
        self.assertEqual(self.replayed(HERE / 'stored.csv'), self.flown(100))

    def test_a_recording_of_another_spec_is_refused(self):
        other = self.spec(SPEC.read_text().replace('state total', 'state spare, total'))
        result = self.succeed(CBSA, 'run', other, '--trace', HERE / 'stored.csv', status=2)
        self.assertIn("no column '@start.Valve.spare'", result.stderr)


if __name__ == '__main__':
    unittest.main()
