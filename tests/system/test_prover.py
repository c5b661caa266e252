"""The prover as a tool: workers, time, rates, size, the cache, partial runs and certificates."""
import contextlib
import json
import os
import pty
import signal
import subprocess
import sys
import time
import unittest
from pathlib import Path

from support import CBSA, CONFORMANCE, SANITIZERS, SOURCE, Case, call, unsanitized_only

sys.path.insert(0, str(SOURCE / 'tests' / 'bench'))
import systems

# True, as far as anyone knows, and beyond any engine.
HARD = '''component C every 1 { input x, y, z: int; output n: int; step { n := n + 1; }
    guarantee easy: n > 0; guarantee hard: x * x * x + y * y * y + z * z * z != 114; }'''
RATIO = (CONFORMANCE / 'ratio.cbsa').read_text()
QUICKBOT = (CONFORMANCE / 'quickbot.cbsa').read_text()
FAULTY = QUICKBOT.replace('switch when B <= E_MP + E_180 + BE_MP', 'switch when B <= E_MP + BE_MP')
# For tests that check one spec many times: the Quickbot costs too much under the sanitizers.
REPEATED = (CONFORMANCE / 'tank.cbsa').read_text().replace('require level + inflow <= HIGH;', '') if SANITIZERS else FAULTY


def processes_of(spec):
    found = []
    for pid in filter(str.isdigit, os.listdir('/proc')):
        try:
            found += [int(pid)] * (str(spec).encode() in Path('/proc', pid, 'cmdline').read_bytes())
        except OSError:
            pass
    return found


def wait_until(condition):
    for _ in range(3000):
        if condition():
            return True
        time.sleep(0.01)
    return False


class Workers(Case):
    def started(self, *options):
        spec = self.spec(HARD)
        process = subprocess.Popen([CBSA, 'check', spec, '--json', *options], stdout=subprocess.PIPE, text=True,
                                   preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))
        self.addCleanup(process.kill)
        self.assertTrue(wait_until(lambda: len(processes_of(spec)) > 2))
        return spec, process

    def test_a_timeout_is_unknown_and_hides_nothing_else(self):
        self.assertEqual(self.verdicts(HARD, '--timeout', 3), {'C.easy': 'proved', 'C.hard': 'unknown'})
        self.assertEqual(processes_of(self.folder), [])

    def test_progress_shows_only_on_a_terminal(self):
        spec = self.spec(HARD)
        self.assertEqual(self.succeed(CBSA, 'check', spec, '--timeout', 2, status=3).stderr, '')
        screen, terminal = pty.openpty()
        self.addCleanup(os.close, screen)
        process = subprocess.Popen([CBSA, 'check', spec], stdout=subprocess.DEVNULL, stderr=terminal, env={**os.environ, 'TERM': 'xterm'})
        self.addCleanup(process.wait)
        self.addCleanup(process.terminate)
        os.close(terminal)
        shown = b''
        while b'proving: 1 of 2 decided' not in shown:
            shown += os.read(screen, 4096)  # raises once cbsa has ended without showing it
        self.assertIn(b'\r\033[Kproving: ', shown)

    def test_no_process_outlives_a_signal(self):
        for ending in (signal.SIGINT, signal.SIGTERM, signal.SIGKILL):
            spec, process = self.started()
            process.send_signal(ending)
            self.assertEqual((process.communicate()[0], process.returncode), ('', -ending))
            self.assertTrue(wait_until(lambda: not processes_of(spec)))

    def test_a_lost_worker_is_unknown(self):
        spec, process = self.started()
        while process.poll() is None:
            # Only workers lead a group. LeakSanitizer's tracer has this command line too, and cbsa waits for it for ever.
            for worker in set(processes_of(spec)) - {process.pid}:
                with contextlib.suppress(ProcessLookupError):
                    os.killpg(worker, signal.SIGKILL)
            time.sleep(0.005)
        self.assertEqual(process.returncode, 3)
        self.assertIn('a solver process failed', process.communicate()[0])

    @unsanitized_only
    def test_verdicts_and_order_do_not_depend_on_the_workers(self):
        runs = [list(self.verdicts(FAULTY, '-j', workers).items()) for workers in (1, 2, 7)]
        self.assertEqual(runs[1:], runs[:1] * 2)
        self.assertEqual([dict(runs[0])[name] for name in ('MissionPlanning.ES', 'Quickbot.ES', 'Quickbot.CF')], [4, 'conditional', 'proved'])

    def test_what_is_conditional_does_not_depend_on_the_first_proof(self):
        spec = """extern component A every 1 { input b, c, i: bool; output a: bool; assume ok: since(not b, b) or c;
                guarantee g: a == once(i, 1); guarantee h every 2: a == (first or i); }
            extern component B every 2 { input a, c, i: bool; output b: bool; guarantee g every 1: b == historically(not c, 2); }
            extern component C every 1 { input a, b, i: bool; output c: bool; assume ok: pre(not a) or i; guarantee g: c or not b; }
            system S = A || B || C { input i: bool; guarantee g every 6: responds(i, i, 2) or not c; }"""
        for workers in (1, 2, 7):
            found = self.verdicts(spec, '-j', workers)
            self.assertEqual([found[name] for name in ('S.A.ok', 'S.C.ok', 'S.g')], [0, 'vacuous', 'vacuous'])

    def test_unknown_shows_where_induction_fails(self):
        spec = self.spec('component C every 1 { output n: int = 1; state k: int; guarantee g: n != 4000000000000000003; step { k := k + 1; n := n + k * k; } }')
        self.assertRegex(self.succeed(CBSA, 'check', spec, '--timeout', 3, status=3).stdout, r"add an 'invariant'.*\n.*\n +n +-?\d+\n +k +-?\d+\n")


