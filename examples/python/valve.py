"""valve.py FOLDER: runs the README's valve from Python, after `cbsa build specs/valve.cbsa -o FOLDER --python`."""
import importlib
import sys

sys.path.insert(0, sys.argv[1])
Plant = importlib.import_module('Plant')


def optimise(level: float) -> dict[str, float]:
    return {'flow': 100 / (60 - level) if level >= 60 else 2.0}


def tank(flow: float) -> dict[str, float]:
    return {'level': loop.vars.level + flow}


loop = Plant.Plant(Valve_optimise=optimise, Tank_step=tank)
broken = [name for _ in range(40) for name in loop.tick()]
print(f'level {loop.vars.level}, broken clauses {broken}')
print(loop.decisions['Plant.Valve.who'].cause)
print(f'tick {loop.failures[0].tick}: {loop.failures[0].error!r}')
