"""Vacuity, derivations and the audit."""
import re
import unittest

from support import CBSA, CONFORMANCE, Case, call

COUNTING = """tick 1 ms;
extern component Clock every {period} {{ output n: int; output m: int in [0, 1];
    guarantee counts: n == pre(n) + 1; guarantee idle: m <= n; guarantee small: n < {limit}; }}
system S = Clock {{ guarantee positive: n >= 0; }}
"""


class Vacuity(Case):
    def test_a_contradiction_at_once_names_just_its_clauses(self):
        spec = self.spec("""component C every 1 { input x, z: int; output y: int;
            assume high: x > 5; assume other: z > 0; assume low: x < 3; guarantee absurd: y == 7; step { y := x; } }
            system S = C { input x, z: int; assume high: x > 5; assume other: z > 0; }""")
        found = self.obligations(spec)
        self.assertEqual((found['C.absurd']['status'], found['C.absurd']['conflict']), ('vacuous', ['C.high', 'C.low']))
        self.assertEqual(found['S.C.low']['status'], 'refuted')

    def test_a_contradiction_after_some_ticks(self):
        for period, limit, tick in ((1, 10, 9), (1, 200, 199), (1, 1000, 999), (7, 10, 63)):
            with self.subTest(period=period, limit=limit):
                found = self.obligations(COUNTING.format(period=period, limit=limit))['S.positive']
                self.assertEqual((found['status'], found['conflict']), ('vacuous', ['S.Clock.counts', 'S.Clock.small']))
                self.assertIn(f'through tick {tick},', found['reason'])

    def test_build_refuses(self):
        result = self.succeed(CBSA, 'build', self.spec(COUNTING.format(period=1, limit=10)), '-o', self.folder / 'out', status=3)
        self.assertIn('S.Clock.counts and S.Clock.small cannot hold together', result.stdout)
        self.assertFalse((self.folder / 'out').exists())

    def test_the_horizon_is_stated(self):
        result = self.succeed(CBSA, 'check', self.spec(COUNTING.format(period=1, limit='n + 1')), '-v')
        self.assertIn('The search for contradictions in S covered 256 ticks.', result.stdout)

    def test_what_rests_on_a_vacuous_proof_is_conditional(self):
        self.assertEqual(self.verdicts("""component C every 1 { output y: int; guarantee g: y == 1;
                step { trusted f() -> (y) ensures a: y > 1 ensures b: y < 1; } }
            system S = C { guarantee g: y == 1; guarantee plain: y == y; }"""),
                         {'C.f': 'trusted', 'C.a': 'trusted', 'C.b': 'trusted', 'C.g': 'vacuous', 'S.g': 'conditional', 'S.plain': 'proved'})

    def test_a_refuted_guarantee_makes_nothing_vacuous(self):
        found = self.verdicts("""component C every 1 { output y: int; guarantee never: y != y; step { y := 1; } }
            system S = C { input x: int; assume a: x > 0; guarantee g: x >= 0; }""")
        self.assertEqual(found, {'C.never': 0, 'S.g': 'proved'})


