#!/usr/bin/env python3
"""correction.py [SPEC]: docking with no guard, with one that refuses, and with one that corrects.

The spec defaults to specs/plants/docking.cbsa. The plant and the guarantees are written out again here, so that the
missions are judged by nothing that cbsa made.
"""
import functools
import importlib.util
import math
import random
import shutil
import statistics
import sys
import tempfile
from pathlib import Path
from types import ModuleType
from typing import Callable

from cost import run
from measure import row, table
from support import CBSA, SOURCE

MISSIONS = 50
START = (100, 500)  # m from the dock, at rest
LONGEST = 3000  # ticks, of a second each
SUBSTEPS = 10
N = 0.001027  # rad/s
MASS = 12.0  # kg
THRUST = 1.0  # N on each axis
THRUST_ERROR = 0.005  # N on each axis
DOCKING_DISTANCE = 0.5  # m
DOCKING_SPEED = 0.2  # m/s
STIFFNESS, DAMPING = 0.03, 1.2  # critically damped, and it asks for 12 times the slope of the speed limit
UNCHANGED = 1e-6  # N
NAMES = ('x', 'y', 'vx', 'vy')
COLUMNS = ('missions that broke a guarantee', 'least margin, mm/s', 'switches a mission', 'steps changed',
           'mean change, N', 'docked', 'mean time to dock, s')

Vector = tuple[float, ...]


def slope(state: Vector, force: Vector) -> Vector:
    x, _, vx, vy = state
    return vx, vy, 3 * N * N * x + 2 * N * vy + force[0] / MASS, -2 * N * vx + force[1] / MASS


def moved(state: Vector, rate: Vector, seconds: float) -> Vector:
    return tuple(value + seconds * change for value, change in zip(state, rate))


def midpoint_step(state: Vector, force: Vector, seconds: float) -> Vector:
    return moved(state, slope(moved(state, slope(state, force), seconds / 2), force), seconds)


def margin(state: Vector) -> float:
    """In m/s, to the nearer of `approach` and `slow`. It is negative if one is broken."""
    x, y, vx, vy = state
    return min(DOCKING_SPEED + 2 * N * math.hypot(x, y) - math.hypot(vx, vy), 10 - abs(vx), 10 - abs(vy))


class Mission:
    """One approach. A seed gives the same start and the same thrust errors, whatever is commanded."""

    def __init__(self, seed: int) -> None:
        self.draw = random.Random(seed)
        distance, bearing = self.draw.uniform(*START), self.draw.uniform(0, math.tau)
        self.state: Vector = (distance * math.cos(bearing), distance * math.sin(bearing), 0.0, 0.0)
        self.least_margin = margin(self.state)
        self.changes: list[float] = []
        self.on_baseline: list[bool] = []

    def proposal(self) -> Vector:
        return tuple(max(-THRUST, min(THRUST, -STIFFNESS * position - DAMPING * speed))
                     for position, speed in zip(self.state[:2], self.state[2:]))

    def advance(self, command: Vector, is_baseline: bool) -> None:
        self.changes.append(math.dist(command, self.proposal()))
        self.on_baseline.append(is_baseline)
        force = tuple(thrust + self.draw.uniform(-THRUST_ERROR, THRUST_ERROR) for thrust in command)
        for _ in range(SUBSTEPS):
            self.state = midpoint_step(self.state, force, 1 / SUBSTEPS)
            self.least_margin = min(self.least_margin, margin(self.state))

    def has_docked(self) -> bool:
        return math.hypot(*self.state[:2]) <= DOCKING_DISTANCE and math.hypot(*self.state[2:]) <= DOCKING_SPEED

    def is_over(self) -> bool:
        return self.has_docked() or len(self.changes) >= LONGEST

    def switches(self) -> int:
        return sum(now and not before for before, now in zip([False, *self.on_baseline], self.on_baseline))


def fly_unguarded(mission: Mission) -> None:
    while not mission.is_over():
        mission.advance(mission.proposal(), is_baseline=False)


def fly_guarded(generated: ModuleType, mission: Mission) -> None:
    def propose(**_: float) -> dict[str, float]:
        return dict(zip(('fx', 'fy'), mission.proposal()))

    def plant(fx: float, fy: float) -> dict[str, float]:
        mission.advance((fx, fy), is_baseline=loop.vars.ctlr is generated.controller.BC)
        return dict(zip(NAMES, mission.state))

    loop = generated.Loop(Guard_propose=propose, Plant_step=plant)
    loop.reset(dict(zip(NAMES, mission.state)))
    while not mission.is_over():
        if broken := loop.tick():
            print(f'tick {loop.ticks - 1}: the monitors report {", ".join(broken)}', file=sys.stderr)


def derive(spec: Path, folder: Path, *options: str) -> ModuleType:
    """Derives the guard in a copy of the spec, and loads the Python module of its generated C."""
    for path in spec, *spec.parent.glob(f'{spec.stem}.*.cbsa'):
        shutil.copyfile(path, folder / path.name)
    run(CBSA, 'derive', folder / spec.name, 'Guard.ctlr', '--system', 'Loop', '--write', *options)
    run(CBSA, 'build', folder / spec.name, '-o', folder, '--python')
    found = importlib.util.spec_from_file_location('Loop', folder / 'Loop.py')
    assert found and found.loader
    generated = importlib.util.module_from_spec(found)
    found.loader.exec_module(generated)
    return generated


def figures(fly: Callable[[Mission], None]) -> list[str]:
    """One for each of COLUMNS. The mean change is over all steps, changed or not."""
    missions = [Mission(seed) for seed in range(MISSIONS)]
    for mission in missions:
        fly(mission)
    changes = [change for mission in missions for change in mission.changes]
    times = [len(mission.changes) for mission in missions if mission.has_docked()]
    return [f'{sum(mission.least_margin < 0 for mission in missions)} of {MISSIONS}',
            f'{1000 * min(mission.least_margin for mission in missions):,.2f}',
            f'{statistics.fmean(mission.switches() for mission in missions):.1f}',
            f'{statistics.fmean(change > UNCHANGED for change in changes):.1%}',
            f'{statistics.fmean(changes):.3f}',
            f'{len(times)} of {MISSIONS}',
            f'{statistics.fmean(times):.0f}' if times else 'never']


def main() -> None:
    spec = Path(sys.argv[1]) if sys.argv[1:] else SOURCE / 'specs' / 'plants' / 'docking.cbsa'
    if not spec.is_file():
        sys.exit(f'{spec}: no such spec')
    table('Docking', *COLUMNS)
    row('no guard', *figures(fly_unguarded))
    for name, options in ('the guard', ()), ('with `--correct`', ('--correct',)):
        with tempfile.TemporaryDirectory() as scratch:
            row(name, *figures(functools.partial(fly_guarded, derive(spec, Path(scratch), *options))))


if __name__ == '__main__':
    main()
