#!/usr/bin/env python3
"""windows.py: what a tick costs with a short window and with a long one, in `cbsa run` and in generated C."""
import os
import random
import subprocess
import sys
import tempfile
from pathlib import Path

from measure import row, table
from support import CBSA, INCLUDE, LINK

# A delay of more than 8 runs on a ring, and the shortest window here starts below that.
WINDOWS = (10, 100, 100000)
ROWS = 200000
C_TICKS = 20 * ROWS
# No trace of `write_trace` breaks these, and each must be worked out in every tick.
SPEC = '''tick 1 ms;
system Watch {{
    input x: real;
    input p, q: bool;
    guarantee delay: x - pre(x, {end}) <= 2;
    guarantee window: once(p, {start}, {end}) or historically(q, {start}, {end}) or x < 2;
    guarantee after: since(p, q, {start}, {end}) or x < 2;
}}'''
DRIVER = f'''#include "Watch.h"
static Watch watch;
int main(void)
{{
    Watch_init(&watch, NULL);
    for (int i = 0; i < {C_TICKS}; i++)
        Watch_tick(&watch, &(Watch_inputs){{.x = i % 8 / 8.0, .p = i % 64 != 0, .q = i % 16 == 0}});
    return watch.run.violations > 0;
}}
'''


def write_trace(path: Path) -> None:
    chance = random.Random(1)
    path.write_text('t (us),x,p,q\n' + ''.join(
        f'{500 * i},{chance.random():.3f},{chance.random() < 0.98},{chance.random() < 0.06}\n' for i in range(ROWS)))


def cpu_seconds(*command: object) -> float:
    process = subprocess.Popen([str(word) for word in command], stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode != 0:
        sys.exit(f'{command} ended with status {process.returncode}')
    return usage.ru_utime + usage.ru_stime


def time_for_each(count: int, *command: object) -> str:
    return f'{min(cpu_seconds(*command) for _ in range(3)) / count * 1e9:.0f} ns'


def measure_window(folder: Path, window: int) -> None:
    spec = folder / 'watch.cbsa'
    spec.write_text(SPEC.format(start=window // 2, end=window))
    subprocess.run([CBSA, 'build', spec, '-o', folder, '--unproved'], capture_output=True, check=True)
    subprocess.run(['gcc', '-O2', INCLUDE, 'driver.c', 'Watch.c', *LINK, '-o', 'watch'], cwd=folder, check=True)
    replay = [CBSA, 'run', spec, '--trace', folder / 'trace.csv', '--summary']
    row(f'{window:,}', time_for_each(ROWS, *replay), time_for_each(ROWS, *replay, '--time', 't'),
        time_for_each(C_TICKS, folder / 'watch'))


if __name__ == '__main__':
    with tempfile.TemporaryDirectory() as name:
        write_trace(Path(name) / 'trace.csv')
        (Path(name) / 'driver.c').write_text(DRIVER)
        table('Window, in ticks', '`run`, a row', 'with two rows to a tick', 'C, a tick')
        for length in WINDOWS:
            measure_window(Path(name), length)
