"""The generated C, as a user's program meets it."""
import re
import resource
import unittest

from support import BUILD, CBSA, CONFORMANCE, INCLUDE, LINK, SANITIZERS, SOURCE, STRICT, Case, call

NESTED = '''tick 1 ms;
enum Phase { Ground, Cruise } record Point { x, y: real; }
component Pilot every 2 {
    input goal: int in [0, 9];
    output p: Point; output phase: Phase = Cruise; output outer: controller; output flag: bool;
    state inner: controller;
    step { simplex outer {
        advanced {
            simplex inner { switch when goal == 1; advanced { untrusted plan(goal) -> (p, flag); } baseline { p.x := 7; } }
            require goal != 1;
        }
        baseline { } } }
}
system Craft = Pilot { input goal: int; }
'''

USER = r'''
#include "Craft.h"
#include <assert.h>
#include <stdio.h>
#include <string.h>

bool Pilot_plan(void *user, const Pilot_plan_in *in, Pilot_plan_out *out)
{
    out->p.x += 1.0;
    memset(&out->flag, 0xFE, sizeof out->flag);
    return *(const char *)user == 'a' && in->goal != 2;
}

static void hear(void *user, const cbsa_event *event)
{
    printf("%s %d %s: %s\n", (const char *)user, (int)event->tick, event->id, cbsa_cause_text(event->cause));
}

int main(void)
{
    static char names[2][2] = {"a", "b"};
    const int64_t goals[] = {0, 0, 1, 0, 0, 0, 2, 0, 10, 0, 0, 0};
    Craft a, b;
    Craft_init(&b, names[1]);
    Craft_init(&a, names[0]);
    cbsa_listen(&a.run, hear);
    for (int i = 0; i < 12; i++) {
        Craft_inputs in;
        in.goal = goals[i];
        cbsa_force_baseline(&a.simplex.Pilot.inner, i == 10);
        assert(Craft_tick(&a, &in) == (i == 8 ? 1U : 0U));
        Craft_tick(&b, &in);
        assert(i != 2 || (a.vars.p.x == 1.0 && a.state.Pilot.inner == CBSA_AC && a.vars.outer == CBSA_BC && a.vars.flag == true));
    }
    assert(a.vars.phase == Phase_Cruise && a.run.switches == 5 && a.clauses[Craft_clause_Pilot_goal_range].violations == 1);
    assert(b.vars.p.x == 7.0 && !b.vars.flag);
    Craft_init(&a, names[0]);
    return !(a.vars.p.x == 0.0 && a.run.tick == 0 && a.run.violations == 0);
}
'''

EVENTS = '''a 2 Craft.Pilot.outer: 'require' does not hold
a 4 Craft.Pilot.outer: nothing calls for the baseline
a 6 Craft.Pilot.inner: a call failed
a 8 Craft.Pilot.goal.range: a value is out of range
a 8 Craft.Pilot.outer: an assumption is broken
a 10 Craft.Pilot.outer: nothing calls for the baseline
'''


