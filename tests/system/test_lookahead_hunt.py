"""A sample of tests/random/lookaheads.py: what the C of a derived guard only just accepts does no harm."""
import collections
import sys
import unittest

from support import SOURCE, Case, unsanitized_only

sys.path.insert(0, str(SOURCE / 'tests' / 'random'))
import lookaheads  # noqa: E402


@unsanitized_only
class Hunt(Case):
    def test_no_attack_does_harm(self):
        tally = collections.Counter()
        self.assertEqual([lookaheads.trial(seed, self.folder, tally) for seed in (40, 390)], [None] * 2)
        for feature in ('noise', 'within', 'a delay', 'the plant first', 'a fast guard', 'a slow guard', '--correct'):
            self.assertGreater(tally[f'with {feature}'], 0, tally)
        self.assertGreater(tally['edges: tight'], 24, tally)

    def test_an_understated_disturbance_is_caught(self):
        self.assertRegex(str(lookaheads.trial(14, self.folder, collections.Counter(), admitted=0.5)), 'seed 14: harm')


if __name__ == '__main__':
    unittest.main()
