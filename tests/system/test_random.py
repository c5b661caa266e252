"""A quick run of each hunt in tests/random."""
import sys
import unittest

from support import SOURCE

sys.path.insert(0, str(SOURCE / 'tests' / 'random'))
import hunt


class Hunts(unittest.TestCase):
    def test_the_prover_agrees_with_exhaustive_search(self):
        tally, failures = hunt.hunt(hunt.proofs, 0, 80)
        self.assertEqual(failures, [])
        for kind in ('component proved', 'component refuted', 'system proved', 'system refuted', 'system conditional'):
            self.assertGreater(tally[kind], 20, kind)

    def test_run_agrees_with_the_reference(self):
        tally, failures = hunt.hunt(hunt.meaning, 0, 200)
        self.assertEqual(failures, [])
        self.assertGreater(tally['violations'], 1000)

    def test_compiled_code_agrees_with_run(self):
        tally, failures = hunt.hunt(hunt.code, 0, 40)
        self.assertEqual(failures, [])
        self.assertGreater(tally['violations'], 1000)

    def test_a_false_proof_would_be_noticed(self):
        with self.assertRaisesRegex(AssertionError, 'FALSE PROOF'):
            hunt.judge({'id': 'C.g', 'status': 'proved'}, 'C', 9, {'C.g': 3}, hunt.collections.Counter())


if __name__ == '__main__':
    unittest.main()
