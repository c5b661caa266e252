#!/usr/bin/env python3
"""prover.py [quickbot | rates | size | flattened]...: how long proofs take."""
import sys

import systems
from measure import check, measure, row, table
from support import CBSA, CONFORMANCE, SOURCE


def quickbot():
    table('`cbsa check`', 'seconds', 'MB')
    for spec in ('specs/quickbot/quickbot.cbsa', 'tests/conformance/quickbot.cbsa'):
        seconds, megabytes = measure(CBSA, 'check', SOURCE / spec, runs=5)
        row(spec, f'{seconds:.2f}', f'{megabytes:.0f}')


def rates():
    table('periods', 'seconds', 'against 10:1')
    text = (CONFORMANCE / 'ratio.cbsa').read_text()
    times = {ratio: check(text.replace('RATIO = 1000', f'RATIO = {ratio}'))[0] for ratio in (10, 100, 1000, 100000)}
    for ratio, seconds in times.items():
        row(f'ratio.cbsa at {ratio}:1', f'{seconds:.2f}', f'{seconds / times[10]:.1f}')
    seconds = check(systems.COPRIME)[0]
    row('7, 11, 13 and 1000 together', f'{seconds:.2f}', f'{seconds / times[10]:.1f}')


def size():
    table('shape', '100 parts, s', '1,000 parts, s', 'ratio', 'MB', 'faulty code, s', 'weak contract, s')
    for shape in ('chain', 'ring', 'tree'):
        small = check(systems.network(shape, 100))[0]
        large, megabytes = check(systems.network(shape, 1000), runs=1)
        faults = [check(systems.network(shape, 1000, fault), status=1, runs=1)[0] for fault in ('code', 'contract')]
        row(shape, f'{small:.2f}', f'{large:.2f}', f'{large / small:.1f}', f'{megabytes:.0f}', *[f'{s:.2f}' for s in faults])


def flattened():
    table('Simplex instances', 'compositional, s', 'flattened, s', 'ratio')
    for count in (2, 4, 8, 16, 32, 64):
        parts, flat = (check(systems.tanks(count, flat), '--timeout', 600)[0] for flat in (False, True))
        row(count, f'{parts:.2f}', f'{flat:.2f}', f'{flat / parts:.1f}')


if __name__ == '__main__':
    for name in sys.argv[1:] or ('quickbot', 'rates', 'size', 'flattened'):
        globals()[name]()
