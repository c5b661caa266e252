#!/usr/bin/env python3
"""guards.py [SPEC...]: what one decision of a derived look-ahead costs. The specs default to those in specs/plants."""
import random
import re
import statistics
import sys
import tempfile
from pathlib import Path

from cost import COST, lacks, run
from measure import row, table
from support import CBSA, SOURCE

PROPOSALS = 4000
COUNTED = 24  # the slowest of those
INSTRUCTIONS_PER_COUNT = 40  # SysTick runs at 25 MHz, and QEMU at an instruction a nanosecond
RANGE = r'(\w+)(?:: real)? in \[(\S+), (\S+)\]'
FIRMWARE = SOURCE / 'examples' / 'baremetal'
ACCEPTS = '''#include "Loop.c"
bool guard_accepts(const double *arguments) { return cbsa_accepts_1(arguments); }
'''
# The plant does not move, so its monitor takes its slow way as well.
TICK = '''#include "Loop.h"
static const double cases[][{width}] = {{{cases}}};
static const double *given;
static Loop loop;
bool Guard_propose(void *user, const Guard_propose_in *in, Guard_propose_out *out) {{ {propose} return true; }}
bool Plant_step(void *user, const Plant_step_in *in, Plant_step_out *out) {{ return true; }}
void guard_tick(void) {{ Loop_tick(&loop, NULL); }}
bool guard_prepare(size_t which)
{{
    if (which == sizeof cases / sizeof cases[0])
        return false;
    given = cases[which];
    Loop_init(&loop, NULL);
    {place}
    return true;
}}
'''

Proposal = list[float]


def proposals(spec: str) -> list[Proposal]:
    """The states of the spec's `Scored over` line, and then the commands."""
    ranges = re.findall(RANGE, spec.split('Scored over:')[1].split('\n')[0]) + re.findall('output ' + RANGE, spec)
    draw = random.Random(1)
    return [[draw.uniform(float(low), float(high)) for _, low, high in ranges] for _ in range(PROPOSALS)]


def as_lines(cases: list[Proposal]) -> str:
    return ''.join(' '.join(map(repr, case)) + '\n' for case in cases)


def most_instructions(folder: Path, cases: list[Proposal]) -> int:
    run('valgrind', '--tool=callgrind', '--toggle-collect=guard_accepts', '--dump-after=guard_accepts',
        '--combine-dumps=yes', f'--callgrind-out-file={folder}/counts', folder / 'decisions', input=as_lines(cases),
        env={'LD_BIND_NOW': '1', 'PATH': '/usr/bin:/bin'})
    return max(map(int, re.findall(r'^totals: (\d+)', (folder / 'counts').read_text(), re.M)))


def on_cortex_m3(folder: Path, guard: str, cases: list[Proposal]) -> tuple[int, int]:
    """The bytes of the whole image, and the instructions of the worst tick."""
    [arguments] = re.findall(r'lookahead \w+\((.*)\)', guard)
    commands = re.findall(r'baseline (\w+) =', guard)
    names = list(enumerate(arguments.split(', ')))
    (folder / 'tick.c').write_text(TICK.format(
        width=len(names), cases=', '.join('{' + ', '.join(map(repr, case)) + '}' for case in cases),
        propose=' '.join(f'out->{name} = given[{i}];' for i, name in names if name in commands),
        place=' '.join(f'loop.vars.{name} = given[{i}];' for i, name in names if name not in commands)))
    run('arm-none-eabi-gcc', '-mcpu=cortex-m3', '-mthumb', '-std=c99', '-Os', '-ffunction-sections', '-fdata-sections',
        f'-I{folder}', f'-I{FIRMWARE.parent}', COST / 'worst_tick.c', FIRMWARE / 'mps2.c', folder / 'Loop.c',
        folder / 'tick.c', *(folder / 'cbsa').glob('*.c'), '-nostartfiles', '-T', FIRMWARE / 'mps2.ld',
        '-Wl,--gc-sections', '-lm',
        '-o', folder / 'firmware')
    text, data = run('arm-none-eabi-size', folder / 'firmware').splitlines()[1].split()[:2]
    counts = run('qemu-system-arm', '-M', 'mps2-an385', '-nodefaults', '-nic', 'none', '-display', 'none', '-serial',
                 'stdio', '-no-reboot', '-icount', 'shift=0,sleep=off', '-kernel', folder / 'firmware')
    return int(text) + int(data), int(counts) * INSTRUCTIONS_PER_COUNT


def measure_guard(path: Path, folder: Path, with_firmware: bool) -> None:
    guard = path.with_suffix('.Guard.ctlr.cbsa').read_text()
    run(CBSA, 'build', path, '-o', folder, '--runtime')
    (folder / 'accepts.c').write_text(ACCEPTS)
    run('gcc', '-O2', '-ffunction-sections', '-Wl,--gc-sections', f'-I{folder}', COST / 'decisions.c',
        folder / 'accepts.c', *(folder / 'cbsa').glob('*.c'), '-lm', '-o', folder / 'decisions')
    cases = proposals(path.read_text())
    answers = [line.split() for line in run(folder / 'decisions', 5, input=as_lines(cases)).splitlines()]
    times = [float(taken) / 1000 for _, taken in answers]
    slowest = [case for _, case in sorted(zip(times, cases))[-COUNTED:]]
    accepted = statistics.mean(taken for taken, (accepts, _) in zip(times, answers) if accepts == '1')
    size, tick = on_cortex_m3(folder, guard, slowest[-4:]) if with_firmware else (0, 0)
    row(path.stem, re.findall(r'steps = (\d+)', guard)[0], f'{most_instructions(folder, slowest):,}',
        f'{accepted:.0f}', f'{max(times):.0f}', f'{size / 1000:.1f} kB', f'{tick / 1e6:.1f} million')


def main() -> None:
    shipped = sorted(path for path in (SOURCE / 'specs' / 'plants').glob('*.cbsa') if len(path.suffixes) == 1)
    with_firmware = not lacks('The Cortex-M3', 'arm-none-eabi-gcc', 'qemu-system-arm')
    table('Look-ahead', 'steps', 'worst instructions', 'mean µs to accept', 'worst µs', 'Cortex-M3 image',
          'its worst tick')
    for path in [Path(word) for word in sys.argv[1:]] or shipped:
        with tempfile.TemporaryDirectory() as scratch:
            measure_guard(path, Path(scratch), with_firmware)


if __name__ == '__main__' and not lacks('The look-aheads', 'valgrind'):
    main()
