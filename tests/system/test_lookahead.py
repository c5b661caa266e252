"""A `lookahead` that is written by hand: its proof rule, its errors, and its C."""
import unittest

from support import CBSA, STRICT, Case, unsanitized_only

SPEC = '''tick 100 ms;
fun law(x: real): real = clamp(-x, -1, 1);
lookahead recovers(x, u) in Loop {
    baseline u = law(x);
    keep inside;
    steps = 40;
    centre = [0]; low = [-0.9]; high = [0.9];
}
component Guard every 1 {
    input x: real;
    output u: real in [-5, 5];
    output who: controller;
    guarantee guarded: recovers(x, u) or u == law(x);
    step { simplex who {
        advanced { untrusted propose(x) -> (u); require recovers(x, u); }
        baseline { u := law(x); }
    } }
}
extern component Plant every 1 {
    input u: real in [-5, 5];
    output x: real;
    disturbance wind: real in [-0.1, 0.1];
    ode motion { x' = u + wind; }
}
system Loop = Guard || Plant {
    guarantee inside throughout: abs(x) <= 2;
}
'''
PUSHER = 'component Pusher every 1 { output push: real; guarantee hard: push == 50; step { push := 50; } }\n'
DELAY = ('extern component Delay every 1 { input u: real; output late: real in [-5, 5]; '
         'guarantee waits: late == pre(u, 2); }\n')


def changed(*pairs):
    text = SPEC
    for old, new in zip(pairs[::2], pairs[1::2]):
        assert old in text, old
        text = text.replace(old, new)
    return text


class Rule(Case):
    def test_each_premise_is_an_obligation(self):
        found = self.verdicts(SPEC)
        self.assertEqual({name for name, status in found.items() if status != 'proved'}, {'Plant.motion'})
        self.assertLessEqual({'Loop.recovers.starts', 'Loop.recovers.follows', 'Loop.inside'}, set(found))
        self.assertIn('2^62 ticks', self.succeed(CBSA, 'check', self.spec(SPEC)).stdout)

    def test_nothing_is_proved_where_a_premise_is_false(self):
        noisy = ('recovers(x, u) in Loop {', 'recovers(seen, u) in Loop { reading seen = x within 0.01;',
                 'baseline u = law(x)',
                 'baseline u = law(seen)', 'Guard ||', 'Guard(x = seen) ||',
                 'output x: real;', 'output x, seen: real; guarantee reads: abs(seen - x) <= 0.5;')
        late = ('in Loop {', 'in Loop { applied late = u;', 'Guard || Plant', 'Guard || Delay || Plant(u = late)')
        for premise, text in (('Loop.recovers.starts', changed('output x: real;', 'output x: real = 2.5;')),
                              ('Loop.recovers.starts', changed("x' = u + wind", "x' = u + wind + 1.5 * x")),
                              ('Loop.recovers.starts', changed('clamp(-x, -1, 1)', '0', '-0.1, 0.1', '0, 1e-9')),
                              ('Loop.recovers.follows', changed('baseline u = law(x)', 'baseline u = law(2 * x)')),
                              ('Guard.guarded', changed('require recovers(x, u)', 'require recovers(x, 0)')),
                              ('Loop.recovers.reads', changed(*noisy)),
                              ('Loop.recovers.applies', changed(*late) + DELAY),
                              ('Loop.Plant.wind.range', changed('disturbance wind', 'input wind', 'Guard || Plant',
                                                                'Guard || Pusher || Plant(wind = push)') + PUSHER)):
            with self.subTest(premise):
                found = self.verdicts(text, '--timeout', 2)
                self.assertNotEqual(found[premise], 'proved')
                self.assertNotEqual(found['Loop.inside'], 'proved')

    def test_an_input_that_moves_between_ticks_is_not_taken_as_held(self):
        """y is 0 at each tick, and -5 half way between."""
        dip = '''extern component Dip every 1 { output y: real; output w: real = -200; output t: real;
            ode fall { y' = w; w' = 4000; } }'''
        text = changed('output x: real;', 'output x: real; input y: real in [-1, 1];', 'abs(x) <= 2', 'abs(x) <= 3 + y',
                       'Guard || Plant', 'Guard || Plant || Dip') + dip
        self.assertEqual(self.verdicts(text, '--only', 'Loop.inside', '--timeout', 20), {'Loop.inside': 0})

    def test_other_guarantees_are_still_proved_and_refuted_from_the_equations(self):
        more = 'guarantee slow: abs(x - pre(x)) <= 0.6; guarantee still: abs(x - pre(x)) <= 0.1; guarantee inside'
        found = self.verdicts(changed('guarantee inside', more), '--timeout', 20)
        self.assertEqual((found['Loop.inside'], found['Loop.slow'], found['Loop.still']), ('proved', 'proved', 0))

    def test_its_word_is_still_a_name(self):
        self.assertEqual(self.verdicts('component C every 1 { output lookahead: int; '
                                       'guarantee g: lookahead == 0; step { lookahead := 0; } }'),
                         {'C.g': 'proved'})

    def test_errors(self):
        for old, new, message in (('in Loop {', 'in Guard {', 'a look-ahead is for a system'),
                                  ('in Loop {', 'in Lop {', "unknown system 'Lop'"),
                                  ('keep inside', 'keep insde', "has no guarantee 'insde'"),
                                  ('keep inside', 'keep u < 1', "must keep something about the 'ode'"),
                                  ('keep inside', 'keep x < pre(x)', 'looks back'),
                                  ('keep inside', 'kep inside', "no line 'kep'"),
                                  ('keep inside', 'keep inside = 1', "write this line as 'keep GUARANTEE;'"),
                                  ('steps = 40', 'steps = 0', "'steps' must be from 1"),
                                  ('steps = 40;', '', "lacks a line 'steps"),
                                  ('steps = 40;', 'steps = 40; steps = 2;', 'already defined'),
                                  ('centre = [0]', 'centre = [0, 0]', "'centre'"),
                                  ('baseline u = law(x);', '', "has no 'baseline'"),
                                  ('baseline u = law(x)', 'baseline u = law(u)', 'not the reading of a state'),
                                  ('keep inside;', 'keep inside; applied u = pre();', "'pre' takes"),
                                  ('baseline u =', 'baseline x =', 'not of the plant'),
                                  ('recovers(x, u) in', 'recovers(x, x) in', "lacks the argument 'u'"),
                                  ('keep inside;', 'keep inside; reading x = u;', "no 'ode' gives 'u' a rate")):
            with self.subTest(new):
                said = self.succeed(CBSA, 'check', self.spec(changed(old, new)), status=2).stderr
                self.assertRegex(said, r'spec.cbsa:\d+:\d+: error: ')
                self.assertIn(message, said)


