"""Timing a command."""
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / 'system'))
from support import CBSA


def measure(*command, status=0, runs=3):
    """The median wall time in seconds, and the largest resident size of any one process in MB."""
    times, megabytes = [], 0
    for _ in range(runs):
        start = time.monotonic()
        process = subprocess.Popen([str(word) for word in command], stdout=subprocess.DEVNULL)
        _, result, usage = os.wait4(process.pid, 0)
        times.append(time.monotonic() - start)
        process.returncode = os.waitstatus_to_exitcode(result)
        if process.returncode != status:
            sys.exit(f'{command} ended with status {process.returncode}, not {status}')
        megabytes = max(megabytes, usage.ru_maxrss / 1024)
    return statistics.median(times), megabytes


def check(text, *options, status=0, runs=3):
    with tempfile.NamedTemporaryFile('w', suffix='.cbsa') as spec:
        spec.write(text)
        spec.flush()
        return measure(CBSA, 'check', spec.name, *options, status=status, runs=runs)


def table(*columns):
    print('\n| ' + ' | '.join(columns) + ' |\n' + '|---' * len(columns) + '|')


def row(*cells):
    print('| ' + ' | '.join(map(str, cells)) + ' |', flush=True)
