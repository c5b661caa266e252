#!/usr/bin/env python3
"""logs.py [MEGABYTES...]: how fast `cbsa run` reads each kind of log, and in how much memory.

Where PYULOG_PYTHON names a Python that can import pyulog, that reads the same ULog too."""
import os
import random
import shlex
import struct
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path
from typing import Callable, Iterator

from measure import row, table
import log_writers as logs
from support import CBSA

# A flight controller's mix: each topic's period in steps of 4 ms, and how many floats it has.
TOPICS = {'imu': (1, 10), 'attitude': (2, 12), 'rates': (1, 6), 'outputs': (2, 18), 'position': (5, 34),
          'estimator': (5, 70), 'setpoint': (5, 14), 'battery': (25, 24), 'gps': (25, 22)}
SPEC = '''tick 10 ms;
system Flight {
    input roll_rate, z: real;
    guarantee calm: abs(roll_rate) <= 2;
    guarantee smooth: abs(z - pre(z)) <= 2;
}'''
MAPS = ['--map', 'roll_rate=imu.v[0]', '--map', 'z=position.v[2]']
ROS_TOPICS = [(f'/{name}', f'bench/msg/{name}', f'float32[{floats}] v') for name, (_, floats) in TOPICS.items()]
CDR_HEADER = logs.cdr()
GOAL = 5

Message = tuple[int, int, bytes]


def messages(size: int, overhead: int) -> Iterator[Message]:
    """Each topic's number from 1, its time in nanoseconds and its floats, until they take `size` bytes."""
    chance = random.Random(1)
    noise = struct.pack('<65536f', *(chance.uniform(-1, 1) for _ in range(65536)))
    step = 0
    while size > 0:
        for number, (period, floats) in enumerate(TOPICS.values(), 1):
            if step % period == 0:
                start = 4 * chance.getrandbits(15)
                size -= overhead + 4 * floats
                yield number, step * 4000000 + (10 - number) * 700000, noise[start:start + 4 * floats]
        step += 1


def write_ulog(path: Path, size: int) -> None:
    with path.open('wb') as file:
        file.write(logs.ulog_start(*(f'{name}:uint64_t timestamp;float[{n}] v;' for name, (_, n) in TOPICS.items())))
        file.writelines(logs.ulog_subscription(number, name) for number, name in enumerate(TOPICS, 1))
        file.writelines(logs.ulog_data(number, f'Q{len(data)}s', time // 1000, data)
                        for number, time, data in messages(size, 13))


def write_mcap(method: str, path: Path, size: int) -> None:
    with path.open('wb') as file:
        file.write(logs.MCAP_START)
        chunk = bytearray().join(logs.mcap_topic(number, *topic) for number, topic in enumerate(ROS_TOPICS, 1))
        for number, time, data in messages(size, 35):
            if len(chunk) > 768 << 10:
                file.write(logs.mcap_chunk(method, bytes(chunk)))
                chunk.clear()
            chunk += logs.mcap_message(number, time, CDR_HEADER + data)
        file.write(logs.mcap_chunk(method, bytes(chunk)) + logs.MCAP_END)


def write_bag(path: Path, size: int) -> None:
    rows = ((number, time, CDR_HEADER + data) for number, time, data in messages(size, 24))
    logs.write_bag(path, ROS_TOPICS, rows, page_size=4096)


def write_csv(path: Path, size: int) -> None:
    chance = random.Random(1)
    rows = [','.join(f'{chance.uniform(-1, 1):.6f}' for _ in range(10)) for _ in range(997)]
    with path.open('w') as file:
        file.write('time (ms),imu.v[0],position.v[2],a,b,c,d,e,f,g,h\n')
        file.writelines(f'{4 * i},{rows[i % 997]}\n' for i in range(size // 104))


KINDS: dict[str, Callable[[Path, int], None]] = {
    'ULog': write_ulog, 'MCAP': partial(write_mcap, ''), 'MCAP, zstd': partial(write_mcap, 'zstd'),
    'MCAP, lz4': partial(write_mcap, 'lz4'), 'SQLite': write_bag, 'CSV': write_csv}


def cost(folder: Path, *command: object) -> tuple[float, float]:
    """The least CPU time of three runs, in seconds, and the peak resident size in MB."""
    runs = []
    for _ in range(3):
        subprocess.run(['time', '-o', str(folder / 'cost'), '-f', '%U %S %M', *map(str, command)],
                       stdout=subprocess.DEVNULL, check=True)
        user, system, kilobytes = map(float, (folder / 'cost').read_text().split())
        runs.append((user + system, kilobytes / 1024))
    return min(runs)


def compare_with_pyulog(folder: Path, log: Path, ours: float) -> None:
    python = shlex.split(os.environ['PYULOG_PYTHON'])
    start, _ = cost(folder, *python, '-c', 'import pyulog')
    for what, topics in (('all topics', None), ('the two topics alone', ['imu', 'position'])):
        seconds, peak = cost(folder, *python, '-c', f'import pyulog; pyulog.ULog({str(log)!r}, {topics})')
        ratio = (seconds - start) / ours
        row(f'pyulog, {what}', '', f'{seconds - start:.2f} s',
            f'{peak:.0f} MB', f'cbsa is {ratio:.1f} times as fast; the goal is {GOAL}')


def measure_logs(folder: Path, megabytes: int) -> None:
    (folder / 'flight.cbsa').write_text(SPEC)
    table('Log', 'Unpacked', 'CPU time', 'Peak memory', '')
    for kind, write in KINDS.items():
        log = folder / 'log'
        write(log, megabytes * 10**6)
        seconds, peak = cost(folder, CBSA, 'run', folder / 'flight.cbsa', '--trace', log, *MAPS, '--summary',
                             *(['--time', 'time'] if kind == 'CSV' else []))
        row(kind, f'{megabytes} MB', f'{seconds:.2f} s', f'{peak:.0f} MB', f'{megabytes / max(seconds, 0.01):.0f} MB/s')
        if kind == 'ULog' and 'PYULOG_PYTHON' in os.environ:
            compare_with_pyulog(folder, log, max(seconds, 0.01))
    if 'PYULOG_PYTHON' not in os.environ:
        print('\npyulog: skipped, for want of PYULOG_PYTHON')


if __name__ == '__main__':
    for argument in sys.argv[1:] or ['100']:
        with tempfile.TemporaryDirectory() as name:
            measure_logs(Path(name), int(argument))