class Strength(Case):
    def test_any_ratio(self):
        self.assertEqual(set(self.verdicts(RATIO.replace('RATIO = 1000', 'RATIO = 100000')).values()), {'proved', 'trusted'})

    @unsanitized_only
    def test_a_ratio_between_two_slow_parts(self):
        text = RATIO.replace('Battery every 1', 'Battery every 10').replace('run then DRAIN', 'run then 10 * DRAIN')
        self.assertEqual(set(self.verdicts(text.replace('RATIO = 1000', 'RATIO = 100000'), '--timeout', 250).values()), {'proved', 'trusted'})

    @unsanitized_only
    def test_periods_with_a_huge_hyperperiod(self):
        self.assertEqual(set(self.verdicts(systems.COPRIME).values()), {'proved'})
        self.assertEqual(self.verdicts(systems.COPRIME.replace('seen <= 2', 'seen <= 1'))['Coprime.fresh'], 21)

    def test_invariants_are_found(self):
        self.assertEqual(self.verdicts('''enum Mode { Fill, Drain } component C every 1 { input go: bool; output a, b, c: int; state mode: Mode;
            guarantee apart: a + b + c != 1; guarantee low: c != 31;
            step { match mode { Fill { if go { a := a + 3; b := b - 1; c := c - 2; } if a >= 30 { mode := Drain; } }
                                Drain { a := a - 3; b := b + 1; c := c + 2; if a <= 0 { mode := Fill; } } } } }'''),
                         {'C.apart': 'proved', 'C.low': 'proved'})

    @unsanitized_only
    def test_a_fault_in_a_large_system_spreads_only_downstream(self):
        found = self.verdicts(systems.network('chain', 40, 'code'))
        self.assertEqual([found[name] for name in ('C20.bounded', 'Net.C20.in19', 'Net.C21.in20', 'Net.last')], [0, 'proved', 'conditional', 'conditional'])
        self.assertEqual(self.verdicts(systems.network('ring', 40, 'contract'))['Net.C20.in19'], 0)

    def test_a_run_near_a_goal_refutes_it_only_if_the_far_parts_allow_it(self):
        relays = ''.join(f'component R{i} every 1 {{ input y{i - 1}: int; output y{i}: int; guarantee g: y{i} == y{i - 1}; step {{ y{i} := y{i - 1}; }} }}\n'
                         for i in range(1, 21))
        found = self.verdicts(f"""{relays}component Source every 1 {{ output y0: int; guarantee g: y0 == min(pre(y0) + 1, 5); step {{ y0 := min(y0 + 1, 5); }} }}
            component Loose every 1 {{ output z: int; guarantee g: z >= 0; step {{ z := 1; }} }}
            system S = Source || {' || '.join(f'R{i}' for i in range(1, 21))} || Loose {{
                guarantee kept: y20 <= 5; guarantee late: y20 <= 2; guarantee near: z <= 7; guarantee both: z <= 7 or y20 <= 1; }}""")
        self.assertEqual([found[f'S.{name}'] for name in ('kept', 'late', 'near', 'both')], ['proved', 2, 0, 1])


