"""Claims about products, functions and stable loops: their verdicts, and the certificates behind them."""
import itertools
import random
import re
import sys
import unittest

from support import SOURCE, Case, unsanitized_only

sys.path.insert(0, str(SOURCE / 'tests' / 'random'))
import known_answers  # noqa: E402

TRUE = SOURCE / 'tests' / 'numeric' / 'true'
FALSE = SOURCE / 'tests' / 'numeric' / 'false'


class Verdicts(Case):
    def assert_proved(self, *names):
        for name in names:
            with self.subTest(name):
                self.assertEqual(set(self.verdicts(TRUE / f'{name}.cbsa').values()) - {'trusted'}, {'proved'})

    def test_small_plants_are_proved(self):
        self.assert_proved('filter', 'filter_ellipsoid', 'matrices', 'pendulum', 'pendulum_linear', 'trigonometry')

    @unsanitized_only
    def test_large_plants_are_proved(self):
        self.assert_proved('docking', 'docking_linear', 'loiter', 'look_ahead', 'pancreas')

    @unsanitized_only
    def test_deep_faults_are_found_and_not_called_the_earliest(self):
        for name in 'filter_tight', 'loiter_late':
            with self.subTest(name):
                refuted = [o for o in self.obligations(FALSE / f'{name}.cbsa').values() if o['status'] == 'refuted']
                self.assertEqual([(o['tick'] > 50, o['earliest']) for o in refuted], [(True, False)])

    def test_a_stock_that_leaks_stays_below_what_there_was(self):
        spec = '''component C every 1 {{ input fill, use, spill: bool; input load: int in [1, 1000000];
            output tank, line, used, total: int; guarantee g: used <= total - {};
            step {{ if first {{ tank := load; total := load; }}
                    else if fill and tank > 0 {{ tank := tank - 1; line := line + 1; }}
                    else if line > 0 {{ line := line - 1; if use and not spill {{ used := used + 1; }} }} }} }}'''
        self.assertEqual([self.verdicts(spec.format(spare))['C.g'] for spare in (0, 1)], ['proved', 2])

    @unsanitized_only
    def test_ten_states_three_percent_either_side(self):
        seed = next(s for s in itertools.count() if 'real[10]' in known_answers.resonator(random.Random(s))[1])
        bound, body = known_answers.resonator(random.Random(seed))
        for share, status in (1.03, 'proved'), (0.97, 'refuted'):
            found = self.obligations(f'const LIMIT = {share * bound:.6f}; component C every 1 {{ {body} }}',
                                     '--timeout', '30')
            self.assertEqual(found['C.g']['status'], status)

    @unsanitized_only
    def test_problems_with_a_known_answer(self):
        tally, wrong = known_answers.hunt(0, 40)
        self.assertEqual(wrong, [])
        self.assertIn('proved', {status for _, _, status in tally})


class Cache(Case):
    def cached(self, spec):
        found = self.obligations(spec, '--cache', self.folder / 'cache').values()
        self.assertEqual({o['status'] for o in found}, {'proved'})
        return {bool(o.get('cached')) for o in found}

    def test_only_a_right_certificate_is_believed(self):
        spec = TRUE / 'filter_ellipsoid.cbsa'
        self.assertEqual(self.cached(spec), {False})
        self.assertEqual(self.cached(spec), {True})
        honest = {entry: entry.read_text() for entry in (self.folder / 'cache').glob('*.proof')}
        forgeries = {'cut short': lambda text: text[:len(text) // 2],
                     'a word too many': lambda text: text + '\nlinear\n',
                     'a claim left out': lambda text: text[:text.rfind('claim')],
                     'negative squares': lambda text: re.sub(r'(?m)^ (\d+/\d+)', r' -\1', text),
                     'other squares': lambda text: re.sub(r'(?m)^ (\d+/\d+)', r' 1\1', text)}
        for name, forge in forgeries.items():
            with self.subTest(name):
                for entry in (self.folder / 'cache').glob('*.proof'):
                    entry.unlink()
                for entry, text in honest.items():
                    entry.write_text(forge(text))
                self.assertIn(False, self.cached(spec))


if __name__ == '__main__':
    unittest.main()
