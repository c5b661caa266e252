#!/usr/bin/env python3
"""trajectories.py FIRST_SEED COUNT: holds the enclosures of seeded equations against a numerical integrator.

Each disturbance switches at random moments. No solution may leave what a proof knows of it, at the period's end or
between ticks, and none may raise the monitor's alarm. With SciPy that integrates; without, a Runge-Kutta rule does.
"""
import collections
import csv
import math
import random
import sys
import tempfile
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / 'system'))
from support import BUILD, CBSA, call  # noqa: E402

try:
    from scipy.integrate import solve_ivp
except ImportError:
    solve_ivp = None

FUNCTIONS = {'sin': math.sin, 'cos': math.cos, 'tanh': math.tanh, 'atan': math.atan, 'exp': math.exp, 'sqrt': math.sqrt,
             'clamp': lambda x, low, high: max(low, min(x, high)), 'pi': math.pi}
PERIODS = 4


def number(rng, size=1):
    return f'({rng.uniform(-size, size):.3f})'


def pushes(rng):
    return ''.join(f' + {number(rng)} * {name}' for name in ('u', 'w', 'z') if rng.random() < 0.6)


def linear(rng, names):
    return [' + '.join(f'{number(rng, 5)} * {name}' for name in names if rng.random() < 0.7 or name == own) +
            pushes(rng) for own in names]


def oscillator(rng, names):
    turn = rng.choice(('3', '20', '(10 * pi)', '150'))
    return [f'{turn} * x1' + pushes(rng), f'-{turn} * x0 - {rng.choice((0, 0.5))} * x1 + w',
            *linear(rng, names)[2:]]


def stiff(rng, names):
    fastest = rng.choice((300, 1e4, 1e7) if solve_ivp else (300,))
    return [f'{fastest} * (x1 - x0 + w{pushes(rng)})', *linear(rng, names)[1:]]


def chain(rng, names):
    return [f'{number(rng, 2)} * {name}' + pushes(rng) for name in names[1:]] + ['w' + pushes(rng)]


def nonlinear(rng, names):
    def term():
        a, b = rng.choice(names), rng.choice(names + ['u', 'w', 'z'])
        return rng.choice((f'{a} * {b}', f'sin({a} + {b})', f'{b} * cos({a})', f'tanh(2 * {a})', f'{a} * abs({a})',
                           f'-{a} * {a} * {a}', f'clamp({a} + {b}, -0.5, 0.3)', f'{b} / (2 + {a} * {a})', a,
                           f'exp(-{a} * {a})', f'sqrt(4 + {a} * {a})', f'atan({a} - {b})', f'sin(3 * u) * {a}'))
    return [' + '.join(f'{number(rng, 2)} * {term()}' for _ in range(rng.randint(1, 2))) + pushes(rng) for _ in names]


KINDS = (linear, oscillator, stiff, chain, nonlinear, nonlinear)


def runge_kutta(rates, x, seconds):
    steps = 1 + int(seconds * 2e4)
    h = seconds / steps
    for _ in range(steps):
        k1 = rates(x)
        k2 = rates([p + h / 2 * q for p, q in zip(x, k1)])
        k3 = rates([p + h / 2 * q for p, q in zip(x, k2)])
        k4 = rates([p + h * q for p, q in zip(x, k3)])
        x = [p + h / 6 * (a + 2 * b + 2 * c + d) for p, a, b, c, d in zip(x, k1, k2, k3, k4)]
    return x


class Signal:
    """Steady between its switches. Most values are at an end of the range, where an enclosure is tightest."""

    def __init__(self, rng, low, high, period):
        self.switches = [0, *sorted(rng.uniform(0, period) for _ in range(rng.choice((0, 1, 1, 2, 5)))), period]
        self.values = [rng.choice((low, high, low, high, rng.uniform(low, high))) for _ in self.switches[1:]]

    def mean(self, start, end):
        spans = zip(self.switches, self.switches[1:], self.values)
        rounded = sum(value * max(0, min(end, b) - max(start, a)) for a, b, value in spans) / (end - start)
        return max(min(self.values), min(rounded, max(self.values)))


