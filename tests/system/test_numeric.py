"""Claims about products, functions and stable loops: their verdicts, and the certificates behind them."""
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
        self.assert_proved('docking', 'docking_linear', 'loiter', 'pancreas')

    @unsanitized_only
    def test_deep_faults_are_found_and_not_called_the_earliest(self):
        for name in 'filter_tight', 'loiter_late':
            with self.subTest(name):
                refuted = [o for o in self.obligations(FALSE / f'{name}.cbsa').values() if o['status'] == 'refuted']
                self.assertEqual([(o['tick'] > 50, o['earliest']) for o in refuted], [(True, False)])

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
