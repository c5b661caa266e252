#!/usr/bin/env python3
"""seeds.py ulog|mcap|bag FOLDER: writes small logs for the fuzzer to start from."""
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / 'system'))
import log_writers as logs  # noqa: E402

TOPICS = [('/state', 'rover/msg/State', logs.STATE_MSG), ('/idl', 'rover/msg/State', logs.STATE_IDL, 'ros2idl'),
          ('/speed', 'std_msgs/msg/Float32', '')]
MESSAGES = [(1, 20, logs.state(0)), (2, 10, logs.state(1, '>')), (3, 30, logs.cdr(('f', 1.5))),
            (1, 5, logs.state(2, ranges=0))]


def write_ulogs(folder: Path) -> None:
    formats = ('a:uint64_t timestamp;b[2] wheels;char[4] name;bool on;uint8_t[3] _padding0;',
               'b:int16_t n;float[2] slip;', 'c:double x;uint16_t timestamp;')
    body = (logs.ulog_message('I', b'\x0bchar[2] sysPX') + logs.ulog_subscription(0, 'a') +
            logs.ulog_subscription(1, 'c', 1) + logs.ulog_data(0, 'Qhffhff4s?', 9, 1, 2, 3, 4, 5, 6, b'ab', True) +
            logs.ulog_data(1, 'dH', 1.5, 65000) + logs.ulog_message('O', b'\x05\0') + logs.ulog_data(1, 'dH', 2, 3))
    cut = logs.ulog_start(*formats) + body[:-3]
    (folder / 'whole.ulg').write_bytes(logs.ulog_start(*formats) + body + logs.ulog_message('L', bytes(9) + b'hi'))
    (folder / 'appended.ulg').write_bytes(logs.ulog_start(*formats, appended=[len(cut)]) + body[:-3] + body[-15:])


def write_mcaps(folder: Path) -> None:
    packed = [(3, 40, logs.compressed('zstd', logs.cdr(('f', 2))))]
    for i, topic in enumerate(TOPICS):
        messages = [(1, time, data) for number, time, data in MESSAGES + packed if number == i + 1]
        (folder / f'loose{i}.mcap').write_bytes(logs.mcap([topic], messages))
    for method in ('', 'zstd', 'lz4'):
        (folder / f'chunks-{method}.mcap').write_bytes(logs.mcap(TOPICS, MESSAGES, method, checked=method == 'lz4'))


def write_bags(folder: Path) -> None:
    logs.write_bag(folder / 'new.db3', [TOPICS[0], TOPICS[0], TOPICS[2]], MESSAGES)
    logs.write_bag(folder / 'old.db3', TOPICS[2:], [(1, 30, logs.cdr(('f', 1.5)))] * 30, definitions=False)


if __name__ == '__main__':
    {'ulog': write_ulogs, 'mcap': write_mcaps, 'bag': write_bags}[sys.argv[1]](Path(sys.argv[2]))
