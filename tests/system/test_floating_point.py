"""Generated code under the compilers' floating-point flags, and the processor's modes."""
import math
import platform
import random
import shutil
import struct
import unittest
from pathlib import Path

from support import CBSA, FAULTS, INCLUDE, LINK, STRICT, Case, call, unsanitized_only

X86 = platform.machine() == 'x86_64'
FMA = ['-mfma'] if X86 and 'fma' in Path('/proc/cpuinfo').read_text().split() else []

# Something for each flag to spoil: constants, sums to regroup, quotients to invert, products to fuse, NaNs and zeros.
SENSITIVE = """tick 1 ms;
const LIMIT = 98.3; const TABLE = [0.1, 0.7, 1e-40];
component C every 1 {
    input a, b: real; input i: int in [0, 2];
    output grouped, inverted, fused, chosen, root, wave: real; output whole: int; output same: bool;
    output plain, computed, tiny: controller;
    guarantee small: a <= LIMIT; guarantee near: a * 0.1 <= b + 9.83;
    step {
        grouped := (a + 1e16) - 1e16; inverted := a / 3; fused := a * b - a * 0.1;
        chosen := (if a < b then 1.0 else 2.0) / 3 + TABLE[i];
        root := sqrt(abs(a)); wave := sin(a); whole := floor(b); same := a == b;
        simplex plain { switch when a > LIMIT; advanced { } baseline { } }
        simplex computed { switch when a * b + 0.1 > 9.93; advanced { } baseline { } }
        simplex tiny { switch when b * 1e-300 > 0; advanced { } baseline { } }
    }
}
system S = C { input a, b: real; input i: int; }
"""
PARTS_OF_FAST_MATH = ['-fno-signed-zeros', '-fno-trapping-math', '-fno-math-errno']
HARMLESS = {
    'gcc': [['-fsingle-precision-constant'], ['-fsingle-precision-constant', '-O0'], PARTS_OF_FAST_MATH,
            ['-frounding-math', '-fsignaling-nans'], ['-ffloat-store', '-fexcess-precision=fast'],
            ['-fcx-limited-range', '-fno-builtin'], ['-ffp-contract=fast', *FMA], ['-flto', '-O3', *FMA],
            *([['-mno-ieee-fp'], ['-mrecip=all', '-mpc32'], ['-mlong-double-64'], ['-mlong-double-128']] * X86)],
    'clang': [['-ffp-contract=fast', *FMA], ['-funsafe-math-optimizations', '-fno-honor-nans', *FMA],
              ['-fno-honor-infinities', '-freciprocal-math', '-fapprox-func'], ['-ffp-model=strict'],
              ['-fassociative-math', *PARTS_OF_FAST_MATH], ['-fdenormal-fp-math=preserve-sign'],
              ['-fno-strict-float-cast-overflow', '-ffp-exception-behavior=maytrap']],
    'gcc-11': [['-funsafe-math-optimizations'], ['-freciprocal-math'], ['-fassociative-math', *PARTS_OF_FAST_MATH]],
}
REFUSED = {
    'gcc': [['-ffast-math'], ['-Ofast'], ['-ffinite-math-only'], ['-funsafe-math-optimizations'], ['-freciprocal-math'],
            ['-fassociative-math', *PARTS_OF_FAST_MATH],
            *([['-mfpmath=both'], ['-mfpmath=387'], ['-m32'], ['-m32', '-msse', '-mfpmath=sse']] * X86)],
    'clang': [['-ffast-math'], ['-ffp-model=fast'], ['-ffinite-math-only'],
              *([['-m32', '-march=i686'], ['-m32', '-march=pentium3']] * X86)],
}

