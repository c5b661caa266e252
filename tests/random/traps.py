#!/usr/bin/env python3
"""traps.py FIRST_SEED COUNT: holds the traps of seeded equations against long runs that push as hard as they can.

No run may leave what a proof takes to hold for ever. The tally says how often a tenth further out was refused.
"""
import math
import random

from trajectories import BUILD, FUNCTIONS, call, main, number

STEP, STEPS, RUNS = 0.01, 1500, 6


def positive(rng, low, high):
    return f'{rng.uniform(low, high):.3f}'


def spring(rng, name):
    return rng.choice((name, f'sin({name})', f'({name} + {name} * {name} * {name})', f'tanh({name})', f'atan({name})',
                       f'{name} * abs({name})', f'{name} * (1 + 0.3 * w)', f'clamp({name}, -0.8, 1)',
                       f'{name} * (1 + 0.2 * u)', f'(exp({name}) - 1)'))


def push(rng):
    return f'{number(rng)} * {rng.choice(("w", "w", "w * cos(x0)", "w * u", "w * w"))} + {number(rng, 0.3)} * u'


def lags(rng, names):
    return [f'{push(rng)} - {positive(rng, 1, 4)} * {spring(rng, name)} + {number(rng, 0.5)} * {rng.choice(names)}'
            for name in names]


def swing(rng, _):
    damping = rng.choice((spring(rng, 'x1'), 'x1', 'x1', '(x0 * x0 - 1) * x1'))
    return [f'x1 + {rng.choice((0, 0, 0.2))} * w',
            f'{push(rng)} - {positive(rng, 1, 9)} * {spring(rng, "x0")} - {positive(rng, 0.3, 4)} * {damping}']


def run(function, x, rng):
    """Each push switches where the state crosses a line of its own, which is how the farthest is reached."""
    lines = [[rng.gauss(0, 1) * rng.choice((0, 0.2, 1, 1)) for _ in range(len(x) + 1)] for _ in 'uw']
    u = 0
    for step in range(STEPS):
        sides = [math.copysign(1, line[-1] / 10 + sum(a * b for a, b in zip(line, x))) for line in lines]
        u, w = sides[0] if step % 5 == 0 else u, sides[1] / 2
        k1 = function(*x, u, w)
        k2 = function(*[p + STEP / 2 * q for p, q in zip(x, k1)], u, w)
        k3 = function(*[p + STEP / 2 * q for p, q in zip(x, k2)], u, w)
        k4 = function(*[p + STEP * q for p, q in zip(x, k3)], u, w)
        x = [p + STEP / 6 * (a + 2 * b + 2 * c + d) for p, a, b, c, d in zip(x, k1, k2, k3, k4)]
        if max(map(abs, x)) > 6:
            return
        yield x


def trial(seed, folder, tally):
    rng = random.Random(seed)
    kind = (lags, swing)[seed % 2]
    names = [f'x{i}' for i in range(2 if kind is swing else rng.randint(1, 3))]
    rates, start = kind(rng, names), [rng.choice((0, round(rng.uniform(-1, 1), 2))) for _ in names]
    outputs = ''.join(f'output {name}: real = {value}; ' for name, value in zip(names, start))
    equations = ''.join(f"{name}' = {rate}; " for name, rate in zip(names, rates))
    (folder / 'spec.cbsa').write_text(
        f'tick 50 ms; extern component P every 1 {{ input u: real in [-1, 1]; {outputs}'
        f'disturbance w: real in [-0.5, 0.5]; ode motion {{ {equations}}} }}\n'
        'system S = P { input u: real in [-1, 1]; }\n')
    function = eval(f'lambda {", ".join(names)}, u, w: [{", ".join(rates)}]', dict(FUNCTIONS))
    states = [start, *[x for _ in range(RUNS) for x in run(function, start, rng)]]
    points = [pick(states, key=lambda x: x[i]) for i in range(len(names)) for pick in (min, max)]
    beyond = [points[1][0] + (points[1][0] - points[0][0]) / 10 + 1e-3, *points[1][1:]]
    asked = ['u=0 ' + ' '.join(f'{name}={float(value)!r}' for name, value in zip(names, x)) for x in [*points, beyond]]
    said = call(BUILD / 'tests' / 'random' / 'enclosed', folder / 'spec.cbsa', input='\n'.join(asked) + '\n')
    answers = said.stdout.split()
    tally[f'{kind.__name__}: {"tight" if answers[-1:] == ["outside"] else "loose or none"}'] += 1
    return None if answers[:-1] == ['inside'] * len(points) else f'seed {seed}: {answers} {points} {said.stderr}'


if __name__ == '__main__':
    main(__doc__, trial)
