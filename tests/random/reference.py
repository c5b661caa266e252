"""The language's meaning, written straight from its definition, for specs over ints, Booleans and enums.

It shares nothing with the compiler: the past-time operators look at the whole history, and a failed advanced
block is undone by restoring a copy.
"""
import operator

from syntax import MEMBERS

PLAIN = {'==': operator.eq, '!=': operator.ne, '<': operator.lt, '<=': operator.le, '>': operator.gt, '>=': operator.ge,
         '+': operator.add, '-': operator.sub, '*': operator.mul, 'neg': operator.neg, 'not': operator.not_,
         'abs': abs, 'min': min, 'max': max, 'array': lambda *items: list(items)}


class Failure(Exception):
    """Of the innermost advanced block."""


def initial_value(v):
    if v.initial is not None:
        return v.initial
    return [0, 0] if v.type == 'int[2]' else False if v.type == 'bool' else 0 if v.type == 'int' else MEMBERS[v.type][0]


def in_range(v, value):
    return not v.range or all(v.range[0] <= x <= v.range[1] for x in (value if isinstance(value, list) else [value]))


class Moment:
    """Values, with those at the end of the slot at each earlier instant."""

    def __init__(self, values, past, start, report=lambda fault: None):
        self.values, self.past, self.start, self.report = values, past, start, report

    def back(self):
        """This moment and the earlier ones, latest first."""
        yield self
        for k in reversed(range(len(self.past))):
            yield Moment(self.past[k], self.past[:k], self.start)

    def within(self, window):
        low, high = [0, 0, *(end[1] for end in window)][-2:] if window else (0, len(self.past))
        return [moment for age, moment in enumerate(self.back()) if low <= age <= high]

    def temporal(self, op, x):
        if op == 'pre':
            delay = x[1][1] if x[1:] else 1
            return (self.within([('lit', delay)] * 2) or [Moment(self.start, [], self.start)])[0].of(x[0])
        if op == 'rose':
            return self.of(('and', x[0], ('not', ('pre', x[0]))))
        if op == 'kept':
            return self.of(('or', ('since', x[0], x[1], x[2], ('lit', x[2][1] + 2)), ('rose', x[1])))
        if op == 'since' and x[2:]:
            moments = list(self.back())
            return any(x[2][1] <= age <= x[3][1] and moment.of(x[1]) and all(m.of(x[0]) for m in moments[:age])
                       for age, moment in enumerate(moments))
        if op in ('once', 'historically'):
            return (any if op == 'once' else all)(moment.of(x[0]) for moment in self.within(x[1:]))
        for age, moment in enumerate(self.back()):
            if moment.of(x[1]):
                return True
            if (not moment.of(x[0])) if op == 'since' else (age >= x[2][1] and moment.of(x[0])):
                return False
        return op == 'responds'

    def of(self, e):
        op, *x = e
        if op == 'lit':
            return x[0]
        if op == 'var':
            return self.values[x[0]]
        if op in PLAIN:
            return PLAIN[op](*map(self.of, x))
        if op == 'first':
            return not self.past
        if op == 'if':
            return self.of(x[1] if self.of(x[0]) else x[2])
        if op in ('and', 'or', 'implies'):
            left = self.of(x[0])
            return self.of(x[1]) if left == (op != 'or') else op != 'and'
        if op in ('forall', 'exists'):
            return (all if op == 'forall' else any)(self.of(substitute(x[1], x[0], i)) for i in (0, 1))
        if op not in ('at', 'div', 'mod'):
            return self.temporal(op, x)
        a, b = self.of(x[0]), self.of(x[1])
        if not (0 <= b < 2 if op == 'at' else b != 0):
            self.report('index' if op == 'at' else 'divisor')
            return 0
        return a[b] if op == 'at' else a % abs(b) if op == 'mod' else (a - a % abs(b)) // b


def substitute(e, name, value):
    if e == ('var', name):
        return ('lit', value)
    return tuple(substitute(x, name, value) if isinstance(x, tuple) else x for x in e)


def can_fail(statements):
    for s in statements:
        inner = s[2] + s[3] if s[0] == 'if' else sum(s[2].values(), []) if s[0] == 'match' else s[6] if s[0] == 'simplex' else []
        if s[0] in ('require', 'untrusted') or can_fail(inner):
            return True
    return False


