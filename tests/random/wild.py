"""Seeded specs with all that the small ones lack: reals, records, functions, ghosts, overflow, awkward names."""
from generate import Generator
from syntax import MEMBERS, Variable

PRELUDE = '''
const GAIN = 0.1; const LIMIT = -3; const ROOT = sqrt(2.0); const TABLE = [0.1, 2.5, -3];
record P { x: real in [-100, 100]; double: int; on: bool; }
record Q { p: P; errno: real[3]; mode: Mode; }
fun index(a: real, b: real): real = a * GAIN - b / 3;
fun y1(a: real in [-5, 5]): real in [0, 20] = a * a;
fun norm(p: P, all: real[3]): real = abs(p.x) + max(all) + index(all[0], p.x);
fun corner(m: real[2][3]): real = m[1][2];
fun moved(p: P, by: real): P = P(p.x + by, p.double + 1, not p.on);
fun half(n: int): int = n div 2 + 10 div n;
fun blend(a: real[3], m: real[2][3], k: real): real[3] = if k > 0 then -a / k else clamp(a + (m * a) * m, -2, 2);
fun gram(m: real[2][3]): real[2][3] = m * transpose(m) * m;
fun weighed(a: real[3], k: real): real = sum i in 0..2: if a[i] * 0.1 > k then let d = dot(a, TABLE) in d * i else pi;
fun curve(a: real, values: real[3]): real = interpolate(a, [-1, 0.1, 2], values) + pow(a, 3);
extern fun lookup(a: real in [-50, 50]): real in [-9, 9] ensures result * a >= 0;
fun twice(a: real): real = 2 * lookup(a);
'''
AWKWARD = ['double', 'errno', 'index', 'y1', 'self', 'in', 'out', 'class', 'NULL', 'state', 'step', 'type', 'baseline', 'int64_t',
           'double_', '_Bool', 'cbsa_add', 'S_tick', 'S_GAIN', 'P', 'Mode', 'tick', 'value', 'user', 'stdin', 'INT64_MAX', 'linux', 'ms',
           'succeeded', 'vars', 'main', 'bool', '__LINE__', 'CBSA_AC', 'Mode_Idle', 'violations', 'fault']
FIELDS = {'P': {'x': 'real', 'double': 'int', 'on': 'bool'}, 'Q': {'p': 'P', 'errno': 'real[3]', 'mode': 'Mode'}}
ARRAYS = {'int[2]': ('int', 2), 'real[3]': ('real', 3), 'P[2]': ('P', 2), 'real[2][3]': ('real[3]', 2)}
REALS = ['0.0', '1.0', '0.1', '0.3', '2.5', '1e-3', '1e300', '4e-320', 'GAIN', 'ROOT', 'dt']
CALLS = {'real': [('index', 'real', 'real'), ('y1', 'real'), ('norm', 'P', 'real[3]'), ('corner', 'real[2][3]'), ('lookup', 'real'),
                  ('twice', 'real'), ('sqrt', 'real'), ('sin', 'real'), ('cos', 'real'), ('abs', 'real'), ('neg', 'real'),
                  ('exp', 'real'), ('log', 'real'), ('tan', 'real'), ('atan', 'real'), ('tanh', 'real'), ('sign', 'real'),
                  ('pow', 'real', 'real'), ('atan2', 'real', 'real'), ('weighed', 'real[3]', 'real'), ('curve', 'real', 'real[3]'),
                  ('real', 'int'), ('min', 'real[3]'), ('max', 'real', 'real')] + [(op, 'real', 'real') for op in '++--**/'],
         'real[3]': [('blend', 'real[3]', 'real[2][3]', 'real')], 'real[2][3]': [('gram', 'real[2][3]')],
         'int': [('floor', 'real'), ('half', 'int'), ('*', 'int', 'int')], 'P': [('moved', 'P', 'real')]}


def random_cell(rng, type_):
    if type_ == 'real':
        odd = ['nan', 'inf', '-inf', '1e308', '-1e308', '5e-324', '-0.0', '1e19', '0.30000000000000004']
        return rng.choice(odd) if rng.random() < 0.04 else str(rng.choice([rng.randint(-30, 30) / 10, rng.uniform(-6, 6)]))
    if type_ == 'int':
        return str(rng.choice([2**63 - 1, -2**63, 2**53 + 1, 2**32]) if rng.random() < 0.04 else rng.randint(-1, 3))
    return rng.choice(MEMBERS.get(type_, ['true', 'false']))


class WildGenerator(Generator):
    TYPES = ['bool', 'int', 'real', 'real', 'real', 'Mode', 'P', 'Q', *ARRAYS]
    undefined_in_past = 1

    def __init__(self, seed):
        super().__init__(seed)
        self.names = self.rng.sample(AWKWARD, 12)

    def fresh(self, stem):
        return self.names.pop() if stem in 'iosl' and self.names and self.chance(0.6) else super().fresh(stem)

    def variable(self, kind, type_=None):
        v = Variable(self.fresh(kind[0]), kind, type_ or self.rng.choice(self.TYPES), ghost=kind == 'input' and self.chance(0.3))
        if v.type.partition('[')[0] in ('int', 'real') and self.chance(0.5):
            v.range, v.initial = (-2, 4), self.rng.choice([None, 1])
        return v

    def leaf(self, type_, scope):
        if type_ in ('bool', 'Mode', 'controller', 'int[2]') or (any(v.type == type_ for v in scope) and self.chance(0.8)):
            names = [v for v in scope if v.type == type_]
            return ('var', self.rng.choice(names).name) if names and type_ != 'bool' else super().leaf(type_, scope)
        if type_ in FIELDS:
            return (type_, *[self.leaf(inner, scope) for inner in FIELDS[type_].values()])
        if type_ in ARRAYS:
            built = ('array', *[self.leaf(ARRAYS[type_][0], scope) for _ in range(ARRAYS[type_][1])])
            return ('lit', 'TABLE') if type_ == 'real[3]' and self.chance(0.4) else built
        return ('lit', self.rng.choice(REALS if type_ == 'real' else ['0', '1', '2', 'LIMIT']))

    def compound(self, type_, scope, depth):
        holders = [('field', owner, f) for owner, fields in FIELDS.items() for f, inner in fields.items() if inner == type_]
        holders += [('at', owner, None) for owner, (inner, _) in ARRAYS.items() if inner == type_]
        if holders and self.chance(0.25):
            op, owner, field = self.rng.choice(holders)
            return (op, self.expression(owner, scope, depth), field or self.expression('int', scope, depth))
        if type_ in CALLS and (type_ != 'int' or self.chance(0.3)):
            name, *types = self.rng.choice(CALLS[type_])
            return (name, *[self.expression(t, scope, depth) for t in types])
        return super().compound(type_, scope, depth)

    def assignment(self, v, scope):
        target, type_ = ('var', v.name), v.type
        while (type_ in FIELDS or type_ in ARRAYS) and self.chance(0.5):
            if type_ in ARRAYS:
                target, type_ = ('at', target, self.expression('int', scope, 1)), ARRAYS[type_][0]
            else:
                field = self.rng.choice(list(FIELDS[type_]))
                target, type_ = ('field', target, field), FIELDS[type_][field]
        return ('assign', target, self.expression(type_, scope, 3))

    def let(self, scope):
        local = Variable(self.fresh('l'), 'let', self.rng.choice(self.TYPES))
        value = self.expression(local.type, scope, 3)
        scope.append(local)
        return ('let', local.name, value)

    def add_clauses(self, root, unit, kind, count, borrowed=()):
        unit.clauses += [self.candidate(unit, kind, ()) for _ in range(count)]
