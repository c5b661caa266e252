"""Seeded specs with reals, arrays of them, extern funs and ghosts, still small enough to explore.

In an exact spec every real stays a multiple of 1/4, so doubles compute what the reals do, and a plain proof must
hold of the interpreter. Any other spec rounds, and is proved with --rounding.
"""
from generate import Generator
from syntax import Variable

PRELUDE = """
extern fun curve(a: real): real in [-1, 1];
extern fun bucket(a: real[2]): int in [0, 2] ensures a[0] >= 0 or result > 0;
"""
EXACT = ['0.0', '1.0', '0.5', '0.25', '2.0']
INEXACT = ['0.1', '0.3', '0.7', '3.0', '1e16']


class ContinuousGenerator(Generator):
    TYPES = ['bool', 'int', 'real', 'real', 'real', 'real[2]']

    def __init__(self, seed):
        super().__init__(seed)
        self.is_exact = seed % 2 == 0

    def variable(self, kind, type_=None):
        type_ = type_ or self.rng.choice(self.TYPES)
        if not type_.startswith('real'):
            return super().variable(kind, type_)
        return Variable(self.fresh(kind[0]), kind, type_, self.rng.choice([(0, 1), (-1, 1), (0, 2)]),
                        ghost=kind == 'input' and self.chance(0.3))

    def wire(self, parts, inputs):
        for part in parts:
            if part.kind == 'extern' and self.chance(0.5):
                part.variables.append(Variable(self.fresh('g'), 'output', 'real', (0, 1), ghost=True))
        super().wire(parts, inputs)

    def leaf(self, type_, scope):
        names = [v.name for v in scope if v.type == type_]
        if not type_.startswith('real'):
            return super().leaf(type_, scope)
        if names and self.chance(0.8):
            return ('var', self.rng.choice(names))
        if type_ == 'real[2]':
            return ('array', self.leaf('real', scope), self.leaf('real', scope))
        return ('lit', self.rng.choice(EXACT + INEXACT * (not self.is_exact)))

    def real(self, scope, depth):
        op = self.rng.choice(['+', '-', 'neg', 'abs', 'min', 'max', 'at', 'real', 'curve', 'curve', '*']
                             + ['+', '-', '*', '/', 'sqrt'] * (not self.is_exact))
        a = self.expression('real', scope, depth)
        if op == 'at':
            return (op, self.leaf('real[2]', scope), ('mod', self.expression('int', scope, 0), ('lit', 2)))
        if op == 'real':
            return (op, self.expression('int', scope, depth))
        if op in ('*', '/'):
            return (op, a, ('lit', '2.0' if self.is_exact else self.rng.choice(['0.5', *INEXACT])))
        if op in ('neg', 'abs', 'curve', 'sqrt'):
            return (op, ('abs', a) if op == 'sqrt' else a)
        return (op, a, self.expression('real', scope, depth))

    def compound(self, type_, scope, depth):
        if type_ == 'real':
            return self.real(scope, depth)
        if type_ == 'int' and self.chance(0.25):
            return (('floor', self.expression('real', scope, depth)) if self.chance(0.5)
                    else ('bucket', self.leaf('real[2]', scope)))
        return super().compound(type_, scope, depth)

    def assignment(self, v, scope):
        if not v.type.startswith('real'):
            return super().assignment(v, scope)
        target = ('var', v.name) if v.type == 'real' else ('at', ('var', v.name), ('lit', self.rng.randint(0, 1)))
        value = self.expression('real', scope, 3)
        low, high = (('lit', f'{end}.0') for end in v.range)
        clamped = self.is_exact or self.chance(0.8)
        return ('assign', target, ('min', high, ('max', low, value)) if clamped else value)

    def restated(self, unit):
        """A claim that an output equals, or is on one side of, what is assigned to it: often true but for rounding."""
        visible = {v.name for v in unit.named('input')}
        last = [s for _, body in unit.steps for s in body if s[0] == 'assign'][-1:]
        names = {v.name for v in unit.named('output') if v.type == 'real'}
        return [(self.rng.choice(['==', '<=', '>=']), s[1], s[2]) for s in last
                if s[1][1] in names and names_in(s[2]) <= visible]

    def add_clauses(self, root, unit, kind, count, borrowed=()):
        clauses = [self.candidate(unit, kind, borrowed) for _ in range(count)]
        for clause, condition in zip(clauses, self.restated(unit) * (kind == 'guarantee')):
            clause.condition = condition
        unit.clauses += clauses


def names_in(e):
    return {e[1]} if e[0] == 'var' else set().union(*[names_in(x) for x in e[1:] if isinstance(x, tuple)])
