"""Specs past each limit, and specs of any size below them. Run as a script, it prints what each costs."""
import sys
import tempfile
from pathlib import Path

from support import CBSA, call

STEP = 'component C every 1 {{ input x: real; input n: int; output y: real; step {{ {} }} }}'
DOUBLING = 'fun f0(x: int): int = x;' + ''.join(f'fun f{i + 1}(x: int): int = f{i}(x) + f{i}(x + 1);' for i in range(15))


def many(pattern, count, separator='\n'):
    return separator.join(pattern.format(i=i, j=i + 1) for i in range(count))


# What each is, the words of its refusal, and how to make its text.
PAST_A_LIMIT = [
    ('file size', 'larger than 16 MiB', lambda: '\n' * (17 << 20)),
    ('lines', 'more than 1000000 lines', lambda: '\n' * (15 << 20) + 'const A = B;'),
    ('tokens', 'tokens', lambda: 'const A = [1' + ',1' * 7000000 + '];'),
    ('comments', 'tokens', lambda: '/**/' * 3000000),
    ('brackets', 'nests more than', lambda: 'const A = ' + '(' * 100000 + '1' + ')' * 100000 + ';'),
    ('operators', 'nests more than', lambda: 'const A = 1' + ' + 1' * 100000 + ';'),
    ('blocks', 'blocks nest', lambda: STEP.format('if true { ' * 1000 + '}' * 1000)),
    ('else if', 'nests more than', lambda: STEP.format('if n == 0 { } else ' * 50000 + '{ }')),
    ('name', 'at most 100 characters', lambda: f'const {"a" * (15 << 20)} = 1;'),
    ('digits', 'at most 400 digits', lambda: f'const A = {"9" * (15 << 20)};'),
    ('exponent', 'exponent of at most', lambda: 'const A = 1e999999999999999999999;'),
    ('computed digits', 'too many digits', lambda: 'const A0 = 1.5;' + many('const A{j} = A{i} * A{i} / 2;', 60)),
    ('array length', 'from 1 to 65536', lambda: 'type T = int[4000000000];'),
    ('array literal', 'at most 65536', lambda: 'const A = [1' + ',1' * 240000 + '];'),
    ('array of arrays', 'at most 65536', lambda: 'type T = int[60000][60000];'),
    ('filled constants', 'expands to more', lambda: many('const A{i}: int[65536] = 1;', 20000)),
    ('copied constants', 'expands to more', lambda: 'const A: int[65536] = 1;' + many('const B{i}: real[65536] = A;', 20000)),
    ('compared constants', 'expands to more', lambda: 'const A: int[65536] = 1;' + many('const B{i} = A == A;', 20000)),
    ('least of a constant', 'expands to more', lambda: 'const A: int[65536] = 1;' + many('const B{i} = min(A);', 20000)),
    ('large constants', 'expands to more', lambda: 'const A = 1e-400 * 1e-400; const B = A * A * A * A * A * A;' + many('const C{i} = B * 3 + B * 7 + B + B;', 30000)),
    ('variables', 'expands to more', lambda: 'system S {' + many('input a{i}: int[65536];', 20000) + '}'),
    ('quantifier', 'quantifiers expand', lambda: 'const A = forall i in 0..999999999: true;'),
    ('nested quantifiers', 'quantifiers expand', lambda: 'const A = forall i in 0..999: forall j in 0..999: i + j >= 0;'),
    ('many quantifiers', 'expands to more', lambda: many('const A{i} = forall i in 0..999: i * 2 + 1 >= 0;', 20000)),
    ('function expansion', 'functions and quantifiers expanded', lambda: DOUBLING + many('fun f{j}(x: int): int = f{i}(x) + f{i}(x + 1);', 60).split('\n', 15)[-1]),
    ('folded calls', 'expands to more', lambda: DOUBLING + many('const A{i} = f15({i});', 20000)),
    ('many calls', 'expands to more', lambda: DOUBLING + 'system S { input n: int;' + many('assume a{i}: f15(n) > 0;', 20000) + '}'),
    ('definitions', 'chain of definitions', lambda: many('const A{i} = A{j};', 90000) + 'const A90000 = 1;'),
    ('parts', 'too large', lambda: 'system S0 { }' + many('system S{j} = a: S{i} || b: S{i} {{ }}', 30)),
    ('repeated code', 'too large', lambda: STEP.format(many('y := y + x * {i};', 5000)) + 'system S = ' + many('c{i}: C', 5000, ' || ') + '{ input x: real; input n: int; }'),
    ('repeated clauses', 'expands to', lambda: 'component C every 1 {' + many('guarantee g{i}: true;', 5000) + '} system S = ' + many('c{i}: C', 390, ' || ') + '{ }'),
    ('repeated inputs', 'expands to', lambda: 'component C every 1 { input ' + many('a{i}', 5000, ',') + ': int in [0, 1]; } system S = ' + many('c{i}: C', 700, ' || ') + '{ input ' + many('a{i}', 5000, ',') + ': int; }'),
    ('bindings', 'expands to more', lambda: 'component C every 1 { param K: int; output y: int;' + many('guarantee g{i}: y + K > {i};', 5000) + '} system S = ' + many('c{i}: C(K = {i})', 5000, ' || ') + '{ }'),
]

