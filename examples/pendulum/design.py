#!/usr/bin/env python3
"""Prints specs/pendulum/model.cbsa: the sampled model, and the largest ellipsoid that the baseline shrinks.

Nothing here is trusted. cbsa proves what it needs of the numbers, and a monitor checks the model.
"""
import math

A = [[0, 1, 0, 0], [0, -10.95, -2.75, 0.0043], [0, 0, 0, 1], [0, 24.92, 28.58, -0.044]]
B = [0, 1.94, 0, -4.44]
K = [0.4072, 7.2373, 18.6269, 3.6725]
DT = 0.02
LIMITS = [([1, 0, 0, 0], 1), ([0, 1, 0, 0], 1), ([0, 0, 1, 0], 0.2618), (K, 4.95)]
SHARE_OF_LIMITS = 0.98  # leaves room for the motion between two samples
DECAY = 0.997  # of V in one step; the spec claims less, as the numbers are rounded
FIELDS = ['x', 'v', 'theta', 'omega']
PAIRS = [(i, j) for i in range(4) for j in range(i, 4)]


def transposed(a):
    return [list(column) for column in zip(*a)]


def product(a, b):
    return [[sum(x * y for x, y in zip(row, column)) for column in zip(*b)] for row in a]


def plus(a, b, factor=1):
    return [[x + factor * y for x, y in zip(p, q)] for p, q in zip(a, b)]


def identity(size):
    return [[float(i == j) for j in range(size)] for i in range(size)]


def inverse(a):
    """Of a symmetric matrix; None unless it is positive definite."""
    rows = [row + unit for row, unit in zip(a, identity(len(a)))]
    for i in range(len(a)):
        if rows[i][i] <= 0:
            return None
        pivot = [x / rows[i][i] for x in rows[i]]
        rows = [pivot if k == i else [x - row[i] * y for x, y in zip(row, pivot)] for k, row in enumerate(rows)]
    return [row[len(a):] for row in rows]


def sampled():
    """[Ad Bd] for an input held over one step, from the series of the matrix exponential."""
    joint = [row + [b] for row, b in zip(A, B)] + [[0] * 5]
    total = term = identity(5)
    for n in range(1, 30):
        term = [[x * DT / n for x in row] for row in product(term, joint)]
        total = plus(total, term)
    return total[:4]


def symmetric(entries):
    return [[entries[PAIRS.index((min(i, j), max(i, j)))] for j in range(4)] for i in range(4)]


def constraints(q, loop, offset=1):
    """Matrices, affine in Q = P^-1, that must be positive definite. The first is Q."""
    shrinks = plus([[DECAY * x for x in row] for row in q], product(product(loop, q), transposed(loop)), -1)
    within = [[[offset * (SHARE_OF_LIMITS * limit) ** 2 - product(product([row], q), transposed([row]))[0][0]]]
              for row, limit in LIMITS]
    return [q, shrinks] + within


def largest_ellipsoid(loop):
    """Maximises log det Q by a barrier method with damped Newton steps."""
    q = identity(4)
    for _ in range(20000):
        q = plus(identity(4), product(product(loop, q), transposed(loop)), 1 / DECAY)
    largest = max(map(max, q))
    entries = [q[i][j] / largest / 1000 for i, j in PAIRS]
    slopes = [constraints(symmetric(unit), loop, 0) for unit in identity(len(PAIRS))]
    for emphasis in (4 ** n for n in range(6) for _ in range(80)):
        inverses = [inverse(m) for m in constraints(symmetric(entries), loop)]
        weights = [emphasis] + [1] * (len(inverses) - 1)
        scaled = [[product(m, s) for m, s in zip(inverses, slope)] for slope in slopes]

        def weighted_trace(blocks):
            return sum(w * m[i][i] for w, m in zip(weights, blocks) for i in range(len(m)))

        gradient = [weighted_trace(a) for a in scaled]
        hessian = [[weighted_trace(list(map(product, a, b))) for b in scaled] for a in scaled]
        step = product([gradient], inverse(hessian))[0]
        damping = 1 + math.sqrt(abs(sum(g * s for g, s in zip(gradient, step))))
        entries = [x + s / damping for x, s in zip(entries, step)]
    return inverse(symmetric(entries))


def sum_text(terms, digits):
    terms = [(f'{c:.{digits}f}', name) for c, name in terms]
    return ' + '.join(f'{c} * {name}' for c, name in terms if float(c)).replace('+ -', '- ')


def main():
    model = sampled()
    p = largest_ellipsoid([[row[j] + row[4] * K[j] for j in range(4)] for row in model])
    names = [f's.{field}' for field in FIELDS]
    rows = [sum_text(zip(row, names + ['u']), 8) for row in model]
    squares = [sum_text([(p[i][j] * (1 if i == j else 2), f'{names[i]} * {names[j]}') for j in range(i, 4)], 4)
               for i in range(4)]
    print('// Written by examples/pendulum/design.py.\n')
    print('record State { x, v, theta, omega: real; }\n')
    print('// The state 20 ms later, with the voltage u held.')
    print('fun predict(s: State, u: real): State = State(\n    ' + ',\n    '.join(rows) + ');\n')
    print("// The Lyapunov function s' P s.")
    print('fun V(s: State): real =\n    ' + ' +\n    '.join(squares) + ';')


if __name__ == '__main__':
    main()