class Generated(Case):
    def build(self, spec, *options, folder='out'):
        self.succeed(CBSA, 'build', self.spec(spec) if isinstance(spec, str) else spec, '-o', self.folder / folder, *options)
        return self.folder / folder

    def compile(self, compiler, *words):
        return self.succeed(compiler, *STRICT, INCLUDE, f'-I{self.folder}/out', *words, cwd=self.folder)

    def test_a_user_program_in_c_and_in_cpp(self):
        self.compile('gcc', '-std=c99', *SANITIZERS, '-c', self.build(NESTED, '--unproved') / 'Craft.c')
        for compiler, name in (('gcc', 'user.c'), ('g++', 'user.cpp')):
            self.compile(compiler, self.write(name, USER), 'Craft.o', *LINK, '-o', 'user')
            self.assertEqual(self.succeed(self.folder / 'user').stdout, EVENTS)

    def test_no_heap_globals_or_library_calls(self):
        source = self.build(CONFORMANCE / 'quickbot.cbsa') / 'Quickbot.c'
        self.compile('gcc', '-std=c99', '-ffreestanding', '-fno-stack-protector', '-c', source, *(SOURCE / 'runtime').glob('*.c'))
        symbols = [line.split()[-2:] for line in self.succeed('nm', *self.folder.glob('*.o')).stdout.splitlines() if ' ' in line]
        self.assertEqual([name for kind, name in symbols if kind in 'bBdDC'], [])
        self.assertEqual({name for kind, name in symbols if kind == 'U' and not name.startswith(('cbsa_', '_GLOBAL'))},
                         {'sqrt', 'exp', 'log', 'pow', 'tan', 'atan', 'atan2', 'tanh',
                          'sin', 'cos', 'MissionPlanning_choose_next_target', 'Navigation_go_to_target', 'Navigation_backtrack', 'Plant_step'})

    def test_it_reads_beside_the_spec_and_is_the_same_from_anywhere(self):
        first = (self.build(CONFORMANCE / 'tank.cbsa') / 'Plant.c').read_text()
        self.assertIn('/* guarantee room: level + inflow <= HIGH  (tank.cbsa:12) */', first)
        self.assertIn('self->vars.level + self->vars.inflow <= Plant_HIGH', first)
        moved = self.write('deep/er/tank.cbsa', (CONFORMANCE / 'tank.cbsa').read_text())
        self.assertEqual((self.build(moved, '-j', 1, folder='again') / 'Plant.c').read_text(), first)

    def test_awkward_names_compile_after_the_usual_headers(self):
        self.build('''record FILE { errno, stdin: real; } enum y1 { NAN, EOF } const M_PI = 3; fun printf(sqrt: real): real = sqrt;
            component clock every 1 { input double: FILE; output index, y0, class, I: real; output y1: y1; state NULL: controller;
                step { simplex NULL { advanced { untrusted t(double) -> (index, class); } baseline { let self = printf(y0); I := self; } } } }
            system time = clock { input double: FILE; }''')
        headers = ''.join(f'#include <{name}.h>\n' for name in 'errno math stdio stdlib strings complex sys/time'.split())
        user = self.write('user.c', headers + '#include "out/time.h"\ndouble f(const time_ *t);\ndouble f(const time_ *t) { return t->vars.index; }\n')
        for compiler in ('gcc', 'clang'):
            self.succeed(compiler, *STRICT, INCLUDE, '-fsyntax-only', user, self.folder / 'out' / 'time.c')

    def test_a_file_name_stays_inside_comments(self):
        out = self.build(self.write('a*/x*\n#error "/*" ??\\', NESTED), '--unproved')
        self.compile('gcc', '-std=c99', '-fsyntax-only', out / 'Craft.c')

    def test_very_deep_and_very_wide_expressions_compile_and_run(self):
        deep = ' else '.join(f'if n == {i} then {i} * n' for i in range(600))
        out = self.build(f'''component C every 1 {{ input n: int; output a: real[300]; output y: int; output z: real;
            guarantee all: forall i in 0..299: a[i] + 0.1 > 0; step {{ y := {deep} else n{' + n' * 600}; z := min(a); }} }}
            system S = C {{ input n: int; }}''', '--unproved', '--harness')
        self.compile('clang', '-std=c99', '-c', out / 'S.c', out / 'S_harness.c')
        self.succeed('gcc', 'S.o', 'S_harness.o', *LINK, '-o', 'replay', cwd=self.folder)
        rows = self.succeed(self.folder / 'replay', input='n\n3\n500\n1000\n').stdout.splitlines()
        self.assertEqual([row.split(',')[-3] for row in rows], ['y', '9', '250000', '601000'])

    def test_two_systems_that_share_a_component_link_into_one_program(self):
        text = NESTED + 'system Other = Pilot { input goal: int; }'
        for system in ('Craft', 'Other'):
            out = self.build(text, '--unproved', '--system', system)
        user = USER.replace('#include <assert.h>', '#include "Other.h"\n#include <assert.h>').replace('Craft a, b;', 'Craft a, b; Other c; Other_init(&c, 0);')
        self.compile('gcc', self.write('user.c', user), out / 'Craft.c', out / 'Other.c', *LINK, '-o', 'user')
        self.assertEqual(self.succeed(self.folder / 'user').stdout, EVENTS)

    def test_what_would_change_the_meaning_is_refused(self):
        source = self.build(CONFORMANCE / 'tank.cbsa') / 'Plant.c'
        for compiler, flag in (('gcc', '-ffast-math'), ('clang', '-Ofast'), ('gcc', '-ffinite-math-only'), ('gcc', '-funsafe-math-optimizations')):
            self.assertIn('-ffast-math and its parts', self.succeed(compiler, flag, INCLUDE, '-fsyntax-only', source, status=1).stderr)
        header = (SOURCE / 'runtime/include/cbsa/cbsa.h').read_text()
        self.write('newer/cbsa/cbsa.h', re.sub(r'(CBSA_OLDEST_INTERFACE) \d+', r'\1 99', header))
        self.assertIn('needs a libcbsa', self.succeed('gcc', f'-I{self.folder}/newer', INCLUDE, '-fsyntax-only', source, status=1).stderr)

    def test_files_with_and_without_ghosts_do_not_link(self):
        out = self.build('system S { ghost input d: real; assume a: d > 0; }')
        self.compile('gcc', '-c', out / 'S.c')
        user = self.write('user.c', '#include "out/S.h"\nint main(void) { S s; S_init(&s, 0); return 0; }\n')
        self.assertIn('cbsa_with_ghosts_S_init', self.succeed('gcc', '-DCBSA_GHOSTS', INCLUDE, user, self.folder / 'S.o', *LINK, '-o', self.folder / 'x', status=1).stderr)