COMPONENT = '''component C{j} every 1 {{
    input x{i}: real in [0, 9];
    output x{j}: real in [0, 9];
    output c{j}: controller;
    guarantee follows: x{j} <= x{i};
    step {{ simplex c{j} {{ advanced {{ untrusted f(x{i}) -> (x{j}); require x{j} <= x{i}; }} baseline {{ x{j} := 0; }} }} }}
}}'''

# Each makes a spec from a size.
SHAPES = {
    'parts': lambda n: many(COMPONENT, n) + f'\nsystem S = {many("C{j}", n, " || ")} {{ input x0: real in [0, 9]; }}',
    'clauses': lambda n: 'system S {\n' + many('input a{i}: real;\nassume c{i}: first or a{i} >= pre(a{i}) - 1;', 5 * n) + '}',
    'statements': lambda n: STEP.format(many('if n == {i} {{ y := y + x * {j}; }}', 5 * n)) + 'system S = C { input x: real; input n: int; }',
    'array': lambda n: f'system S {{ input a: real[{10 * n}]; assume c: forall i in 0..{10 * n - 1}: a[i] < 1; }}',
}


# A child's peak memory starts from its parent's, so a small process stands between.
METER = """import os, sys
_, status, usage = os.wait4(os.posix_spawn(sys.argv[1], sys.argv[1:], os.environ,
                                           file_actions=[(os.POSIX_SPAWN_OPEN, 1, os.devnull, os.O_WRONLY, 0)]), 0)
print(os.waitstatus_to_exitcode(status), usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024)"""


def cost(*arguments):
    """A run's status, its errors, its CPU seconds and its peak megabytes."""
    result = call(sys.executable, '-IS', '-c', METER, CBSA, *arguments)
    status, seconds, megabytes = result.stdout.split()
    return int(status), result.stderr, float(seconds), float(megabytes)


def main():
    with tempfile.TemporaryDirectory() as folder:
        spec = Path(folder) / 'spec.cbsa'
        for name, words, make in PAST_A_LIMIT:
            spec.write_text('tick 1 ms;\n' + make())
            status, errors, seconds, megabytes = cost('check', spec)
            print(f'{name:22} {seconds:6.2f} s {megabytes:6.0f} MB', '' if status == 2 and words in errors else f'{status} {errors[:150]}', flush=True)
        for name, make in SHAPES.items():
            for size in (10, 100, 1000):
                spec.write_text('tick 1 ms;\n' + make(size))
                status, errors, seconds, megabytes = cost('build', spec, '--unproved', '-o', folder)
                print(f'{name:16} {size:5} {seconds:6.2f} s {megabytes:6.0f} MB', errors[:150] if status else '', flush=True)


if __name__ == '__main__':
    main()