class Running(Case):
    # The plant is put at each x in turn. From there, u for 0.1 s and a wind of 0.1 must not pass 2.
    CASES = [(0, 5, 'AC'), (1.48, 5, 'AC'), (1.495, 5, 'BC'), (-1.495, -5, 'BC'), (1.99, -1, 'AC'), (2.01, -5, 'BC'),
             ('nan', 0, 'BC'), ('inf', 0, 'BC'), (1e300, 0, 'BC'), (0, 0, 'AC')]

    def trace(self):
        rows = zip([0, *(u for _, u, _ in self.CASES)], [*(x for x, _, _ in self.CASES), 0])
        return self.write('trace.csv', 'u,x\n' + ''.join(f'{u},{x}\n' for u, x in rows))

    def decisions(self, printed):
        header, *rows = [line.split(',') for line in printed.splitlines()]
        return [row[header.index('who')] for row in rows[1:]]

    def test_the_replay_decides_at_the_true_edge(self):
        printed = self.succeed(CBSA, 'run', self.spec(SPEC), '--trace', self.trace(), status=1).stdout
        self.assertEqual(self.decisions(printed), [who for _, _, who in self.CASES])

    @unsanitized_only
    def test_the_c_decides_the_same_however_it_is_compiled(self):
        spec, trace = self.spec(changed("u + wind", "u + wind + 1e-4 * sin(x)")), self.trace()
        replayed = self.succeed(CBSA, 'run', spec, '--trace', trace, status=1).stdout
        self.assertEqual(self.decisions(replayed), [who for _, _, who in self.CASES])
        self.succeed(CBSA, 'build', spec, '-o', self.folder, '--runtime', '--harness')
        for compiler in ['gcc', '-O2'], ['clang', '-O2'], ['gcc', '-O0', '-fsanitize=address,undefined',
                                                           '-fno-sanitize-recover=all']:
            self.succeed(*compiler, '-std=c99', *STRICT, f'-I{self.folder}', *self.folder.rglob('*.c'), '-lm', '-o',
                         self.folder / 'harness')
            self.assertEqual(self.succeed(self.folder / 'harness', input=trace.read_text(), status=1).stdout, replayed,
                             compiler)

    def test_an_argument_that_has_rounded_leaves_the_answer_in_doubt(self):
        spec = self.spec(changed('require recovers(x, u)', 'require recovers(x, (u + 1e20) - 1e20)'))
        self.assertEqual(set(self.decisions(self.succeed(CBSA, 'run', spec, '--trace', self.trace(), status=1).stdout)),
                         {'BC'})


if __name__ == '__main__':
    unittest.main()