class Output(Case):
    def test_nothing_is_written_unless_all_is_proved(self):
        spec, out = self.spec(NESTED), self.folder / 'out'
        self.assertIn('Nothing was written', self.succeed(CBSA, 'build', spec, '-o', out, status=1).stdout)
        self.assertFalse(out.exists())
        self.assertIn('UNPROVED', self.succeed(CBSA, 'build', spec, '-o', out, '--unproved').stderr)
        for name in ('Craft.h', 'Craft.c'):
            self.assertIn('UNPROVED', (out / name).read_text())

    def test_an_unchanged_file_is_untouched_and_a_failure_leaves_the_old_ones_whole(self):
        out = self.folder / 'out'
        self.succeed(CBSA, 'build', CONFORMANCE / 'tank.cbsa', '-o', out)

        def snapshot():
            return {path.name: (path.stat().st_ino, path.read_text()) for path in out.iterdir()}
        before = snapshot()
        self.succeed(CBSA, 'build', CONFORMANCE / 'tank.cbsa', '-o', out)
        self.assertEqual(snapshot(), before)
        room = len(before['Plant.h'][1]) + 500
        result = self.succeed(CBSA, 'build', CONFORMANCE / 'tank.cbsa', '-o', out, '--unproved', status=2,
                              preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room)))
        self.assertIn('Plant.c', result.stderr)
        self.assertEqual(snapshot(), before)


