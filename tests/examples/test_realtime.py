"""The rover against the clock."""
import signal
import subprocess
import unittest

from support import BUILD, CBSA, SOURCE, Case, linux_only


@linux_only
class RealTime(Case):
    def test_it_stops_on_a_signal_and_its_recording_replays(self):
        recording = self.folder / 'flight.csv'
        with subprocess.Popen([BUILD / 'quickbot', '--realtime', recording], stdout=subprocess.PIPE, text=True) as rover:
            self.assertRegex(rover.stdout.readline(), r'^tick \d+: Quickbot\.')
            rover.send_signal(signal.SIGINT)
            self.assertIn('overruns: ', rover.stdout.read())
        self.assertEqual(rover.returncode, 0)
        rows = self.succeed(CBSA, 'run', SOURCE / 'specs/quickbot/quickbot.cbsa', '--trace', recording).stdout.splitlines()
        self.assertEqual(len(rows), len(recording.read_text().splitlines()))
        self.assertGreater(len(rows), 1)

    def test_a_recording_that_cannot_be_written_is_refused_first(self):
        result = self.succeed(BUILD / 'quickbot', '--realtime', self.folder / 'absent' / 'flight.csv', status=2)
        self.assertIn('cannot write', result.stderr)


if __name__ == '__main__':
    unittest.main()
