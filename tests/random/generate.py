"""Seeded well-typed systems over small domains: several rates, feedback, nesting, Simplex instances, past time."""
import random

from reference import Run
from syntax import MEMBERS, Clause, Unit, Variable

PERIODS = [1, 1, 1, 1, 2, 2, 3, 4]
DELAYS_FROM = 1_000_000  # seeds from here on have delays, windows with two ends, and funs that look back
DELAYS = [0, 1, 2, 3, 9, 11]  # past 8, the C has a ring


class RandomWorld:
    """Values within their ranges, or with `slack`, sometimes not. `cells` keeps the present row of the trace."""

    def __init__(self, rng, slack=0):
        self.rng, self.slack, self.cells = rng, slack, {}

    def scalar(self, v):
        if v.type == 'bool':
            return self.rng.random() < 0.5
        if v.type in MEMBERS:
            return self.rng.choice(MEMBERS[v.type])
        slack = self.slack * (self.rng.random() < 0.1)
        return self.rng.randint(v.range[0] - slack, v.range[1] + slack)

    def value(self, column, v):
        if v.type == 'int[2]':
            return [self.cells.setdefault(f'{column}[{i}]', self.scalar(v)) for i in range(2)]
        return self.cells.setdefault(column, self.scalar(v))

    def flag(self, column):
        return self.cells.setdefault(column, self.rng.random() < (0.15 if column.endswith('forced') else 0.05 * self.slack))