class WhatTheProofRestsOn(Case):
    def compiled(self, spec, *options):
        self.succeed(CBSA, 'build', spec, '-o', self.folder, '--harness', *options)
        self.succeed('gcc', *STRICT, INCLUDE, 'S.c', 'S_harness.c', *LINK, '-o', 'program', cwd=self.folder)
        return self.folder / 'program'

    def test_a_decision_remembers_an_overflow_for_as_long_as_it_matters(self):
        large = 'i * 9223372036854775807 div 9223372036854775807 > 5'
        for condition, expected in ((f'once({large}, 1)', 'AC BC BC AC AC'), (f'once({large})', 'AC BC BC BC BC'),
                                    (f'since(i < 2, {large})', 'AC BC BC BC BC'), (f'not responds({large}, false, 0)', 'AC BC BC BC BC')):
            with self.subTest(condition):
                spec = self.spec(f"""component B every 1 {{ input i: int; output s: controller;
                    step {{ simplex s {{ switch when {condition}; advanced {{ }} baseline {{ }} }} }} }}
                    system S = B {{ input i: int; }}""")
                trace = 'i\n0\n50\n0\n0\n0\n'
                rows = call(self.compiled(spec), input=trace).stdout
                self.assertEqual(' '.join(re.findall(r',([AB]C),', rows)), expected)
                self.assertEqual(call(CBSA, 'run', spec, '--trace', '-', input=trace).stdout, rows)

    def test_a_decision_sees_the_faults_in_the_arguments_of_an_extern_fun(self):
        spec = self.spec("""record P { x, y: real; }
            extern fun whole(n: int): int; extern fun one(x: real): int; extern fun many(p: P[2]): int; fun far(p: P[2]): int = many(p);
            component B every 1 { input i: int; input r: real; input ps: P[2]; output a, b, c, d, e: controller;
                step { let late = 1 div i; let built = [P(1 / r, 0), ps[0]];
                    simplex a { switch when whole(i * i) > 5; advanced { } baseline { } }
                    simplex b { switch when one(r) > 5; advanced { } baseline { } }
                    simplex c { advanced { require far(ps) <= 5; } baseline { } }
                    simplex d { switch when whole(whole(late)) > 5; advanced { } baseline { } }
                    simplex e { switch when many(built) > 5; advanced { } baseline { } } } }
            system S = B { input i: int; input r: real; input ps: P[2]; }""")
        cases = {'2,3,0,0': 'AC,AC,AC,AC,AC', '4000000000,3,0,0': 'BC,AC,AC,AC,AC', '2,nan,0,0': 'AC,BC,AC,AC,BC', '2,3,0,inf': 'AC,AC,BC,AC,AC',
                 '0,3,0,0': 'AC,AC,AC,BC,AC', '2,0,0,0': 'AC,AC,AC,AC,BC', '2,3,-inf,0': 'AC,AC,BC,AC,BC'}
        trace = 'i,r,ps[0].y,ps[1].x,ps[0].x,ps[1].y,B.whole,B.one,B.many\n' + ''.join(f'{row},0,0,0,0,0\n' for row in cases)
        rows = call(self.compiled(spec, '--unproved'), input=trace).stdout
        self.assertEqual(re.findall(r'(?:[AB]C,){4}[AB]C', rows), list(cases.values()))
        self.assertEqual(call(CBSA, 'run', spec, '--trace', '-', input=trace).stdout, rows)

    def test_a_decision_remembers_what_spoiled_the_argument_of_an_extern_fun(self):
        spec = self.spec("""extern fun risk(x: real): real; component B every 1 { input x: real; output s: controller;
            step { simplex s { switch when once(risk(x * x) > 5, 1); advanced { } baseline { } } } } system S = B { input x: real; }""")
        rows = call(self.compiled(spec), input='x,B.risk\n' + ''.join(f'{x},0\n' for x in (1, 'nan', 1, 1, 1e200, 1, 1))).stdout
        self.assertEqual(' '.join(re.findall(r',([AB]C),', rows)), 'AC BC BC AC BC BC AC')

    def test_no_guard_hides_a_nan_from_a_past_time_operator(self):
        spec = self.spec("""system S { input armed, k: bool; input x: real; assume a: armed implies not once(x > 5);
            assume b: armed implies since(true, not (k and x * 2 > 5)); }""")
        trace = 'armed,k,x\n0,0,1\n0,0,nan\n0,1,inf\n1,1,1\n'
        rows = call(self.compiled(spec), input=trace).stdout
        self.assertEqual([row.split(',')[-1] for row in rows.splitlines()[1:]], ['', 'S.a', 'S.a S.b', 'S.a'])
        self.assertEqual(call(CBSA, 'run', spec, '--trace', '-', input=trace).stdout, rows)

    def test_trusted_monitors_watch_that_reals_from_c_are_finite(self):
        spec = self.spec("""record P { x: real in [0, 1]; y: real; } extern fun f(n: int): real;
            extern component Sensor every 1 { output p: P; }
            component A every 1 { input i: real; output t, u: real; step { trusted read() -> (t); u := f(1); } }
            system S = Sensor || A { input i: real; }""")
        trace = 'i,p.x,p.y,t,A.f\n0,0,0,0,0\nnan,0,0,0,0\n0,0,inf,0,0\n0,0,0,nan,0\n0,0,0,0,-inf\n'
        rows = call(self.compiled(spec, '--monitors=trusted'), input=trace).stdout
        self.assertEqual([row.split(',')[-1] for row in rows.splitlines()[1:]], ['', 'S.i.finite', 'S.Sensor.step', 'S.A.read', 'S.A.f'])

    def test_every_clause_has_its_id_however_many_there_are(self):
        names = [f'clause_{"x" * (i % 40)}_{i}' for i in range(400)]
        spec = self.spec(f"system S {{ input i: int; {' '.join(f'assume {name}: i > {n};' for n, name in enumerate(names))} }}")
        row = call(self.compiled(spec), input='i\n0\n').stdout.splitlines()[1]
        self.assertEqual(row, '0,0,' + ' '.join(f'S.{name}' for name in names))

    def test_trusted_monitors_watch_an_extern_fun_that_only_a_proved_clause_calls(self):
        spec = self.spec("""extern fun below(x: real): real ensures result > 0 and result < x;
            component A every 1 { input i: real; guarantee g: below(i) > 0; guarantee h: i > 0; }
            system S = A { input i: real; }""")
        rows = self.succeed(self.compiled(spec, '--monitors=trusted'), input='i,A.below\n2,1\n-4,1\n', status=1).stdout
        self.assertEqual(rows.splitlines()[1:], ['0,2.0,', '1,-4.0,S.A.below'])