MODES = r"""
#include "Plant.h"
#include <fenv.h>
#include <stdio.h>
#include <string.h>

static const char *mode, *when;

static void set_mode(const char *now)
{
    if (strcmp(when, now) != 0)
        return;
    fesetround(!strcmp(mode, "up") ? FE_UPWARD : !strcmp(mode, "down") ? FE_DOWNWARD
               : !strcmp(mode, "zero") ? FE_TOWARDZERO : FE_TONEAREST);
#ifdef __SSE2__
    __builtin_ia32_ldmxcsr(__builtin_ia32_stmxcsr() | (!strcmp(mode, "ftz") ? 0x8000 : !strcmp(mode, "daz") ? 64 : 0));
#endif
}

bool Valve_optimise(void *user, const Valve_optimise_in *in, Valve_optimise_out *out)
{
    set_mode("call");
    out->flow = 1;
    return true;
}

static void hear(void *user, const cbsa_event *event)
{
    printf("%s: %s; ", event->id, cbsa_cause_text(event->cause));
}

int main(int count, char **arguments)
{
    Plant plant;
    fenv_t usual;
    mode = arguments[1], when = arguments[2];
    fegetenv(&usual);
    set_mode("init");
    Plant_init(&plant, NULL);
    cbsa_listen(&plant.run, hear);
    for (int tick = 0; tick < 2; tick++) {
        fesetenv(&usual);
        cbsa_force_baseline(&plant.simplex.Valve.who, false);
        set_mode(tick == 0 ? "tick" : "never");
        const unsigned broken = Plant_tick(&plant, &(Plant_inputs){50});
        printf("%u %g\n", broken, plant.vars.flow);
    }
    return 0;
}
"""

ZEROS = r"""
#include "S.h"
#include <math.h>
#include <stdio.h>

bool extern_heading(void *user, const extern_heading_in *in, extern_heading_out *out)
{
    out->result = atan2(%s, -1.0);
    return true;
}

int main(void)
{
    S s;
    S_init(&s, NULL);
    const unsigned broken = S_tick(&s, &(S_inputs){0});
    printf("%%u %%.2f %%.2f\n", broken, s.vars.y, s.vars.z);
    return 0;
}
"""


def sensitive_trace():
    rng = random.Random(1)
    rows = [(a, b) for a in (98.3, 98.300002, math.nextafter(98.3, 99), 1.5, math.nan, math.inf)
            for b in (0.1, math.nextafter(0.1, 1), 1e-20, 1e19, math.nan, -math.inf)]
    rows += [(rng.uniform(1, 100), rng.uniform(-3, 3)) for _ in range(200)]
    return 'a,b,i\n' + ''.join(f'{a!r},{b!r},{n % 3}\n' for n, (a, b) in enumerate(rows))


@unsanitized_only
class Flags(Case):
    def setUp(self):
        super().setUp()
        self.succeed(CBSA, 'build', self.spec(SENSITIVE), '-o', self.folder, '--unproved', '--harness', '--runtime')

    def test_under_each_harmless_flag_the_c_equals_run(self):
        trace = self.write('trace.csv', sensitive_trace())
        expected = self.succeed(CBSA, 'run', self.folder / 'spec.cbsa', '--trace', trace, status=1).stdout
        core = sorted(path for path in self.folder.glob('cbsa/*.c') if 'trace' not in path.name)
        self.succeed('gcc', '-I.', '-c', 'S_harness.c', *self.folder.glob('cbsa/trace*.c'), cwd=self.folder)
        for compiler, choices in HARMLESS.items():
            for flags in choices:
                with self.subTest(compiler=compiler, flags=flags):
                    if not shutil.which(compiler):
                        self.skipTest(f'there is no {compiler}')
                    self.succeed(compiler, '-O2', *flags, '-I.', '-c', 'S.c', *core, cwd=self.folder)
                    self.succeed('gcc', *sorted(self.folder.glob('*.o')), '-lm', '-o', 'replay', cwd=self.folder)
                    self.assertEqual(call(self.folder / 'replay', input=trace.read_text()).stdout, expected)

    def test_each_other_flag_is_refused(self):
        for compiler, choices in REFUSED.items():
            for flags in choices:
                with self.subTest(compiler=compiler, flags=flags):
                    result = self.succeed(compiler, *flags, '-ffreestanding', '-I.', '-fsyntax-only', 'S.c',
                                          cwd=self.folder, status=1)
                    self.assertIn('"cbsa: ', result.stderr)


