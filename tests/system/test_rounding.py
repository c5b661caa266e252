"""Generated decisions against exact rationals, at and around the boundary. The driver is in rounding/."""
import ast
import platform
import unittest
from fractions import Fraction
from pathlib import Path

from support import CBSA, SOURCE, STRICT, Case, unsanitized_only

# Each is an expression of the spec and of Python alike. The driver squares a root, so it must be outermost.
SHAPES = [
    'a + b',
    'a + b - c - d',
    'a * b',
    'a * b - c * d',
    'a * b + c',
    '((a * b + c) * b + d) * b',
    'a / b',
    '(a + b) / (c - d)',
    'a * a / (2 * b) + c',
    '2.032 + 1.524 + 2.032 + a',
    '0.1 * a - b / 0.3 + 1 / 3',
    'abs(a - b) * 0.7 - abs(-c)',
    'min(a * b, c + 0.1) - max(d, 0.3)',
    'sqrt(a * a + b * b)',
    'sqrt(a * b - c)',
]
POINTS = 5000  # for each shape; the driver tries each against several limits

# One decision of each kind, through a `fun` and a `let` too. Each output says whether the advanced block stood.
DECISIONS = '''
        if shape == {n} {{
            let value = {shape};
            simplex above_{n} {{ switch when {shape} <= limit; advanced {{ above := true; }} baseline {{ }} }}
            simplex at_most_{n} {{ switch when f_{n}(a, b, c, d) > limit; advanced {{ at_most := true; }} baseline {{ }} }}
            simplex at_least_{n} {{ advanced {{ at_least := true; require value >= limit; }} baseline {{ }} }}
            simplex apart_{n} {{ switch when value == limit; advanced {{ apart := true; }} baseline {{ }} }}
            simplex below_{n} {{ switch when hold; resume when value < limit; advanced {{ below := true; }} baseline {{ }} }}
        }}'''
OUTPUTS = ('above', 'at_most', 'at_least', 'apart', 'below')
INPUTS = 'input shape: int; input a, b, c, d, limit: real; input hold: bool;'

DRIVER = sorted((SOURCE / 'tests/system/rounding').glob('*.c'))
ADAPTER = '''#include "Boundary.h"
#include "decide.h"

Decisions decide(int shape, const double operands[OPERANDS], double limit)
{
    static Boundary system;
    Boundary_inputs in = {.shape = shape, .a = operands[0], .b = operands[1], .c = operands[2], .d = operands[3],
                          .limit = limit, .hold = true};
    if (system.run.tick == 0)
        Boundary_init(&system, NULL);
    /* `resume when` counts only from the baseline. */
    if (system.run.tick == 0 || system.vars.below)
        Boundary_tick(&system, &in);
    in.hold = false;
    Boundary_tick(&system, &in);
    return (Decisions){{system.vars.above, system.vars.at_most, system.vars.at_least, system.vars.apart, system.vars.below}};
}
'''


def spec_text():
    numbered = list(enumerate(SHAPES))
    return ''.join([
        *(f'fun f_{n}(a: real, b: real, c: real, d: real): real = {shape};\n' for n, shape in numbered),
        f'component Judge every 1 {{\n    {INPUTS}\n    output {", ".join(OUTPUTS)}: bool;\n',
        *(f'    state {name}_{n}: controller;\n' for n, _ in numbered for name in OUTPUTS),
        '    step {\n', *(f'        {name} := false;\n' for name in OUTPUTS),
        *(DECISIONS.format(n=n, shape=shape) for n, shape in numbered),
        f'\n    }}\n}}\nsystem Boundary = Judge {{ {INPUTS} }}\n'])


def postfix(node):
    if isinstance(node, ast.Name):
        return [node.id]
    if isinstance(node, ast.Constant):
        return [str(Fraction(repr(node.value)))]
    if isinstance(node, ast.UnaryOp):
        return [*postfix(node.operand), 'negate']
    if isinstance(node, ast.Call):
        return [*(word for argument in node.args for word in postfix(argument)), node.func.id]
    sign = {ast.Add: '+', ast.Sub: '-', ast.Mult: '*', ast.Div: '/'}[type(node.op)]
    return [*postfix(node.left), *postfix(node.right), sign]


def fusing_flags():
    """What makes a compiler fuse here, or None where the processor cannot."""
    if platform.machine() in ('aarch64', 'arm64'):
        return ['-ffp-contract=fast']
    cpu = Path('/proc/cpuinfo')
    return ['-ffp-contract=fast', '-mfma'] if cpu.exists() and 'fma' in cpu.read_text().split() else None


@unsanitized_only
class Rounding(Case):
    def judge(self, compiler, flags, seed):
        out = self.folder / 'out'
        self.succeed(CBSA, 'build', self.spec(spec_text()), '-o', out, '--unproved', '--runtime')
        # The runtime is compiled with the same flags, as in a firmware tree.
        self.succeed(compiler, '-std=c99', '-O2', *flags, *STRICT, '-I.', '-c', 'Boundary.c', *sorted(out.glob('cbsa/*.c')), cwd=out)
        self.succeed(compiler, '-std=c99', '-O2', *STRICT, f'-I{out}', f'-I{SOURCE}/tests/system/rounding', *sorted(out.glob('*.o')), *DRIVER,
                     self.write('decide.c', ADAPTER), '-lgmp', '-lm', '-o', out / 'judge')
        inputs = 0
        for n, shape in enumerate(SHAPES):
            with self.subTest(shape):
                words = postfix(ast.parse(shape, mode='eval').body)
                result = self.succeed(out / 'judge', seed, POINTS, n, *words)
                count = {name: int(number) for name, number in map(str.split, result.stdout.splitlines())}
                self.assertEqual((count['unsafe'], count['refused'], count['ran_on_a_fault']), (0, 0, 0), result.stderr)
                # Or the inputs would have missed what is hard.
                for name in ('doubles_are_wrong', 'plain', 'faults', 'huge', 'subnormal'):
                    self.assertGreater(count[name], 0, name)
                inputs += count['inputs']
        self.assertGreater(inputs, 1000000)

    def test_without_fused_multiply_add(self):
        self.judge('gcc', ['-ffp-contract=off'], 1)

    @unittest.skipUnless(fusing_flags(), 'this processor has no fused multiply-add')
    def test_with_gcc_fusing(self):
        self.judge('gcc', fusing_flags(), 2)

    @unittest.skipUnless(fusing_flags(), 'this processor has no fused multiply-add')
    def test_with_clang_fusing_in_spite_of_the_pragma(self):
        self.judge('clang', fusing_flags(), 3)

    def test_with_the_parts_of_fast_math_that_clang_does_not_announce(self):
        self.judge('clang', ['-funsafe-math-optimizations', '-fno-honor-nans'], 4)


if __name__ == '__main__':
    unittest.main()
