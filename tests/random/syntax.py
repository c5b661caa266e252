"""Specs as Python values, and their text.

An expression is a tuple: ('lit', value), ('var', name), or an operator and its operands. A statement is a tuple
that starts with its keyword.
"""
from dataclasses import dataclass, field

MEMBERS = {'Mode': ['Idle', 'Work', 'Halt'], 'controller': ['AC', 'BC']}
INFIX = {'and', 'or', 'implies', '==', '!=', '<', '<=', '>', '>=', '+', '-', '*', '/', 'div', 'mod'}


@dataclass
class Variable:
    name: str
    kind: str
    type: str
    range: tuple = None
    initial: object = None
    ghost: bool = False


@dataclass
class Clause:
    kind: str
    name: str
    period: int
    condition: tuple
    by: list = None


@dataclass
class Unit:
    name: str
    kind: str
    period: int = 1
    variables: list = field(default_factory=list)
    clauses: list = field(default_factory=list)
    steps: list = field(default_factory=list)
    parts: list = field(default_factory=list)

    def named(self, *kinds):
        return [v for v in self.variables if v.kind in kinds]

    def units(self):
        return [self] + [inner for part in self.parts for inner in part.units()]

    def outputs(self):
        return self.named('output') + [v for part in self.parts for v in part.outputs()]


def literal(value):
    if isinstance(value, list):
        return f"[{', '.join(map(literal, value))}]"
    return str(value).lower() if isinstance(value, bool) else str(value)


def text(e):
    op, *rest = e
    if op in ('lit', 'var'):
        return literal(rest[0])
    if op == 'first':
        return op
    if op == 'field':
        return f'{text(rest[0])}.{rest[1]}'
    if op in ('forall', 'exists'):
        return f'({op} {rest[0]} in 0..1: {text(rest[1])})'
    x = [text(operand) for operand in rest]
    if op in INFIX:
        return f'({x[0]} {op} {x[1]})'
    forms = {'not': '(not {})', 'neg': '(-({}))', 'if': '(if {} then {} else {})', 'at': '{}[{}]'}
    if op in forms:
        return forms[op].format(*x)
    return f"[{', '.join(x)}]" if op == 'array' else f"{op}({', '.join(x)})"


def block(statements):
    return '{\n' + ''.join(f'{statement(s)}\n' for s in statements) + '}'


def statement(s):
    kind = s[0]
    if kind == 'assign':
        return f'{text(s[1])} := {text(s[2])};'
    if kind == 'let':
        return f'let {s[1]} = {text(s[2])};'
    if kind == 'require':
        return f'require {text(s[1])};'
    if kind == 'if':
        return f'if {text(s[1])} {block(s[2])} else {block(s[3])}'
    if kind == 'match':
        return f"match {text(s[1])} {{ {' '.join(f'{member} {block(body)}' for member, body in s[2].items())} }}"
    if kind in ('trusted', 'untrusted'):
        ensures = ''.join(f' ensures {c.name}: {text(c.condition)}' for c in s[4])
        return f"{kind} {s[1]}({', '.join(s[2])}) -> ({', '.join(s[3])}){ensures};"
    _, selector, leaders, switch, resume, advanced, baseline = s
    head = f"follow {', '.join(leaders)}; " if leaders else ''
    head += f'switch when {text(switch)}; ' if switch else ''
    head += f'resume when {text(resume)}; ' if resume else ''
    return f'simplex {selector} {{ {head}advanced {block(advanced)} baseline {block(baseline)} }}'


def declaration(v, states_initial):
    base, bracket, lengths = v.type.partition('[')
    limits = f' in [{v.range[0]}, {v.range[1]}]' if v.range else ''
    initial = f' = {literal(v.initial)}' if states_initial and v.initial is not None else ''
    return f"{'ghost ' * v.ghost}{v.kind} {v.name}: {base}{limits}{bracket}{lengths}{initial};"


def unit_text(unit):
    if unit.kind == 'system':
        lines = [f"system {unit.name} {'= ' * bool(unit.parts)}{' || '.join(part.name for part in unit.parts)} {{"]
    else:
        lines = [f"{'extern ' * (unit.kind == 'extern')}component {unit.name} every {unit.period} {{"]
    lines += [declaration(v, v.kind != 'input' or unit.kind == 'system') for v in unit.variables]
    for c in unit.clauses:
        by = f" by {', '.join(c.by)}" if c.by else ''
        lines.append(f'{c.kind} {c.name} every {c.period}: {text(c.condition)}{by};')
    lines += [f'step every {period} {block(body)}' for period, body in unit.steps]
    return ''.join(map(unit_text, unit.parts)) + '\n'.join(lines) + '\n}\n'


def spec_text(system, prelude=''):
    funs = ('fun rose(p: bool): bool = p and not pre(p); '
            'fun kept(p: bool, q: bool, n: int): bool = since(p, q, n, n + 2) or rose(q);')
    return f'tick 1 ms;\nenum Mode {{ Idle, Work, Halt }} {funs}\n' + prelude + unit_text(system)