class Explain(Case):
    def test_the_quickbot(self):
        spec = CONFORMANCE / 'quickbot.cbsa'
        es, _, cf = self.succeed(CBSA, 'explain', spec, '--timeout', 250).stdout.split('\n\nQuickbot.')
        self.assertRegex(es, r'⟨.*A_BE.*⟩ MissionPlanning \[4\] ⟨ES⟩')
        self.assertIn('Navigation [2] ⟨A_BE⟩', es)
        self.assertIn('⟨start ∧ sensing ∧ motion⟩ Navigation [2] ⟨CF⟩', cf)
        self.assertEqual(re.findall('.*MissionPlanning.*', cf), ['  It is independent of MissionPlanning.'])
        text = spec.read_text()
        pins = set(re.findall(r'in Quickbot: (.*)', es + '\n' + cf))
        self.assertIn('guarantee CF: d_o > 0 by Navigation.CF, Plant.motion;', pins)
        pinned = text[:text.index('system Quickbot')] + 'system Quickbot = MissionPlanning || Navigation || Plant {' + '\n'.join(sorted(pins)) + '}'
        self.succeed(CBSA, 'check', self.spec(pinned), '--timeout', 250)

    def test_a_circle_names_its_delay(self):
        spec = self.spec("""component A every 1 { input b: int; output a: int; assume ok: b >= 0; guarantee g: a >= 0; step { a := b; } }
            component B every 1 { input a: int; output b: int; assume ok: a >= 0; guarantee g: b >= 0; step { b := a; } }
            system S = A || B { guarantee g: a >= 0; }""")
        self.assertRegex(self.succeed(CBSA, 'explain', spec).stdout, r'sound because B runs after A: .* delay of one tick')
        self.assertIn("did you mean 'S.A.ok'", self.succeed(CBSA, 'explain', spec, 'S.A.oj', status=2).stderr)

    def test_an_extern_part_is_trusted_only_under_its_assumptions(self):
        for needs, name in [('input cmd: int; assume gentle: cmd <= 5;', 'gentle'), ('input cmd: int in [0, 5];', 'cmd.range')]:
            spec = self.spec(f"""component Limiter every 1 {{ output cmd: int; guarantee small: cmd == 5 or first and cmd == 0; step {{ cmd := 5; }} }}
                extern component Motor every 1 {{ {needs} output heat: int; guarantee cool: heat <= 80; }}
                system S = Limiter || Motor {{ guarantee no_fire: heat <= 80; }}""")
            report = self.succeed(CBSA, 'explain', spec).stdout
            for words in (f'⟨{name}⟩ Motor [1] ⟨cool⟩', 'trusted; assumptions discharged in (3)', 'Limiter [1] ⟨small⟩'):
                self.assertIn(words, report)
            self.assertNotIn('independent', report)

    def test_a_by_line_serves_every_binding(self):
        spec = self.spec("""component A every 1 { output y: int; guarantee g: y <= 2; guarantee h: y >= 0; step { y := 2; } }
            system In = a: A { param P: int; guarantee g: if P == 0 then a.y <= 2 else a.y >= 0; }
            system S = l: In(P = 0) || r: In(P = 1) { guarantee g: l.a.y <= 2 and r.a.y >= 0; }""")
        self.assertEqual(re.findall(r'in In: .* by (.*);', self.succeed(CBSA, 'explain', spec, 'S.g').stdout), ['a.g, a.h'])

    def test_what_is_not_proved_says_so(self):
        spec = self.spec("""component A every 1 { output a: int; guarantee g: a > 0; step { a := 0; } }
            system S = A { guarantee g: a > 0; }""")
        self.assertIn('NOT PROVED: refuted', self.succeed(CBSA, 'explain', spec, status=3).stdout)


SICK = """tick 1 ms;
enum Mode { Idle, Busy, Lost }
component C every 1 {
    input x: int in [0, 9];
    ghost input far: real;
    output y: int in [0, 9];
    output mode: Mode;
    state dead, latch, fine: controller;
    assume spare: x != 5;
    guarantee empty: x > 9 implies y == 3;
    guarantee small: x > 1 implies y <= 9;
    step {
        simplex dead { switch when x >= 0; advanced { if x > 3 { y := 1; } } baseline { } }
        simplex latch { switch when x == 1; resume when x > 9; advanced { } baseline { } }
        simplex fine { switch when x == 1; advanced { } baseline { } }
        if x > 9 { mode := Lost; } else if x > 4 { mode := Busy; } else { mode := Idle; }
        trusted below(x) -> (y) ensures less: y < x;
        trusted above(x) -> (y) ensures more: y >= x ensures seen: far > 0 or y >= 0;
    }
}
extern component P every 1 { input y: int; output z: real in [0, 1]; guarantee tracks: y > 4 implies z > real(y); }
system S = C || P { input x: int in [0, 9]; ghost input far: real; assume spare: x != 5; guarantee g: y <= 9; }
"""


