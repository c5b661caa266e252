"""Each rule of the language fires, at the right place, in the user's words."""
import os
import pty
import re
import subprocess
import unittest

from support import CBSA, Case

# `@` marks where the error must point.
STEP = 'component C every 2 {{ input x: real; input n: int; output y: real; output s, t: controller; step {{ {} }} }}'
ERRORS = [
    ('const A = @Bee; const Bea = 1;', "unknown name 'Bee'; did you mean 'Bea'?"),
    ('const A: @double = 1;', "did you mean 'real'?"),
    ('const A = 1; const @A = 2;', "'A' is already defined"),
    ('const @dt = 1;', "'dt' is built in"),
    ('const A = 1 @/ 0;', 'divides by zero'),
    ('const A = @9223372036854775808;', 'too large for a 64-bit int'),
    ('const A: int in [0, 3] = @4;', 'outside the range [0, 3]'),
    ('type T = real in [@2, 1];', 'the range [2, 1] is empty'),
    ('type T = int[@0];', 'from 1 to 65536 elements'),
    ('record R { a: @R; }', 'defined in terms of itself'),
    ('fun f(x: int): int = @f(x);', 'cannot be recursive'),
    ('fun f(x: int): int = pre(x); const A = @f(1);', 'only in a clause or a step'),
    ('const A: real[2] @in [0, 1] = 0;', 'the range comes before the length'),
    ('extern fun f(x: int): int ensures result > @pre(x);', 'only in a clause or a step'),
    ('extern fun f(): int; const A = @f();', 'computed in C'),
    ('tick 1 ms; tick @2 ms;', 'the tick is 2 ms here but 1 ms'),
    ('component C every @1500 us { }', '1.5 steps'),
    ('const R = 10; component C every @R / 2 { }', 'neither a count nor a duration'),
    ('component C every 1 { input x: int = @1; }', "only a system's input"),
    ('component C every 1 { output y: int; guarantee g: y > 0 by @C.g; }', "only a system has 'by'"),
    ('extern component C every 1 { @state n: int; }', "cannot have 'state'"),
    ('system S { @output y: int; }', "cannot have 'output'"),
    ('system S { input @x: int in [1, 2]; }', "'x' starts at 0"),
    ('component C every 1 { param K: int; } system S = C(K = 1, @K = 2) { }', 'bound twice'),
    ('component C every 1 { output y: int; } system S = C(@y = 1) { }', "no parameter or input 'y'"),
    ('enum E { Up } const A = Up.@Up;', "has no field 'Up'"),
    ('system S = @S { }', 'contains itself'),
    ('component Motor every 1 { } system S = @Moter { }', "did you mean 'Motor'?"),
    ('component C every 1 { param K: int in [0, 1]; } system S = C(K = @2) { }', 'outside the range [0, 1]'),
    ('component C every 1 { input x: real; } system S = @C { input x: int; }', "is real, but it is wired to 'x', which is int"),
    ('component C every 1 { output y: int; } system S = a: C { guarantee g: @y > 0; }', "did you mean 'a.y'?"),
    ('component C every 1 { output y: int; } system S = @C { input y: int; }', "is also an input of 'S'"),
    ('component L every 2 { output l: controller; step { simplex l { switch when true; advanced { } baseline { } } } }'
     'component F every 4 { input l: controller; state f: controller; step { simplex f { follow l; advanced { } baseline { } } } }'
     'system N = F { input l: controller; } system S = L || @N { }', 'its period, 4, does not divide'),
    ('component P every 1 { output x: int; } component C every 1 { input x: int in [1, 2]; }'
     'system N = C { input x: int = 1; } system S = P || @N { }', "outside the range [1, 2] of the input 'N.C.x'"),
    (STEP.format('y := x + @n;'), 'write real(n)'),
    (STEP.format('let a = x; y := pre(@a);'), "is a 'let'"),
    (STEP.format('let @x = 1;'), 'already defined'),
    (STEP.format('if true { let a = x; } y := @a;'), "unknown name 'a'"),
    (STEP.format('@require x > 0;'), "not inside an 'advanced' block"),
    (STEP.format('@s := BC; simplex s { advanced { } baseline { } }'), 'nothing else may write it'),
    (STEP.format('simplex t { follow @s; advanced { } baseline { } } simplex s { advanced { } baseline { } }'), 'a step late'),
    (STEP.format('trusted f(x) -> (y); trusted @f(n) -> (y);'), 'one C function'),
    (STEP.format('match s { AC { } BC { } @AC { } }'), 'matched twice'),
    (STEP.format('if x > 0 @&& x < 1 { }'), "write 'and'"),
    (STEP.format('if x > 0 @|| x < 1 { }'), "write 'or'"),
    (STEP.format('if @!true { }'), "write 'not'"),
    (STEP.format('if true @=> true { }'), "write 'implies'"),
    (STEP.format('if x @= 1 { }'), "write '=='"),
    (STEP.format('y @= 1;'), "write ':='"),
    (STEP.format('if x @≤ 1 { }'), "write '<='"),
    (STEP.format('y := @−1;'), "write '-'"),
    (STEP.format('if 0 < x @< 1 { }'), 'comparisons do not chain'),
    (STEP.format('y := @.5;'), "write '0.5'"),
    (STEP.format('y := 1@\n y := 2;'), "expected ';' after '1'"),
    ('component C every 1 { input @mod: int; }', "'mod' is reserved"),
    ('component C every 1 { @garantee g: true; }', "did you mean 'guarantee'?"),
    ('tick 5 @sec;', "'s', 'ms' and 'us'"),
    ('@/* never closed', 'never ends'),
    ('const A = @1e999;', 'exponent of at most 400'),
    ('const A = forall @i in 0..999999999: true;', 'quantifiers expand'),
]


