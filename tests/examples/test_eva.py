"""Eva on the core runtime and the valve. `make eva` analyses every case study as well."""
import sys
import unittest

from support import SOURCE, Case, unsanitized_only

sys.path.insert(0, str(SOURCE / 'tests/eva'))
import analyse  # noqa: E402


@unsanitized_only
class Eva(Case):
    def test_there_is_no_undefined_behaviour(self):
        for name in ('runtime', 'valve'):
            alarms, coverage = analyse.analyse(name)
            self.assertEqual(alarms, [], name)
            self.assertRegex(coverage, r'(9\d|100)% coverage')

    def test_a_callbacks_result_that_is_used_unchecked_would_be_found(self):
        sources = analyse.prepare('valve', self.folder)
        code = (self.folder / 'Plant.c').read_text()
        self.write('Plant.c', code.replace('self->vars.flow = out.flow;', 'self->vars.flow = (int)out.flow;'))
        self.assertIn('Plant.c', ''.join(analyse.alarms_in(self.folder, sources)[0]))


if __name__ == '__main__':
    unittest.main()
