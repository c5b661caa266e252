#!/usr/bin/env python3
"""plants.py: the instructions that the monitor of an `ode` takes in one period, less the plant's own step."""
import re
import tempfile
from pathlib import Path

from cost import lacks, run
from measure import row, table
from support import CBSA

TICKS = 200
PLANTS = {
    'a mass: 2 states, polynomial': "output x, v: real; ode m { x' = v; v' = u + w; }",
    'the cart: 4 states, linear': """output s: real[4]; ode m { s' = [0, 1.94, 0, -4.44] * (u + w) +
        [[0, 1, 0, 0], [0, -10.95, -2.75, 0.0043], [0, 0, 0, 1], [0, 24.92, -28.58, -0.044]] * s; }""",
    '10 states, linear, all coupled': """output s: real[10]; ode m {
        s' = (array i in 0..9: array j in 0..9: if i == j then -2.0 else 0.1) * s + array i in 0..9: u + w; }""",
    'a rod: 2 states, with a sine': "output a, b: real; ode m { a' = b; b' = -2 * sin(a) + u + w; }",
}
MAIN = f"""#include "S.h"
int main(void)
{{
    static S s;
    unsigned broken = 0;
    S_init(&s, 0);
    for (int i = 0; i < {TICKS}; i++)
        broken += S_tick(&s, &(S_inputs){{.u = i % 3 - 1}});
    return broken > 0;
}}
"""


def instructions(folder: Path, members: str) -> int:
    (folder / 'main.c').write_text(MAIN)
    (folder / 'plant.cbsa').write_text(f"""tick 20 ms; system S = P {{ input u: real in [-1, 1]; }}
        extern component P every 1 {{ input u: real; disturbance w: real in [-0.1, 0.1]; {members} }}""")
    run(CBSA, 'build', folder / 'plant.cbsa', '-o', folder, '--unproved', '--stubs', '--runtime')
    run('gcc', '-O2', f'-I{folder}', *folder.rglob('*.c'), '-lm', '-o', folder / 'main')
    run('valgrind', '--tool=callgrind', '--toggle-collect=S_tick', '--toggle-collect=P_step',
        f'--callgrind-out-file={folder}/counts', folder / 'main')
    [total] = re.findall(r'^totals: (\d+)', (folder / 'counts').read_text(), re.M)
    return round(int(total) / TICKS)


if __name__ == '__main__' and not lacks('The monitors of plants', 'valgrind'):
    table('The monitor of, gcc -O2', 'instructions a tick')
    for name, plant in PLANTS.items():
        with tempfile.TemporaryDirectory() as scratch:
            row(name, f'{instructions(Path(scratch), plant):,}')
