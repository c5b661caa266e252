"""Ctrl-Z, `fg` and Ctrl-C, sent as a terminal sends them: to the job's process group."""
import os
import pty
import signal
import subprocess
import time
import unittest
from pathlib import Path

from support import CBSA, Case

# `hard` is true, as far as anyone knows, and beyond any engine.
SPEC = '''component C every 1 { input x, y, z: int; output n: int; step { n := n + 1; }
    guarantee easy: n > 0; guarantee hard: x * x * x + y * y * y + z * z * z != 114; }'''


def as_a_job():
    os.setpgid(0, 0)
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGTSTP, signal.SIGTTOU):
        signal.signal(number, signal.SIG_DFL)


def states_of_children(parent):
    """Of those that have not ended. T is stopped."""
    states = []
    for file in Path('/proc').glob('[0-9]*/stat'):
        try:
            state, its_parent = file.read_text().rpartition(')')[2].split()[:2]
        except OSError:
            continue
        states += [state] * (int(its_parent) == parent and state != 'Z')
    return states


class Signals(Case):
    def start(self, *options):
        screen, terminal = pty.openpty()
        self.addCleanup(os.close, screen)
        job = subprocess.Popen([CBSA, 'check', self.spec(SPEC), '-j', '1', *options], stdout=subprocess.PIPE,
                               stderr=terminal, text=True, env={**os.environ, 'TERM': 'xterm'}, preexec_fn=as_a_job)
        os.close(terminal)
        self.enterContext(job)
        self.addCleanup(job.kill)
        return job, screen

    def wait_until(self, condition):
        for _ in range(1200):
            if condition():
                return
            time.sleep(0.05)
        self.fail('it never happened')

    def suspend(self, job, number):
        os.killpg(job.pid, number)
        self.assertEqual(os.WSTOPSIG(os.waitpid(job.pid, os.WUNTRACED)[1]), number)
        self.wait_until(lambda: set(states_of_children(job.pid)) <= {'T'})

    def test_workers_stop_and_go_on_with_the_job_and_ctrl_c_keeps_its_proofs(self):
        cache = self.folder / 'cache'
        job, screen = self.start('--cache', cache, '--timeout', '600')
        shown = b''
        while b'proving: 1 of 2 decided' not in shown:
            shown += os.read(screen, 4096)
        for number in (signal.SIGTSTP, signal.SIGTTOU, signal.SIGTSTP):
            self.suspend(job, number)
            self.assertIn('T', states_of_children(job.pid))
            os.killpg(job.pid, signal.SIGCONT)
            self.wait_until(lambda: 'R' in states_of_children(job.pid))
        os.killpg(job.pid, signal.SIGINT)
        self.assertEqual((job.stdout.read(), job.wait()), ('', -signal.SIGINT))
        self.assertEqual([file.suffix for file in cache.iterdir()], ['.proof'])
        found = self.obligations(SPEC, '--cache', cache, '--only', 'C.easy')['C.easy']
        self.assertEqual((found['status'], found.get('cached')), ('proved', True))


if __name__ == '__main__':
    unittest.main()
