#!/usr/bin/env python3
"""cost.py [watch | firmware | isolation]...: what generated code costs. Only the last is timed."""
import re
import shutil
import sys
import tempfile
from pathlib import Path

from measure import row, table
from support import CBSA, CONFORMANCE, INCLUDE, LINK, SOURCE, call

COST = Path(__file__).resolve().parent / 'cost'
STEPS = 100000

OURS = '''#include "Watch.h"
#include "watch.h"
static Watch watch;
void watch_start(void) { Watch_init(&watch, NULL); }
unsigned watch_step(const Sample *s) { return Watch_tick(&watch, &(Watch_inputs){s->B, s->FE, s->v, s->w, s->baseline_on}); }
'''
# Copilot's monitors cannot be reset, but a step at full charge comes to the same.
COPILOT = '''#include "watch.h"
double B, FE, v, w;
bool baseline_on;
static unsigned broken;
void step(void);
void reserve(void) { broken++; }
void limits(void) { broken++; }
void drain(void) { broken++; }
void rescued(void) { broken++; }
unsigned watch_step(const Sample *s)
{
    B = s->B, FE = s->FE, v = s->v, w = s->w, baseline_on = s->baseline_on, broken = 0;
    step();
    return broken;
}
void watch_start(void) { watch_step(&(Sample){.B = 100}); }
'''


def run(*command, **options):
    result = call(*command, **options)
    if result.returncode != 0:
        sys.exit(f'{command} ended with status {result.returncode}\n{result.stderr}')
    return result.stdout


def lacks(what, *programs):
    missing = [program for program in programs if not shutil.which(program)]
    if missing:
        print(f'\n{what}: skipped, for want of {" and ".join(missing)}')
    return bool(missing)


def instructions(folder, function, *sources, glue=''):
    """In one call of `function` and all that it calls."""
    (folder / 'glue.c').write_text(glue)
    run('gcc', '-O2', INCLUDE, f'-I{COST}', f'-I{folder}', COST / 'steps.c', folder / 'glue.c', *sources, '-lm',
        '-o', folder / 'steps')
    run(folder / 'steps')
    run('valgrind', '--tool=callgrind', f'--toggle-collect={function}', f'--callgrind-out-file={folder}/counts',
        folder / 'steps', STEPS)
    return round(int(re.search(r'^totals: (\d+)', (folder / 'counts').read_text(), re.M)[1]) / STEPS)


def watch(folder):
    if lacks('watch.cbsa', 'valgrind'):
        return
    table('watch.cbsa, gcc -O2', 'instructions a step')
    for window in (99, 100000):
        (folder / 'watch.cbsa').write_text((CONFORMANCE / 'watch.cbsa').read_text().replace(', 99)', f', {window})'))
        run(CBSA, 'build', folder / 'watch.cbsa', '-o', folder, '--runtime')
        row(f'cbsa, window of {window:,}', instructions(folder, 'Watch_tick', f'-DWINDOW={window}', folder / 'Watch.c',
                                                        *folder.glob('cbsa/*.c'), glue=OURS))
    row('plain C', instructions(folder, 'watch_step', COST / 'plain.c'))
    if not shutil.which('ghc-pkg') or call('ghc-pkg', 'latest', 'copilot').returncode != 0:
        print('\nCopilot: skipped, for want of the packages ghc and libghc-copilot-dev')
        return
    run('runghc', COST / 'Watch.hs', cwd=folder)
    for name, title in (('counter', 'Copilot, with a counter'), ('operator', 'Copilot, with `eventuallyPrev`')):
        row(title, f'{instructions(folder, "step", folder / f"{name}.c", glue=COPILOT):,}')


def flash(*objects):
    """Code and constants."""
    return int(run('arm-none-eabi-size', '--totals', *objects).splitlines()[-1].split()[0])


def sizes(folder):
    """Of the generated code, of the part of the runtime that it needs, and of the whole core runtime."""
    run('arm-none-eabi-gcc', '-mcpu=cortex-m3', '-mthumb', '-std=c99', '-Os', '-ffreestanding', '-ffunction-sections',
        '-fdata-sections', '-I.', '-c', 'Quickbot.c', *folder.glob('cbsa/*.c'), cwd=folder)
    generated = folder / 'Quickbot.o'
    runtime = [path for path in folder.glob('*.o') if path != generated]
    needed = [f'--undefined={name}' for name in run('arm-none-eabi-nm', '-uj', generated).split()]
    run('arm-none-eabi-ld', '-r', '--gc-sections', *needed, *runtime, '-o', folder / 'linked')
    return flash(generated), flash(folder / 'linked'), flash(*runtime)


def worst_tick(folder, monitors, broken):
    """Instructions, bytes of stack, and bytes of state."""
    wrapped = ['Quickbot_tick', *re.findall(r'^LEAVE_OUT\((\w+)\)', (COST / 'meter.c').read_text(), re.M)]
    output = run('make', '--silent', '-C', SOURCE / 'examples/baremetal', 'run', f'CBSA={CBSA}', f'OUT={folder}',
                 f'CBSA_FLAGS=--monitors={monitors}', 'QEMU_CLOCK=-icount shift=7,sleep=off',
                 f'EXTRA={COST}/meter.c -DBROKEN_BEFORE={broken}U ' + ' '.join(f'-Wl,--wrap={name}' for name in wrapped), input='')
    counts, stack, state = map(int, re.findall(r'^meter (\d+) (\d+) (\d+)', output, re.M)[-1])
    # The timer counts every 40 ns, and an instruction takes 2^7.
    return round(counts * 40 / 2**7), stack, state


def firmware(folder):
    if lacks('The Quickbot on a Cortex-M3', 'arm-none-eabi-gcc', 'qemu-system-arm'):
        return
    table('Quickbot, Cortex-M3, -Os', 'worst tick, instructions', 'with bounds throughout', 'stack, bytes', 'state',
          'generated code', 'runtime, linked', 'runtime, whole')
    for monitors in ('all', 'trusted'):
        out = folder / monitors
        usual = worst_tick(out, monitors, 0)[0]
        dearest = worst_tick(folder / f'{monitors}-broken', monitors, 1)
        row(f'`--monitors={monitors}`', *(f'{figure:,}' for figure in (usual, *dearest, *sizes(out))))


def isolation(folder):
    here = SOURCE / 'tests' / 'system' / 'posix'
    run(CBSA, 'build', here / 'guard.cbsa', '-o', folder, '--recorder')
    run('gcc', '-O2', INCLUDE, f'-I{folder}', here / 'driver.c', folder / 'Guard.c', *LINK, '-o', folder / 'driver')
    print('\n' + run(folder / 'driver', 'measure'))


if __name__ == '__main__':
    for part in sys.argv[1:] or ('watch', 'firmware', 'isolation'):
        with tempfile.TemporaryDirectory() as scratch:
            globals()[part](Path(scratch))
