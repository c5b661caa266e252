"""`cbsa derive` against safety games solved by enumeration, which shares nothing with it.

DERIVE_SEEDS=FIRST:LAST tries other systems."""
import collections
import itertools
import os
import random
import re
import unittest

from support import CBSA, Case, call, unsanitized_only

FIRST, LAST = map(int, os.environ.get('DERIVE_SEEDS', '0:14').split(':'))
LOST = None


def function(text):
    """An expression as Python. Every divisor is positive, so the two languages agree."""
    code = compile(re.sub(r'\bmod\b', '%', re.sub(r'\bdiv\b', '//', text)), text, 'eval')
    return lambda **values: eval(code, {'true': True, 'false': False, 'AC': 'AC', 'BC': 'BC'}, values)


class System:
    """A position x and a rate v, moved by a command u and a disturbance w."""

    def __init__(self, seed):
        pick = random.Random(seed).choice
        self.xs, self.vs = range(0, pick([9, 12, 15]) + 1), range(pick([0, -1, -2]), pick([2, 3, 4]) + 1)
        self.us, self.ws = range(-pick([1, 2]), pick([1, 2]) + 1), range(-1, pick([0, 1]) + 1)
        top = self.xs[-1]
        self.texts = {
            'assumed': pick(['true', 'true', 'w >= 0 or v > 0', 'w <= 0 or x mod 2 == 0', 'w + v <= 3']),
            'required': pick(['true', 'true', 'u + v <= 2', f'x + 3 * u < {top}', 'u != w']),
            'inner': pick(['', '', f'x > {top // 2}', 'v + w >= 2']),
            'baseline': pick(['-1', '-1', '-1', 'max(-1, min(1, -v))', 'min(0, w)', '-(x mod 2)']),
            'rate': f'max({self.vs[0]}, min({self.vs[-1]}, ' + pick(['v + u', 'v + u', 'v div 2 + u', 'u']) + '))',
            'position': 'max(0, ' + pick(['x + v', 'x + v + min(w, v)', 'x + v + min(w, 0)', 'x + 2 * v', 'x + v + w',
                                         'x + (3 * v + w) div 2', '(2 * x + 3 * v + w) div 3 + u']) + ')',
            'safe': pick(['true', f'x + v <= {top}', f'2 * x + 3 * v < {2 * top}', f'x != {top - 2} or v <= 0',
                          f'c == BC or x < {top - 1}']),
        }
        self.written = pick([f'x >= {pick(range(top))}', f'x + 2 * v >= {pick(range(top))}',
                             f'v > 0 or x > {pick(range(top))}'])
        self.code = {name: function(text or 'false') for name, text in self.texts.items()}

    def spec(self, condition):
        t = self.texts
        advanced = f'untrusted plan(x, v) -> (u); require {t["required"]};'
        if t['inner']:
            advanced = f'simplex d {{ switch when {t["inner"]}; advanced {{ {advanced} }} baseline {{ u := 0; }} }}'
        return f'''component P every 1 {{
            input w: int in [{self.ws[0]}, {self.ws[-1]}];
            output x: int in [0, {self.xs[-1]}];
            output v: int in [{self.vs[0]}, {self.vs[-1]}];
            output u: int in [{self.us[0]}, {self.us[-1]}];
            output c, d: controller;
            assume world: {t['assumed']};
            guarantee safe: {t['safe']};
            step {{
                simplex c {{ switch when {condition}; advanced {{ {advanced} }} baseline {{ u := {t['baseline']}; }} }}
                v := {t['rate']};
                x := {t['position']};
            }}
        }}'''

    def disturbances(self, state):
        return [w for w in self.ws if self.code['assumed'](x=state[0], v=state[1], w=w)]

    def outcomes(self, state, w, switches):
        """Every state that can follow. The baseline may run even where the condition does not ask for it."""
        now = {'x': state[0], 'v': state[1], 'w': w}
        moves = [('BC', self.code['baseline'](**now))]
        if not switches and self.texts['inner']:
            moves.append(('AC', 0))
        if not switches and not self.code['inner'](**now):
            moves += [('AC', u) for u in self.us if self.code['required'](u=u, **now)]
        for c, u in moves:
            v = self.code['rate'](u=u, **now)
            x = self.code['position'](x=state[0], v=v, u=u, w=w)
            yield (x, v) if x in self.xs and self.code['safe'](x=x, v=v, c=c) else LOST

    def winning(self):
        states = set(itertools.product(self.xs, self.vs))
        while True:
            kept = {s for s in states if all(any(set(self.outcomes(s, w, switches)) <= states for switches in (False, True))
                                             for w in self.disturbances(s))}
            if kept == states:
                return states
            states = kept

    def reachable(self, condition):
        states, fresh = set(), {(0, 0)}
        while fresh:
            states |= fresh
            fresh = {after for s in fresh - {LOST} for w in self.disturbances(s)
                     for after in self.outcomes(s, w, condition(x=s[0], v=s[1], w=w))} - states
        return states


