"""The simulators' traces, pictures and command line."""
import csv
import io
import unittest
from xml.etree import ElementTree

from studies import SPECS, program
from support import CBSA, Case

DECISIONS = {
    'quickbot': {'ctlr', 'Navigation.route', 'Navigation.avoid', 'v_T', 'w_T', 'E'},
    'quickbot-noisy': {'ctlr', 'Navigation.route', 'Navigation.avoid', 'v_T', 'w_T', 'E'},
    'mission': {'ctlr', 'Navigation.route', 'Navigation.avoid', 'v_T', 'w_T', 'remaining'},
    'pendulum': {'ctlr', 'u'},
    'cruise': {'ctlr', 'acceleration'},
    'drone': {'ctlr', 'mode', 'east.fence', 'north.home', 'Altitude.descent', 'east.velocity', 'climb'},
}


def columns(text):
    def value(field):
        return float(field) if field[-1:].isdigit() and field[0] in '-0123456789' else field
    header, *rows = csv.reader(io.StringIO(text))
    return {name: [value(field) for field in column] for name, column in zip(header, zip(*rows))}


class Outputs(Case):
    def test_a_trace_replays_to_the_same_decisions(self):
        trace = self.folder / 'trace.csv'
        for name, spec in SPECS.items():
            seen = set()
            for options in ([], ['--hostile'], ['--hostile', '--missions', 2, '--seed', 5]):
                with self.subTest(name, options=options):
                    self.succeed(program(name), *options, '--csv', trace)
                    simulated = columns(trace.read_text())
                    replayed = columns(self.succeed(CBSA, 'run', spec, '--trace', trace).stdout)
                    shared = simulated.keys() & replayed.keys()
                    self.assertLessEqual(DECISIONS[name], shared)
                    self.assertEqual([column for column in shared if simulated[column] != replayed[column]], [])
                    seen.update(replayed['ctlr'])
            self.assertEqual(seen, {'AC', 'BC'}, name)

    def test_a_picture_shows_the_run(self):
        picture = self.folder / 'run.svg'
        for name in SPECS:
            for options, status in ((['--hostile'], 0), (['--hostile', '--unguarded'], 1)):
                with self.subTest(name, options=options):
                    self.succeed(program(name), *options, '--svg', picture, status=status)
                    root = ElementTree.parse(picture).getroot()
                    lines = [line.get('points') for line in root.findall('{*}polyline')]
                    self.assertGreaterEqual(len(lines), 3)
                    self.assertRegex(''.join(lines), r'^[-\d., ]+$')
                    # The key has one shaded box; the others are spans of the baseline.
                    shaded = [box for box in root.findall('{*}rect')
                              if box.get('fill') == '#ffe3d3' and box.get('height') != '8']
                    self.assertEqual(bool(shaded), status == 0)

    def test_a_wrong_call_is_refused_and_writes_nothing(self):
        for options, complaint in ((['--missions'], 'needs a value'), (['--missions', '0'], "not '0'"),
                                   (['--missions', '3x'], "not '3x'"), (['--seed', '-1'], "not '-1'"),
                                   (['--seed', '9' * 20], 'whole number'), (['--fast'], "unknown option '--fast'"),
                                   (['--skip', '1'], 'needs --missions'), (['--csv', '--hostile'], 'needs a value'),
                                   (['--csv', 'a.csv', '--unguarded'], 'makes none'), (['--csv', 'a.svg'], 'same file'),
                                   (['--csv', 'nowhere/a.csv'], "cannot write 'nowhere/a.csv'"),
                                   (['--csv', '.'], "cannot write '.'")):
            with self.subTest(options=options):
                result = self.succeed(program('quickbot'), '--svg', 'a.svg', *options, status=2, cwd=self.folder)
                self.assertIn(complaint, result.stderr)
                self.assertEqual((result.stdout, list(self.folder.iterdir())), ('', []))

    def test_help(self):
        for name in SPECS:
            self.assertIn(f'usage: {name} ', self.succeed(program(name), '--help').stdout)


if __name__ == '__main__':
    unittest.main()