class Problem:
    def __init__(self, seed):
        self.rng = rng = random.Random(seed)
        self.kind = KINDS[seed % len(KINDS)]
        self.names = [f'x{i}' for i in range(rng.randint(2, 4) - (self.kind is nonlinear))]
        self.rates = self.kind(rng, self.names)
        self.period = rng.choice((0.01, 0.05, 0.1))
        self.start = [round(rng.uniform(-1, 1), 2) for _ in self.names]
        self.ranges = {'w': (-0.5, 0.5), 'z': (0.25, rng.choice((0.25, 1)))}
        self.function = eval(f'lambda {", ".join(self.names)}, u, w, z: [{", ".join(self.rates)}]', dict(FUNCTIONS))

    def spec(self):
        outputs = ''.join(f'output {name}: real = {value}; ' for name, value in zip(self.names, self.start))
        disturbances = ''.join(f'disturbance {name}: real in {list(ends)}; ' for name, ends in self.ranges.items())
        equations = ''.join(f"{name}' = {rate}; " for name, rate in zip(self.names, self.rates))
        return (f'tick {self.period} s; extern component P every 1 {{ input u: real in [-1, 1]; {outputs}{disturbances}'
                f'ode motion {{ {equations}}} }}\nsystem S = P {{ input u: real in [-1, 1]; '
                f'guarantee g throughout: {" + ".join(self.names)} < 1e9; }}\n')

    def advance(self, x, u, signals, seconds):
        times = sorted({min(t, seconds) for signal in signals.values() for t in signal.switches})
        for start, end in zip(times, times[1:]):
            steady = [signal.mean(start, end) for signal in signals.values()]

            def rates(state):
                return self.function(*state, u, *steady)
            x = runge_kutta(rates, x, end - start) if not solve_ivp else list(solve_ivp(
                lambda _, state: rates(state), (0, end - start), x, 'LSODA' if self.kind is stiff else 'DOP853',
                rtol=1e-12, atol=1e-13).y[:, -1])
        return x

    def step(self, x):
        """The input, the state at the end, and what `enclosed` is told."""
        u, moment = self.rng.choice((-1, 1, self.rng.uniform(-1, 1))), self.period * self.rng.uniform(0.001, 1) ** 2
        signals = {name: Signal(self.rng, *ends, self.period) for name, ends in self.ranges.items()}
        told = {'u': u, 'ode:moment': moment, 'tolerance': 1e-8, **dict(zip(self.names, x))}
        for name, signal in signals.items():
            told.update({name: signal.mean(0, self.period), f'{name}:until_then': signal.mean(0, moment)})
            told.update({f'{name}:{k + 1}/8': signal.mean(k * self.period / 8, (k + 1) * self.period / 8)
                         for k in range(8)})
        end = self.advance(x, u, signals, self.period)
        told.update({f'between{i}': value for i, value in enumerate(self.advance(x, u, signals, moment))})
        return u, end, {**told, **{f'end{i}': value for i, value in enumerate(end)}}


def trial(seed, folder, tally):
    """Returns what went wrong, if anything. Points that are far off must be refused, or all this would show nothing."""
    problem = Problem(seed)
    (folder / 'spec.cbsa').write_text(problem.spec())
    x, rows, lines = problem.start, [], []
    for _ in range(PERIODS):
        u, x, told = problem.step(x)
        rows.append([u, *x])
        lines.append(told)
    lines += [{**lines[0], name: lines[0][name] + 3} for name in ('end0', 'between0')]
    asked = [' '.join(f'{name}={float(value)!r}' for name, value in line.items()) + '\n' for line in lines]
    said = call(BUILD / 'tests' / 'random' / 'enclosed', folder / 'spec.cbsa', input=''.join(asked))
    with open(folder / 'trace.csv', 'w', newline='') as trace:
        csv.writer(trace).writerows([['u', *problem.names], *rows])
    replayed = call(CBSA, 'run', folder / 'spec.cbsa', '--trace', folder / 'trace.csv')
    answers = said.stdout.split()
    tally[f'{problem.kind.__name__}: {"enclosed" if answers[PERIODS:] == ["outside"] * 2 else "not enclosed"}'] += 1
    if said.returncode != 0 or answers[:PERIODS] != ['inside'] * PERIODS:
        return f'seed {seed}: {answers} {said.stderr}'
    alarms = [row['violations'].split() for row in csv.DictReader(replayed.stdout.splitlines())]
    if len(alarms) != PERIODS or any('S.P.motion' in names for names in alarms):
        return f'seed {seed}: a false alarm: {alarms} {replayed.stderr}'
    return None


def hunt(first, count, one=trial):
    tally = collections.Counter()
    with tempfile.TemporaryDirectory() as folder:
        return tally, [failure for seed in range(first, first + count) if (failure := one(seed, Path(folder), tally))]


def main(usage, one):
    if len(sys.argv) != 3:
        sys.exit(usage)
    counts, failures = hunt(int(sys.argv[1]), int(sys.argv[2]), one)
    print(*[f'{times:6} {what}' for what, times in sorted(counts.items())], *failures, sep='\n')
    print(f'{len(failures)} failures')
    sys.exit(bool(failures))


if __name__ == '__main__':
    main(__doc__, trial)