class Errors(Case):
    def messages(self, spec):
        result = self.succeed(CBSA, 'check', spec, status=2)
        self.assertEqual(result.stdout, '')
        return re.findall(r'\.cbsa:(\d+):(\d+): error: (.*)', result.stderr)

    def test_each_rule_gives_one_located_message(self):
        for marked, words in ERRORS:
            with self.subTest(marked):
                marked = marked if 'tick ' in marked else f'tick 1 ms;\n{marked}'
                before = marked[:marked.index('@')].split('\n')
                [(line, column, message)] = self.messages(self.spec(marked.replace('@', '')))
                self.assertIn(words, message)
                self.assertEqual((int(line), int(column)), (len(before), len(before[-1]) + 1))

    def test_several_errors_come_in_one_run(self):
        meaning = self.messages(self.spec('const A = nothing;\ntype T = intt;\n' + STEP.format('y := true;\nx := 1;')))
        self.assertEqual([line for line, _, _ in meaning], ['2', '3', '4', '5'])
        form = self.messages(self.spec('const A = ;\ncomponent C every 1 {\ninput x real;\nstep { x := * 2;\nif { y := 1; } } }\nconst = 1;'))
        self.assertEqual([line for line, _, _ in form], ['2', '4', '5', '6', '7'])

    def test_the_caret_stands_under_the_fault_after_tabs_and_accents(self):
        result = self.succeed(CBSA, 'check', self.spec('\t/* é */ const A = nope;'), status=2)
        self.assertEqual(result.stderr.splitlines()[1:], ['    2 | \t/* é */ const A = nope;', '      | \t                  ^~~~'])

    def test_columns_count_characters_on_a_long_line(self):
        for count in range(60, 64):
            comment = 'é😀日' * count
            self.assertEqual(self.messages(self.spec(f'/*{comment}*/const A = B;')), [('2', str(15 + len(comment)), "unknown name 'B'")])

    def test_colour_only_on_a_terminal(self):
        spec = self.spec('const A = nope;')
        self.assertNotIn('\033', self.succeed(CBSA, 'check', spec, status=2).stderr)
        screen, terminal = pty.openpty()
        subprocess.run([CBSA, 'check', spec], stderr=terminal, env={**os.environ, 'TERM': 'xterm', 'NO_COLOR': ''}, check=False)
        self.assertIn(b'\033[1;31merror', os.read(screen, 4096))
        os.close(screen)
        os.close(terminal)

    def test_what_is_no_spec(self):
        for path, words in [(self.folder, 'Is a directory'), (self.write('b.cbsa', b'\x7fELF\0\0'), 'not a text file'),
                            (self.write('e.cbsa', ''), 'empty'), (self.folder / 'none.cbsa', 'No such file'),
                            ('/dev/zero', 'larger than')]:
            self.assertIn(words, self.succeed(CBSA, 'check', path, status=2).stderr)

    def test_an_import_cycle_is_named(self):
        self.write('lib/a.cbsa', 'import "b.cbsa";')
        self.write('lib/b.cbsa', 'const N = 1;\nimport "../spec.cbsa";')
        [(line, column, message)] = self.messages(self.spec('import "lib/a.cbsa";'))
        self.assertEqual((line, column), ('2', '8'))
        self.assertIn('a cycle, spec.cbsa -> a.cbsa -> b.cbsa -> spec.cbsa;', message)
        self.assertIn('spec.cbsa -> spec.cbsa', self.messages(self.spec('import "spec.cbsa";'))[0][2])

    def test_a_range_that_is_always_empty_gets_a_warning(self):
        def warnings(text):
            stderr = self.succeed(CBSA, 'check', self.spec(text)).stderr
            return [line.split('spec.cbsa:')[1] for line in stderr.splitlines() if ': warning: ' in line]

        self.assertEqual(warnings('system S { input a: int[8]; guarantee g: forall i in 7..0: a[i] > 0; }'),
                         ["2:49: warning: 'i' takes no value in 7..0, so this 'forall' is always true"])
        self.assertEqual(warnings('const A = forall i in 0..3: exists j in 4..i: true; system S { }'),
                         ["2:36: warning: 'j' takes no value in 4..0, so this 'exists' is always false"])
        self.assertEqual(warnings('const A = forall i in 0..3: forall j in i + 1..3: i < j; system S { }'), [])
        self.assertEqual(warnings('''component C every 1 { param N: int; guarantee g: forall i in 1..N: i > 0; step { } }
            system S = a: C(N = 0) || b: C(N = 2) { }'''), [])

    def test_how_a_spec_is_saved_changes_nothing(self):
        clean = 'tick 1 ms;\n// Größe ≤ 5 */\nsystem S {\n    input x: real; /* 日本 */ assume a: x < nope;\n}\n'
        for form in (clean.encode('utf-8-sig'), clean.encode('utf-16'), b'\xfe\xff' + clean.encode('utf-16-be'),
                     clean.replace('\n', '\r\n'), clean.replace('\n', '\r'), clean.replace('≤', '<').replace('日本', 'éé').encode('latin-1')):
            self.assertEqual(self.messages(self.write('s.cbsa', form)), [('4', '43', "unknown name 'nope'")], form)

    def test_wrong_calls(self):
        spec = self.spec('system S { }')
        for words, message in [(['chek'], "did you mean 'check'?"), (['check'], 'too few'), (['check', spec, '--jsn'], "did you mean '--json'?"),
                               (['check', spec, '--timeout', 'x'], 'seconds'), (['check', spec, '-j', '0'], '-j takes'),
                               (['check', spec, '--shard', '3/2'], 'I/N'), (['check', spec, '--only', 'zz'], 'matches no obligation'),
                               (['build', spec], 'needs --output'), (['build', spec, '-o', 'x', '--system', 'T'], "no system 'T'"),
                               (['run', spec, '--trace'], 'needs a value')]:
            self.assertIn(message, self.succeed(CBSA, *words, status=2).stderr)


if __name__ == '__main__':
    unittest.main()
