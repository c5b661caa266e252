#!/usr/bin/env python3
"""known_answers.py FIRST_SEED COUNT: holds the numerical engines to problems whose exact bound is known.

Each claim is just above that bound, and so true, or just below it, and so false.
"""
import collections
import itertools
import math
import random
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / 'system'))
from support import BUILD, call  # noqa: E402

MARGINS = (1e-6, 1e-4, 1e-2, 0.03, 0.2)


def number(rng, low, high):
    return round(rng.uniform(low, high), 3)


def dot(factors, names):
    return ' + '.join(f'({factor}) * {name}' for factor, name in zip(factors, names))


def impulse_response(a, x, c):
    while max(map(abs, x)) > 1e-14:
        yield sum(p * q for p, q in zip(c, x))
        x = [sum(p * q for p, q in zip(row, x)) for row in a]


def stable_filter(rng):
    """The bound is the sum of the sizes of the impulse response."""
    size = rng.choice((1, 2, 2, 3, 3, 4, 6, 10))
    names = [f'x{i}' for i in range(size)]
    a = [[rng.uniform(-0.3, 0.3) + (i == j) * rng.uniform(0, 2) for j in range(size)] for i in range(size)]
    shrink = rng.uniform(0.5, 0.97) / max(sum(map(abs, row)) for row in a)
    a = [[round(entry * shrink, 4) for entry in row] for row in a]
    b = [number(rng, 0.1, 1) * rng.choice((-1, 1)) for _ in names]
    c = [number(rng, 0.2, 1) * rng.choice((-1, 1)) for _ in names]
    lets = ''.join(f'let t{i} = {dot(a[i], names)} + ({b[i]}) * u; ' for i in range(size))
    stores = ''.join(f'x{i} := t{i}; ' for i in range(size))
    return sum(map(abs, impulse_response(a, b, c))), (
        f'input u: real in [-1, 1]; output {", ".join(names)}: real; '
        f'guarantee g: abs({dot(c, names)}) <= LIMIT; step {{ {lets}{stores}}}')


def resonator(rng):
    """Damped rotations, one feeding the next, that start away from 0 and are driven more one way than the other."""
    size = 2 * rng.randint(1, 5)
    a = [[0] * size for _ in range(size)]
    for i in range(0, size, 2):
        radius, angle = rng.uniform(0.6, 0.96), rng.uniform(0.1, 3)
        a[i][i] = a[i + 1][i + 1] = round(radius * math.cos(angle), 4)
        a[i + 1][i] = round(radius * math.sin(angle), 4)
        a[i][i + 1] = -a[i + 1][i]
        if i > 0:
            a[i][i - 1] = number(rng, -0.3, 0.3)
    b, c, start = ([number(rng, -1, 1) for _ in a] for _ in range(3))
    low = number(rng, -1, 0)
    forced = itertools.accumulate(max(h, low * h) for h in impulse_response(a, b, c))
    free = itertools.chain(itertools.islice(impulse_response(a, start, c), 1, None), itertools.repeat(0))
    return max(p + q for p, q in zip(forced, free)), (
        f'input u: real in [{low}, 1]; output x: real[{size}] = {start}; '
        f'guarantee g: dot({c}, x) <= LIMIT; step {{ x := {a} * x + {b} * u; }}')


def ellipsoid(rng):
    """With y = L x for a triangular L, the most of d . y over |y| <= 1 is |d|."""
    size = rng.randint(2, 8)
    names = [f'x{i}' for i in range(size)]
    rows = [dot([number(rng, -1, 1) for _ in range(i)] + [number(rng, 0.5, 2)], names) for i in range(size)]
    d = [number(rng, 0.1, 2) for _ in names]
    return math.hypot(*d), (f'input {", ".join(names)}: real; '
                            f'assume a: {" + ".join(f"({row}) * ({row})" for row in rows)} <= 1; '
                            f'guarantee g: {dot(d, [f"({row})" for row in rows])} <= LIMIT;')


def quartic(rng):
    """A constant less some squares that all vanish at one point."""
    p, q, k = number(rng, -1, 1), number(rng, -1, 1), number(rng, 0.2, 2)
    top, valley = number(rng, 0.5, 3), f'(y - ({q}) - ({k}) * (x * x - ({p}) * ({p})))'
    return top, (f'input x, y: real in [-2, 2]; '
                 f'guarantee g: {top} - (x - ({p})) * (x - ({p})) - {valley} * {valley} <= LIMIT;')


