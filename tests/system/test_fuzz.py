"""The fuzz targets on a few seeded mutations. tests/fuzz/run gives them to libFuzzer."""
import sys
import unittest

from support import BUILD, CONFORMANCE, SOURCE, Case

FUZZ = SOURCE / 'tests/fuzz'


class Mutations(Case):
    def mutate(self, target, count, seeds):
        result = self.succeed(BUILD / f'tests/fuzz/mutate_{target}', count, *sorted(seeds))
        self.assertEqual(result.stdout, f'{count} mutations\n')

    def mutate_recordings(self, kind, count):
        self.succeed(sys.executable, '-B', FUZZ / 'seeds.py', kind, self.folder)
        self.mutate('recording', count, self.folder.iterdir())

    def test_specs(self):
        self.mutate('spec', 4000, CONFORMANCE.glob('*.cbsa'))

    def test_traces(self):
        self.mutate('trace', 3000, (FUZZ / 'traces').iterdir())

    def test_ulog(self):
        self.mutate_recordings('ulog', 3000)

    def test_mcap(self):
        self.mutate_recordings('mcap', 3000)

    def test_bags(self):
        self.mutate_recordings('bag', 1000)


if __name__ == '__main__':
    unittest.main()