class Cache(Case):
    def reproved(self, text):
        found = self.obligations(text, '--cache', self.folder / 'cache')
        return {name.split('.')[0] for name, o in found.items() if o['status'] != 'trusted' and not o.get('cached')}

    def test_only_what_changed_is_proved_again(self):
        self.assertEqual(self.reproved(QUICKBOT), {'MissionPlanning', 'Navigation', 'Quickbot'})
        self.assertEqual(self.reproved('// moved down a line\n' + QUICKBOT), set())
        self.assertEqual(self.reproved(QUICKBOT.replace('<= 2 * V_MAX', '<= 3 * V_MAX')), {'Navigation'})

    def test_periods_and_initial_values_are_part_of_the_content(self):
        for spec, old, new, refuted in [('circular', 'y: int = 1', 'y: int', 'Loop.Ping.positive'), ('rates', 'Source every 3', 'Source every 2', 'Rates.Sink.paced')]:
            text = (CONFORMANCE / f'{spec}.cbsa').read_text()
            self.reproved(text)
            self.assertIsInstance(self.verdicts(text.replace(old, new), '--cache', self.folder / 'cache')[refuted], int)

    def test_no_entry_changes_a_verdict(self):
        cache = self.folder / 'cache'
        expected = self.verdicts(REPEATED, '--cache', cache)
        self.assertLessEqual({'proved', 'conditional'}, set(expected.values()))
        honest = {entry: entry.read_text() for entry in cache.iterdir()}
        every = ' '.join(map(str, range(6)))
        forgeries = [lambda text: text[:len(text) // 2], lambda text: '\0\xff' * 99, lambda text: next(iter(honest.values())),
                     lambda text: f'cbsa-proof 1\nschedule 0\ndepth 0\nfacts \nscope {every}\ngoals {every}\nbool 0\nlemmas 0\n',
                     lambda text: f'cbsa-proof 1\nschedule 0\ndepth 1\nfacts {every}\nscope {every}\ngoals {every}\nlemmas\n']
        keys = {entry.name.split('-')[0] for entry in honest}
        for forge in forgeries:
            for key in keys:
                for goal in range(40):
                    entry = cache / f'{key}-{goal}.proof'
                    entry.write_text(forge(honest.get(entry, 'cbsa-proof 1\n')))
            self.assertEqual(self.verdicts(REPEATED, '--cache', cache), expected)

    @unsanitized_only
    def test_runs_may_share_a_cache_at_once(self):
        command = [CBSA, 'check', self.spec(QUICKBOT), '--cache', self.folder / 'cache']
        runs = [subprocess.Popen(command, stdout=subprocess.DEVNULL) for _ in range(4)]
        self.assertEqual([run.wait() for run in runs], [0] * 4)
        self.assertEqual(self.reproved(QUICKBOT), set())

    def test_a_cache_that_cannot_be_written_is_a_warning(self):
        self.assertIn('warning: proofs were not cached', self.succeed(CBSA, 'check', self.spec(QUICKBOT), '--cache', self.write('file', '')).stderr)


class Partial(Case):
    def test_only_selects_and_says_so(self):
        self.assertEqual(self.verdicts(FAULTY, '--only', 'Quickbot.CF', '--only', '*.costs'), {'Navigation.costs': 'proved', 'Quickbot.CF': 'proved'})
        self.assertIn('partial: 1 of', self.succeed(CBSA, 'check', self.spec(FAULTY), '--only', 'Navigation.CF').stdout)
        self.assertTrue(json.loads(call(CBSA, 'check', self.spec(FAULTY), '--only', 'Navigation', '--json').stdout)['partial'])

    def test_what_is_left_out_is_not_taken_on_faith(self):
        self.assertEqual(self.verdicts(FAULTY, '--only', 'Quickbot.ES'), {'Quickbot.ES': 'conditional'})

    def test_shards_add_up_to_the_whole(self):
        shards = [item for i in (1, 2, 3) for item in self.verdicts(REPEATED, '--shard', f'{i}/3').items()]
        self.assertEqual(shards, list(self.verdicts(REPEATED).items()))


class Certificates(Case):
    def certificates(self, spec):
        folder = self.folder / spec.stem
        proved = [name for name, status in self.verdicts(spec, '--certificates', folder).items() if status == 'proved']
        # Which engine wins is a race, and some leave a .proof beside the query.
        queries = {name.replace('.proof', '.smt2') for name in os.listdir(folder)}
        self.assertEqual(sorted(queries), sorted(f"{name.replace(':', '-')}.smt2" for name in proved))
        return sorted(folder / name for name in queries)

    @unsanitized_only
    def test_cvc5_confirms_each_one_of_the_linear_specs(self):
        confirmed = set()
        for spec in [*sorted(CONFORMANCE.glob('*.cbsa')), self.spec(FAULTY)]:
            for certificate in self.certificates(spec):
                body = certificate.read_text().partition('\n')[2]
                if body not in confirmed and '(set-logic QF_N' not in body:
                    self.assertEqual(self.succeed('cvc5', '--strict-parsing', certificate).stdout, 'unsat\n', certificate)
                    confirmed.add(body)
                self.assertTrue(body in confirmed or spec.stem in ('chain', 'arithmetic'), certificate)
        self.assertGreater(len(confirmed), 25)

    def test_one_that_no_longer_holds_is_removed(self):
        self.assertEqual(len(self.certificates(self.spec('component C every 1 { output n: int; guarantee a: n < 1; guarantee b: n < 2; }'))), 2)
        self.assertEqual(len(self.certificates(self.spec('component C every 1 { output n: int = 1; guarantee a: n < 1; guarantee b: n < 2; }'))), 1)

    def test_a_tampered_one_fails(self):
        certificate = next(c for c in self.certificates(CONFORMANCE / 'tank.cbsa') if c.name == 'Plant.no_spill.smt2')
        head, _, tail = certificate.read_text().replace('(set-info :status unsat)', '').rpartition('90.0')
        self.assertEqual(self.succeed('cvc5', self.write('bad.smt2', head + '89.0' + tail)).stdout, 'sat\n')


if __name__ == '__main__':
    unittest.main()