def smooth(rng):
    """Each has its top inside the range, at a point that calculus gives."""
    a, b = number(rng, 0.3, 2), number(rng, 0.3, 2)
    slope = number(rng, 0.1, 0.9)
    term, ranges, bound = rng.choice((
        (f'{a} * sin(x) + {b} * cos(x)', 'x: real in [-1, 3]', math.hypot(a, b)),
        (f'x * exp(-{a} * x)', 'x: real in [0, 6]', 1 / (a * math.e)),
        (f'5 + log(x) - {a} * x', 'x: real in [0.1, 8]', 4 - math.log(a)),
        (f'atan(x) - {slope} * x', 'x: real in [0, 5]',
         math.atan(math.sqrt(1 / slope - 1)) - slope * math.sqrt(1 / slope - 1)),
        (f'tanh(x) - {slope} * x', 'x: real in [0, 5]',
         math.sqrt(1 - slope) - slope * math.atanh(math.sqrt(1 - slope))),
        (f'x / ({a} + x * x)', 'x: real in [-4, 4]', 1 / (2 * math.sqrt(a))),
        (f'{a} * sin(x) * cos(y) + {b} * sin(y)', 'x, y: real in [0, 2]', math.hypot(a, b)),
        (f'sqrt((x + {a}) * (x + {a}) + (y + {b}) * (y + {b})) - sqrt(x * x + y * y)', 'x, y: real in [-1, 1]',
         math.hypot(a, b)),
    ))
    return bound, f'input {ranges}; guarantee g: {term} <= LIMIT;'


def growth(rng):
    """x rises to the lesser root of k x^2 - (1 - a) x + 1."""
    a = number(rng, 0.2, 0.8)
    k = round(rng.uniform(0.05, 0.8) * (1 - a) ** 2 / 4, 5)
    return (1 - a - math.sqrt((1 - a) ** 2 - 4 * k)) / (2 * k), (
        f'input u: real in [0, 1]; output x: real; guarantee g: 0 <= x and x <= LIMIT; '
        f'step {{ x := {a} * x + {k} * x * x + u; }}')


KINDS = (stable_filter, resonator, ellipsoid, quartic, smooth, smooth, growth)


def problem(seed):
    rng = random.Random(seed)
    kind = KINDS[seed % len(KINDS)]
    bound, body = kind(rng)
    is_true = rng.random() < 0.5
    limit = bound * (1 + rng.choice(MARGINS) * (1 if is_true else -1))
    return kind.__name__, is_true, f'tick 1 ms; const LIMIT = {limit:.14f}; component C every 1 {{ {body} }}\n'


def trial(seed, seconds):
    kind, is_true, text = problem(seed)
    with tempfile.NamedTemporaryFile('w', suffix='.cbsa') as spec:
        spec.write(text)
        spec.flush()
        result = call(BUILD / 'tests' / 'random' / 'numeric_alone', spec.name, seconds)
    assert result.returncode == 0 and not result.stderr, f'seed {seed}: {result.stderr}'
    statuses = {line.split()[1] for line in result.stdout.splitlines() if line.startswith('C.g ')}
    return kind, is_true, 'proved' if 'proved' in statuses else 'refuted' if 'refuted' in statuses else 'unknown'


def hunt(first, count, seconds=1):
    """The outcomes, counted; and the seeds with a wrong verdict."""
    seeds = range(first, first + count)
    with ThreadPoolExecutor(2) as pool:
        outcomes = list(pool.map(lambda seed: trial(seed, seconds), seeds))
    wrong = [seed for seed, (_, is_true, status) in zip(seeds, outcomes)
             if status == ('refuted' if is_true else 'proved')]
    return collections.Counter(outcomes), wrong


if __name__ == '__main__':
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    tally, failures = hunt(int(sys.argv[1]), int(sys.argv[2]))
    for (name, truth, verdict), times in sorted(tally.items()):
        print(f'{times:6} {name}, {"true" if truth else "false"}: {verdict}')
    print(f'{len(failures)} wrong verdicts', *failures)
    sys.exit(bool(failures))