class Audit(Case):
    def test_each_kind_of_finding_and_no_other(self):
        report = self.succeed(CBSA, 'audit', self.spec(SICK)).stdout
        self.assertEqual(sorted(re.findall(r':(\d+):\d+: warning: (.*)', report)), sorted([
            ('7', "'mode' never ends a tick in the mode Lost"),
            ('9', "no proof uses the assumption 'spare' of C"),
            ('10', "the left side of this implication in 'empty' never holds"),
            ('10', "no proof uses the guarantee 'empty' of C"),
            ('11', "no proof uses the guarantee 'small' of C"),
            ('13', "the advanced controller of 'dead' can never run"),
            ('14', "the advanced controller of 'latch' never gets control back"),
            ('16', 'this branch cannot be reached'),
            ('17', "the trusted call 'below' cannot always keep its contract"),
            ('21', "the extern component 'P' cannot always keep its contract"),
            ('21', "the left side of this implication in 'tracks' never holds"),
            ('21', "no proof uses the guarantee 'tracks' of P")]))
        self.assertIn('At tick 0 of this run, no result fits the contract in S.C.', report)
        self.assertIn('C.less (trusted; monitored)', report)
        self.assertIn('C.seen (trusted; NOT monitored: it names a ghost)', report)
        self.assertIn('S.spare (assumed of the world; monitored)', report)
        self.assertEqual(call(CBSA, 'audit', self.spec(SICK), '--strict').returncode, 1)

    def test_control_that_is_never_lost_need_not_come_back(self):
        report = self.succeed(CBSA, 'audit', self.spec('component C every 1 { state c: controller; step { simplex c { advanced { } baseline { } } } }')).stdout
        self.assertEqual(re.findall('warning: (.*)', report), ["the baseline of 'c' cannot be reached"])
        undone = """component C every 1 { input u: int; output y: int; state a, b: controller; step { simplex a {
            advanced { simplex b { switch when u > 0; advanced { y := 1; } baseline { y := 2; } } require y == 1; } baseline { y := 0; } } } }"""
        self.succeed(CBSA, 'audit', self.spec(undone), '--strict')
        left = """component C every 1 { input u: bool; state c: controller;
            step { if c == AC { simplex c { switch when u; advanced { } baseline { } } } } }"""
        self.assertIn("'c' never gets control back", self.succeed(CBSA, 'audit', self.spec(left)).stdout)

    def test_an_extern_fun_that_restricts_its_argument(self):
        text = """extern fun below(x: %s): real ensures result > 0 and result < x;
            component A every 1 { input i: %s; guarantee g: below(i) > 0; guarantee h: i > 0; }
            system S = A { input i: %s = 1; guarantee h: i > 0; }"""
        report = self.succeed(CBSA, 'audit', self.spec(text % (('real',) * 3))).stdout
        self.assertIn("warning: the extern fun 'below' cannot always keep its contract", report)
        self.assertNotIn("no proof uses the guarantee 'g'", report)
        self.assertNotIn('cannot always', self.succeed(CBSA, 'audit', self.spec(text % (('real in [1, 2]',) * 3))).stdout)

    def test_a_healthy_spec_passes_strictly(self):
        spec = self.spec("""component C every 1 { input x: int; output y: int; state s: controller; assume a: x >= 0; guarantee g: y >= 0;
                step { simplex s { switch when x > 5; advanced { y := x; } baseline { y := 0; } } } }
            system S = C { input x: int; assume a: x > 0; guarantee g: y >= 0; }""")
        self.assertIn('0 findings, 0 open questions', self.succeed(CBSA, 'audit', spec, '--strict').stdout)


if __name__ == '__main__':
    unittest.main()