class Constants(Case):
    def test_the_baseline_runs_under_single_precision_constants(self):
        self.succeed(CBSA, 'build', FAULTS / 'single_constant.cbsa', '-o', self.folder, '--harness', '--runtime')
        self.succeed('gcc', '-fsingle-precision-constant', *STRICT, '-I.', *self.folder.glob('**/*.c'), '-lm',
                     cwd=self.folder)
        rows = self.succeed(self.folder / 'a.out', input='level,flow\n98.3,1\n98.300002,1\n').stdout.splitlines()
        self.assertEqual(rows[1:], ['0,98.3,1.0,AC,', '1,98.300002,0.0,BC,'])

    def test_each_constant_is_its_nearest_double(self):
        rng = random.Random(2)
        values = [struct.unpack('d', struct.pack('Q', rng.getrandbits(63)))[0] for _ in range(20000)]
        values = [v for v in values if math.isfinite(v)] + [5e-324, 1e23, 9007199254740993.0, 2.0 ** -1022]
        spec = f'const T = [{", ".join(f"{v:.17e}" for v in values)}];' + """
            component C every 1 { input i: int; output y: real; step { y := T[i]; } } system S = C { input i: int; }"""
        self.succeed(CBSA, 'build', self.spec(spec), '-o', self.folder, '--unproved', '--harness')
        self.succeed('gcc', '-fsingle-precision-constant', INCLUDE, 'S.c', 'S_harness.c', *LINK, cwd=self.folder)
        rows = self.succeed(self.folder / 'a.out', input='i\n' + ''.join(f'{i}\n' for i in range(len(values)))).stdout
        self.assertEqual([(v, row) for v, row in zip(values, rows.splitlines()[1:], strict=True)
                          if float(row.split(',')[2]) != v], [])


class Modes(Case):
    def test_another_mode_is_reported_and_holds_the_baseline_until_the_next_init(self):
        self.succeed(CBSA, 'build', FAULTS / 'single_constant.cbsa', '-o', self.folder)
        self.succeed('gcc', '-O2', INCLUDE, 'Plant.c', self.write('main.c', MODES), *LINK, cwd=self.folder)
        self.assertEqual(self.succeed(self.folder / 'a.out', 'nearest', 'init').stdout, '0 1\n0 1\n')
        why = 'flush-to-zero or another rounding mode is on; '
        for mode in ('up', 'down', 'zero', *(('ftz', 'daz') * X86)):
            for when in ('init', 'tick', 'call'):
                with self.subTest(mode=mode, when=when):
                    self.assertEqual(self.succeed(self.folder / 'a.out', mode, when).stdout,
                                     f'Plant.Valve.who: {why}Plant.arithmetic@init: {why}1 0\n'
                                     f'Plant.arithmetic@init: {why}1 0\n')

    def test_a_plain_monitor_reports_it_too(self):
        self.succeed(CBSA, 'build', self.spec('system M { input x: real; assume low: x < 1; }'), '-o', self.folder)
        main = self.write('main.c', """#include "M.h"\n#include <fenv.h>
            int main(void) { M m; fesetround(FE_UPWARD); M_init(&m, 0); return (int)M_tick(&m, &(M_inputs){0}); }""")
        self.succeed('gcc', '-O2', INCLUDE, 'M.c', main, *LINK, cwd=self.folder)
        self.succeed(self.folder / 'a.out', status=1)

    def test_a_system_without_reals_does_no_arithmetic_on_them(self):
        self.succeed(CBSA, 'build', FAULTS / 'full_tank.cbsa', '-o', self.folder)
        self.assertNotIn('arithmetic', (self.folder / 'S.c').read_text())


class Zeros(Case):
    def test_an_extern_fun_sees_one_zero(self):
        plain = (FAULTS / 'negative_zero.cbsa').read_text()
        nested = plain.replace('heading(y: real,', 'heading(y: P[1],').replace('-a,', '[P(-a)],')
        nested = nested.replace('heading(a,', 'heading([P(a)],') + 'record P { y: real; }'
        for text, argument in ((plain, 'in->y'), (nested, 'in->y[0].y')):
            self.succeed(CBSA, 'build', self.spec(text), '-o', self.folder)
            self.succeed('gcc', '-O2', INCLUDE, 'S.c', self.write('main.c', ZEROS % argument), *LINK, cwd=self.folder)
            self.assertEqual(self.succeed(self.folder / 'a.out').stdout, '0 3.14 3.14\n')


if __name__ == '__main__':
    unittest.main()
