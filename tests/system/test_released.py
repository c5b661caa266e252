"""What each release wrote, in tests/released/COMMIT, still works."""
import json
import shutil
import unittest

from support import CBSA, INCLUDE, LINK, SOURCE, STRICT, Case

RELEASES = sorted((SOURCE / 'tests/released').iterdir())


class Released(Case):
    def test_its_cache_has_every_proof(self):
        for release in RELEASES:
            cache = shutil.copytree(release / 'cache', self.folder / release.name)
            report = json.loads(self.succeed(CBSA, 'check', release / 'mixer.cbsa', '--json', '--cache', cache).stdout)
            self.assertEqual({o.get('cached') for o in report['obligations'] if o['status'] != 'trusted'}, {True})

    def test_its_trace_replays_the_same(self):
        for release in RELEASES:
            result = self.succeed(CBSA, 'run', release / 'mixer.cbsa', '--trace', release / 'trace.csv', status=1)
            self.assertEqual(result.stdout, (release / 'replayed.csv').read_text())

    def test_its_generated_c_links_and_runs(self):
        for release in RELEASES:
            self.succeed('gcc', '-std=c99', *STRICT, INCLUDE, *release.glob('*.c'), *LINK, cwd=self.folder)
            result = self.succeed(self.folder / 'a.out', input=(release / 'trace.csv').read_text(), status=1)
            self.assertEqual(result.stdout, (release / 'replayed.csv').read_text())

    def test_c_of_interface_1_is_refused_where_it_would_be_wrong(self):
        result = self.succeed('gcc', '-fsingle-precision-constant', '-fsyntax-only', INCLUDE,
                              SOURCE / 'tests/released/18a60f4/Mixer.c', status=1)
        self.assertIn('generate_this_file_again', result.stderr)


if __name__ == '__main__':
    unittest.main()
