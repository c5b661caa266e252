"""The fuzz targets on seeded mutations. tests/fuzz/run gives them to libFuzzer."""
import unittest

from support import BUILD, CONFORMANCE, SOURCE, Case


class Mutations(Case):
    def test_specs(self):
        result = self.succeed(BUILD / 'tests/fuzz/mutate_spec', 5000, *sorted(CONFORMANCE.glob('*.cbsa')))
        self.assertEqual(result.stdout, '5000 mutations\n')

    def test_traces(self):
        result = self.succeed(BUILD / 'tests/fuzz/mutate_trace', 2000, *sorted((SOURCE / 'tests/fuzz/traces').iterdir()))
        self.assertEqual(result.stdout, '2000 mutations\n')


if __name__ == '__main__':
    unittest.main()
