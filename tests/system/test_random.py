"""A quick run of each hunt in tests/random."""
import sys
import unittest

from support import SANITIZERS, SOURCE

sys.path.insert(0, str(SOURCE / 'tests' / 'random'))
import hunt
from generate import DELAYS_FROM

# Under the sanitizers each spec costs several times as much, so that run takes fewer, and other ones.
FIRST, SIZE = (1000, 1) if SANITIZERS else (0, 2)


class Hunts(unittest.TestCase):
    def test_the_prover_agrees_with_exhaustive_search(self):
        tally, failures = hunt.hunt(hunt.proofs, FIRST, 20 * SIZE)
        self.assertEqual(failures, [])
        for kind in ('component proved', 'component refuted', 'system proved', 'system refuted', 'system conditional'):
            self.assertGreater(tally[kind], 5 * SIZE, kind)

    def test_so_it_does_with_reals_and_cvc5_takes_its_certificates(self):
        tally, failures = hunt.hunt(hunt.reals, FIRST, 8 * SIZE)
        self.assertEqual(failures, [])
        for kind in ('exact proved', 'rounding proved', 'refuted, and broken by the explorer', 'certificates unsat'):
            self.assertGreater(tally[kind], 2 * SIZE, kind)

    def test_run_agrees_with_the_reference(self):
        tally, failures = hunt.hunt(hunt.meaning, FIRST, 50 * SIZE)
        self.assertEqual(failures, [])
        self.assertGreater(tally['violations'], 250 * SIZE)

    def test_compiled_code_agrees_with_run(self):
        tally, failures = hunt.hunt(hunt.code, FIRST, 10 * SIZE)
        self.assertEqual(failures, [])
        self.assertGreater(tally['violations'], 250 * SIZE)

    def test_so_all_do_with_delays(self):
        for trial, count in (hunt.proofs, 3), (hunt.meaning, 30), (hunt.code, 4):
            tally, failures = hunt.hunt(trial, DELAYS_FROM + FIRST, count * SIZE)
            self.assertEqual(failures, [])
            self.assertGreater(tally['violations'] + tally['component proved'], 0)

    def test_a_false_proof_would_be_noticed(self):
        with self.assertRaisesRegex(AssertionError, 'FALSE PROOF'):
            hunt.judge({'id': 'C.g', 'status': 'proved'}, 'C', 9, {'C.g': 3}, hunt.collections.Counter())


if __name__ == '__main__':
    unittest.main()