class Installation(Case):
    def test_an_installed_copy_builds_a_program(self):
        root = self.folder / 'root'
        self.succeed('make', '-C', BUILD, 'install', f'DESTDIR={root}', env={'PATH': '/usr/bin:/bin'})
        [compiler], [pc] = root.rglob('bin/cbsa'), root.rglob('cbsa.pc')
        self.assertEqual(sorted(page.name for page in root.rglob('man?/*')), ['cbsa-derive.1', 'cbsa.1', 'cbsa.5', 'libcbsa.3'])
        flags = call('pkg-config', '--cflags', '--libs', 'cbsa', env={'PKG_CONFIG_PATH': pc.parent, 'PKG_CONFIG_SYSROOT_DIR': root}).stdout.split()
        self.succeed(compiler, 'build', self.spec(NESTED), '-o', self.folder, '--unproved')
        self.succeed('gcc', self.write('user.c', USER), 'Craft.c', *flags, '-o', 'user', cwd=self.folder)
        self.assertEqual(self.succeed(self.folder / 'user').stdout, EVENTS)

    def test_configure_names_what_is_missing(self):
        result = self.succeed(SOURCE / 'configure', 'ac_cv_header_z3_h=no', 'BISON=/nonexistent', cwd=self.folder, status=1)
        self.assertIn('Z3 (Debian package libz3-dev)', result.stderr)
        self.assertIn('(Debian package bison)', result.stderr)


if __name__ == '__main__':
    unittest.main()