class Generator:
    TYPES = ['bool', 'bool', 'int', 'int', 'int', 'Mode', 'int[2]']

    def __init__(self, seed):
        self.rng = random.Random(seed)
        self.count = 0
        self.has_delays = seed >= DELAYS_FROM
        self.timeless = False  # no past-time operator may be used here
        self.total = False  # nor anything that may be undefined

    def fresh(self, stem):
        self.count += 1
        return f'{stem}{self.count}'

    def chance(self, p):
        return self.rng.random() < p

    def variable(self, kind, type_=None):
        v = Variable(self.fresh(kind[0]), kind, type_ or self.rng.choice(self.TYPES))
        if v.type.startswith('int'):
            v.range = (0, 1) if v.type == 'int[2]' else self.rng.choice([(0, 1), (0, 2), (-1, 1), (0, 2 if kind == 'input' else 5)])
        if self.chance(0.3):
            v.initial = RandomWorld(self.rng).value('', v)
        return v

    def leaf(self, type_, scope):
        names = [v for v in scope if v.type == type_]
        if names and self.chance(0.8):
            return ('var', self.rng.choice(names).name)
        if type_ == 'int[2]':
            return ('array', self.leaf('int', scope), self.leaf('int', scope))
        if type_ == 'bool':
            return self.comparison(scope, 0) if self.chance(0.9) or self.timeless else ('first',)
        return ('lit', self.rng.randint(0, 2) if type_ == 'int' else self.rng.choice(MEMBERS[type_]))

    def comparison(self, scope, depth):
        comparable = [v for v in scope if v.type != 'bool']
        v = self.rng.choice(comparable) if comparable else Variable('', '', 'int')
        op = self.rng.choice(['==', '!=', '<', '<=', '>', '>='] if v.type in ('int', 'real') else ['==', '!='])
        left = ('var', v.name) if v.name and (depth == 0 or self.chance(0.6)) else self.expression(v.type, scope, depth)
        return (op, left, self.expression(v.type, scope if self.chance(0.5) else [], depth))

    def past_operand(self, type_, scope, depth):
        total, self.total = self.total, self.total or not self.chance(self.undefined_in_past)
        operand = self.expression(type_, [v for v in scope if v.kind != 'let'], depth)
        self.total = total
        return operand

    undefined_in_past = 0

    def window(self, scope, depth):
        op = self.rng.choice(['once', 'historically', 'since', 'rose', 'kept'])
        operands = [self.past_operand('bool', scope, depth) for _ in range(2 if op in ('since', 'kept') else 1)]
        start = self.rng.choice(DELAYS)
        ends = [('lit', start), ('lit', start + self.rng.randint(0, 3))]
        return (op, *operands, *ends[:{'rose': 0, 'kept': 1}.get(op, 2)])

    def temporal(self, scope, depth):
        if self.has_delays and self.chance(0.8):
            return self.window(scope, depth)
        op = self.rng.choice(['once', 'historically', 'since', 'responds'])
        operands = [self.past_operand('bool', scope, depth) for _ in range(1 if op in ('once', 'historically') else 2)]
        has_window = op == 'responds' or (op != 'since' and self.chance(0.7))
        return (op, *operands, *[('lit', self.rng.randint(0, 3))] * has_window)

    def truth(self, scope, depth):
        form = self.rng.choice(['and', 'or', 'or', 'implies', 'not', 'compare', 'compare', 'past', 'quantified'])
        if form == 'past' and not self.timeless:
            return self.temporal(scope, depth)
        arrays = [v for v in scope if v.type == 'int[2]']
        if form == 'quantified' and arrays:
            name = self.fresh('k')
            element = ('at', ('var', self.rng.choice(arrays).name), ('var', name))
            return (self.rng.choice(['forall', 'exists']), name, ('<=', element, self.expression('int', scope, depth)))
        if form in ('and', 'or', 'implies', 'not'):
            return (form, *[self.expression('bool', scope, depth) for _ in range(1 if form == 'not' else 2)])
        return self.comparison(scope, depth)

    def whole(self, scope, depth):
        op = self.rng.choice(['+', '+', '-', '*', 'neg', 'abs', 'min', 'max', 'div', 'mod', 'at'])
        a, b = self.expression('int', scope, depth), self.expression('int', scope, depth)
        if op == 'at':
            return (op, self.expression('int[2]', scope, 0), ('mod', b, ('lit', 2)) if self.total or self.chance(0.6) else b)
        if op == '*' or (op in ('div', 'mod') and (self.total or self.chance(0.8))):
            b = ('lit', self.rng.choice([2, 3, -2]))
        return (op, a) if op in ('neg', 'abs') else (op, a, b)

    def compound(self, type_, scope, depth):
        return self.truth(scope, depth) if type_ == 'bool' else self.whole(scope, depth) if type_ == 'int' else self.leaf(type_, scope)

    def expression(self, type_, scope, depth=2):
        if depth <= 0 or self.chance(0.2):
            return self.leaf(type_, scope)
        if self.chance(0.15) and not self.timeless:
            delay = [('lit', self.rng.choice(DELAYS))] if self.has_delays else []
            return ('pre', self.past_operand(type_, scope, depth - 1), *delay)
        if self.chance(0.1):
            return ('if', self.expression('bool', scope, depth - 1), *[self.expression(type_, scope, depth - 1) for _ in range(2)])
        return self.compound(type_, scope, depth - 1)

    def kept_small(self, v, value):
        """Mostly within the variable's range, and never far outside it."""
        low, high = v.range[0], v.range[1] + self.chance(0.1)
        if self.chance(0.5):
            return ('min', ('lit', high), ('max', ('lit', low), value))
        return ('+', ('lit', low), ('mod', value, ('lit', high - low + 1)))

    def assignment(self, v, scope):
        target = ('var', v.name)
        if v.type == 'int[2]':
            index = self.expression('int', scope, 0)
            target = ('at', target, index if self.chance(0.2) else ('mod', index, ('lit', 2)))
        if not v.type.startswith('int'):
            return ('assign', target, self.expression(v.type, scope))
        return ('assign', target, self.kept_small(v, ('+', target, ('lit', 1)) if self.chance(0.3) else self.expression('int', scope)))

    def let(self, scope):
        total, self.total = self.total, True
        local = Variable(self.fresh('l'), 'let', self.rng.choice(['int', 'bool']))
        value = self.expression(local.type, scope)
        self.total = total
        scope.append(local)
        return ('let', local.name, value)

    def simplex(self, unit, scope, depth, failing):
        selector = self.variable(self.rng.choice(['output', 'state']), 'controller')
        unit.variables.append(selector)
        leaders = [v.name for v in self.leaders if self.chance(0.6)]
        conditions = [self.expression('bool', scope, 2) if self.chance(p) else None for p in (0.5, 0.3)]
        return ('simplex', selector.name, leaders, *conditions,
                self.block(unit, scope, depth, True), self.block(unit, scope, depth, failing))

    def statement(self, unit, scope, depth, failing):
        v = self.rng.choice([v for v in unit.named('output', 'state') if v.type != 'controller' and not v.ghost])
        form = self.rng.choice(['assign'] * 4 + ['let', 'trusted'] * self.chance(0.4) + ['if', 'match', 'simplex', 'simplex'] * (depth > 0)
                               + ['untrusted', 'untrusted', 'require'] * failing)
        if form == 'let':
            return self.let(scope)
        if form == 'require':
            return (form, self.expression('bool', scope))
        if form in ('trusted', 'untrusted'):
            promise = ('or', self.expression('bool', scope), self.comparison([v], 0))
            ensures = [Clause('ensures', self.fresh('e'), 0, promise)] if form == 'trusted' else []
            return (form, self.fresh('f'), [w.name for w in scope if self.chance(0.2)], [v.name], ensures)
        if form == 'if':
            return (form, self.expression('bool', scope), *[self.block(unit, scope, depth - 1, failing) for _ in range(2)])
        if form == 'match' and any(w.type == 'Mode' for w in scope):
            return (form, self.leaf('Mode', scope), {m: self.block(unit, scope, 0, failing) for m in MEMBERS['Mode']})
        if form == 'simplex' and sum(w.type == 'controller' for w in unit.variables) < 3:
            return self.simplex(unit, scope, depth - 1, failing)
        return self.assignment(v, scope)

    def block(self, unit, scope, depth, failing):
        scope = list(scope)
        return [self.statement(unit, scope, depth, failing) for _ in range(self.rng.randint(1, 2))]

    def add_steps(self, unit, earlier):
        for _ in range(self.rng.choice([1, 1, 2])):
            period = unit.period if self.chance(0.7) else self.rng.choice(PERIODS)
            offered = [v for part in earlier for v in part.named('output')
                       if v.type == 'controller' and all(p % period == 0 for p, _ in part.steps)]
            self.leaders = self.rng.sample(offered, min(1, len(offered)))
            for leader in self.leaders:
                if all(v.name != leader.name for v in unit.variables):
                    unit.variables.append(Variable(leader.name, 'input', 'controller'))
            unit.steps.append((period, self.block(unit, [v for v in unit.variables if not v.ghost], 2, False)))

    def candidate(self, unit, kind, borrowed):
        scope = unit.named('input') + unit.outputs() + (unit.named('state') if kind == 'invariant' else [])
        names = {v.name for v in scope}
        usable = [c for c in borrowed if mentions(c.condition) <= names]
        period = unit.period if self.chance(0.75) else self.rng.choice(PERIODS)
        if usable and self.chance(0.6):
            original = self.rng.choice(usable)
            condition = original.condition if self.chance(0.6) else ('or', original.condition, self.expression('bool', scope, 1))
            return Clause(kind, self.fresh('c'), original.period if self.chance(0.6) else period, condition)
        condition = (self.rng.choice(['or', 'implies']), self.expression('bool', scope), self.expression('bool', scope))
        return Clause(kind, self.fresh('c'), period, condition)

    def add_clauses(self, root, unit, kind, count, borrowed=()):
        """Those that a short run of `root` does not break are the interesting ones: true, or false only late."""
        candidates = [self.candidate(unit, kind, borrowed) for _ in range(3 * count)]
        run, broken = Run(root, RandomWorld(self.rng)), set()

        def observe(seen, assuming):
            if seen is unit and assuming == (kind == 'assume'):
                broken.update(c.name for c in candidates if c.name not in broken and run.tick % c.period == 0
                              and not run.moment(unit, c.period).of(c.condition))
        run.observe = observe
        for _ in range(self.rng.choice([3, 8]) if count else 0):
            run.world.cells = {}
            run.step()
        unit.clauses += sorted(candidates, key=lambda c: c.name in broken and self.chance(0.9))[:count]

    def wire(self, parts, inputs):
        for part in parts:
            sources = inputs + [v for other in parts if other is not part for v in other.named('output')]
            for source in self.rng.sample(sources, min(len(sources), self.rng.randint(1, 2))):
                part.variables.append(Variable(source.name, 'input', source.type, source.range, ghost=source.ghost))

    def compose(self, name, parts):
        system = Unit(name, 'system', parts=parts)
        written = {v.name for v in system.outputs()}
        needed = {v.name: v for part in parts for v in part.named('input') if v.name not in written}
        system.variables = [Variable(v.name, 'input', v.type, v.range, ghost=v.ghost) for v in needed.values()]
        return system

    def add_contracts(self, root):
        units = root.units()
        for unit in reversed(units):
            borrowed = [c for part in unit.parts for c in part.clauses if c.kind == 'guarantee']
            self.add_clauses(root if unit.parts else unit, unit, 'guarantee', self.rng.randint(1, 2), borrowed)
            if unit.kind == 'component':
                self.add_clauses(unit, unit, 'invariant', self.chance(0.4))
        guarantees = [c for unit in units for c in unit.clauses if c.kind == 'guarantee']
        for unit in units:
            self.add_clauses(root, unit, 'assume', self.chance(0.2 if unit is root else 0.5), guarantees * (unit is not root))
        links = [f'{part.name}.{c.name}' for part in root.parts for c in part.clauses if c.kind == 'guarantee']
        links += [c.name for c in root.clauses if c.kind == 'guarantee']
        for c in root.clauses:
            c.by = self.rng.sample(links, 2) if c.kind == 'guarantee' and self.chance(0.2) else None

    def monitor(self):
        root = Unit('S', 'system', variables=[self.variable('input') for _ in range(4)])
        self.add_clauses(root, root, 'assume', self.rng.randint(1, 3))
        self.add_clauses(root, root, 'guarantee', 1)
        return root

    def system(self):
        if self.chance(0.1):
            return self.monitor()
        parts = [Unit(self.fresh('P'), 'extern' if self.chance(0.25) else 'component', self.rng.choice(PERIODS))
                 for _ in range(self.rng.randint(1, 3))]
        for part in parts:
            part.variables = [self.variable('output') for _ in range(1 if part.kind == 'extern' else self.rng.randint(1, 2))]
            part.variables += [self.variable('state') for _ in range(self.chance(0.5) * (part.kind == 'component'))]
        self.wire(parts, [self.variable('input')])
        for i, part in enumerate(parts):
            if part.kind == 'component':
                self.add_steps(part, parts[:i])
        if len(parts) > 1 and self.chance(0.25):
            start = self.rng.randint(0, len(parts) - 2)
            parts[start:start + 2] = [self.compose('Inner', parts[start:start + 2])]
        root = self.compose('S', parts)
        self.add_contracts(root)
        return root


def mentions(e):
    if e[0] == 'var':
        return set() if e[1].startswith('k') else {e[1]}
    return set().union(*[mentions(x) for x in e[1:] if isinstance(x, tuple)])