@unsanitized_only
class Games(Case):
    def derive(self, system, condition, *options):
        return call(CBSA, 'derive', self.spec(system.spec(condition)), 'P.c', '-j1', *options)

    def derived(self, system, *options):
        result = self.derive(system, system.written, *options)
        self.assertEqual(result.returncode, 0, result.stderr)
        self.assertNotIn('may not be', result.stderr)
        return re.fullmatch(r'switch when (.*);\n', result.stdout)[1]

    def check_condition(self, system, winning, hides_w):
        text = self.derived(system, *(['--over', 'x,v'] if hides_w else []))
        condition = function(text)
        for state in winning:
            risky = {w: not set(system.outcomes(state, w, False)) <= winning for w in system.disturbances(state)}
            for w in risky:
                seen = {'x': state[0], 'v': state[1]} | ({} if hides_w else {'w': w})
                self.assertEqual(condition(**seen), any(risky.values()) if hides_w else risky[w], (text, seen))
        return text

    def check_comparison(self, system, winning, written):
        condition = function(written)
        reached = system.reachable(condition)
        needless = [{'x': s[0], 'v': s[1], 'w': w} for s in reached - {LOST} for w in system.disturbances(s)
                    if condition(x=s[0], v=s[1], w=w) and set(system.outcomes(s, w, False)) <= winning]
        verdict = 'unsafe' if LOST in reached else 'cautious' if needless else 'exactly tight'
        result = self.derive(system, written, '--compare')
        self.assertEqual((result.stdout.split('\n')[0], result.returncode),
                         (f'P.c: {verdict}', int(verdict == 'unsafe')), result.stderr)
        if verdict == 'cautious':
            line = re.search('needlessly at (.*)', result.stdout)[1]
            shown = {name: int(value) for name, value in re.findall(r'(\w+) = (-?\d+)', line)}
            self.assertTrue(any(shown.items() <= state.items() for state in needless), line)
        return verdict

    def test_state_for_state(self):
        seen = collections.Counter()
        for seed in range(FIRST, LAST):
            system = System(seed)
            with self.subTest(seed=seed, spec=system.spec(system.written)):
                winning = system.winning()
                if (0, 0) not in winning:
                    result = self.derive(system, system.written)
                    self.assertEqual((result.returncode, result.stdout), (1, ''), result.stderr)
                    seen['hopeless'] += 1
                    continue
                text = self.check_condition(system, winning, hides_w=seed % 3 == 0)
                seen['constant' if text in ('true', 'false') else 'proper'] += 1
                seen[self.check_comparison(system, winning, text if seed % 4 == 1 else system.written)] += 1
        print(dict(seen))
        self.assertLessEqual({'hopeless', 'proper', 'unsafe', 'cautious', 'exactly tight'}, set(seen))


if __name__ == '__main__':
    unittest.main()