class Run:
    """`world.value(column, variable)` and `world.flag(column)` give what a trace would."""

    def __init__(self, root, world):
        self.root, self.world, self.tick = root, world, 0
        self.variables = {v.name: v for unit in root.units() for v in unit.variables if v.kind != 'input' or unit is root}
        self.start = {name: initial_value(v) for name, v in self.variables.items()}
        self.values = dict(self.start)
        self.history = {}
        self.broken = set()
        self.observe = lambda unit, assuming: None

    def moment(self, unit, period, path=''):
        past = [values for tick, values in self.history.get(unit.name, []) if tick % period == 0]
        return Moment(self.values, past, self.start, lambda fault: self.broken.add(f'{path}.{fault}'))

    def check(self, unit, path, assuming):
        self.observe(unit, assuming)
        kinds = ('input',) if assuming else ('output', 'state')
        failed = [f'{v.name}.range' for v in unit.named(*kinds) if not in_range(v, self.values[v.name])]
        failed += [c.name for c in unit.clauses if (c.kind == 'assume') == assuming and self.tick % c.period == 0
                   and not self.moment(unit, c.period, path).of(c.condition)]
        self.broken.update(f'{path}.{name}' for name in failed)
        return bool(failed)

    def slot(self, unit, path):
        doubted = self.check(unit, path, True)
        for part in unit.parts:
            self.slot(part, f'{path}.{part.name}')
        if unit.kind == 'extern' and self.tick % unit.period == 0:
            if not self.call(path, 'step', [v.name for v in unit.named('output')]):
                self.broken.add(f'{path}.step')
        for period, body in unit.steps:
            if self.tick % period == 0:
                self.execute(body, self.moment(unit, period, path), path, doubted)
        self.check(unit, path, False)
        self.history.setdefault(unit.name, []).append((self.tick, dict(self.values)))

    def call(self, path, name, writes):
        column = '.'.join(path.split('.')[1:] + [name])
        if self.world.flag(f'{column}.fault'):
            return False
        self.values.update({w: self.world.value(f'{column}.{w}', self.variables[w]) for w in writes})
        return True

    def assign(self, target, value, now):
        if target[0] == 'var':
            self.values[target[1]] = value
            return
        index, name = now.of(target[2]), target[1][1]
        if not 0 <= index < 2:
            now.report('index')
        self.values[name] = [value if i == index else old for i, old in enumerate(self.values[name])]

    def simplex(self, s, now, path, doubted):
        _, selector, leaders, switch, resume, advanced, baseline = s
        met_fault = []
        careful = Moment(self.values, now.past, now.start, lambda fault: (met_fault.append(fault), now.report(fault)))
        forced = doubted or self.world.flag('.'.join(path.split('.')[1:] + [selector, 'forced']))
        refused = (any(self.values[leader] == 'BC' for leader in leaders) or (switch and (careful.of(switch) or met_fault))
                   or (resume and self.values[selector] == 'BC' and (not careful.of(resume) or met_fault))
                   or (forced and (switch or resume or can_fail(advanced))))
        if not refused:
            before = dict(self.values)
            try:
                self.values[selector] = 'AC'
                self.execute(advanced, now, path, doubted)
                return
            except Failure:
                self.values.update(before)
        self.values[selector] = 'BC'
        self.execute(baseline, now, path, doubted)

    def external(self, s, now, path):
        kind, name, _, writes, ensures = s
        returned = self.call(path, name, writes)
        outside = [w for w in writes if not in_range(self.variables[w], self.values[w])]
        if kind == 'untrusted' and (outside or not returned):
            raise Failure
        failed = [f'{w}.range' for w in outside] + [c.name for c in ensures if not now.of(c.condition)] if returned else [name]
        self.broken.update(f'{path}.{what}' for what in failed)

    def execute(self, statements, now, path, doubted):
        for s in statements:
            if s[0] == 'assign':
                self.assign(s[1], now.of(s[2]), now)
            elif s[0] == 'let':
                self.values[s[1]] = now.of(s[2])
            elif s[0] == 'require':
                met_fault = []
                if not Moment(self.values, now.past, now.start, lambda f: (met_fault.append(f), now.report(f))).of(s[1]) or met_fault:
                    raise Failure
            elif s[0] == 'if':
                self.execute(s[2] if now.of(s[1]) else s[3], now, path, doubted)
            elif s[0] == 'match':
                self.execute(s[2][now.of(s[1])], now, path, doubted)
            elif s[0] == 'simplex':
                self.simplex(s, now, path, doubted)
            else:
                self.external(s, now, path)

    def step(self):
        """Runs one tick, and returns the ids broken in it, without positions."""
        self.broken = set()
        self.values.update({v.name: self.world.value(v.name, v) for v in self.root.named('input')})
        self.slot(self.root, self.root.name)
        self.tick += 1
        return self.broken
