"""Counterexample traces, JUnit, SARIF, Graphviz and the review page."""
import csv
import io
import json
import re
import unittest
import urllib.parse
import xml.etree.ElementTree as ElementTree

from support import CBSA, CONFORMANCE, Case

FAULTY = """tick 1 ms;
component Tank every 2 {
    input flow: real in [0, 1];
    output level: real;
    state valve: controller;
    guarantee low: level < 2.5; // <script>document.title = "broken"</script> ]]> &amp;
    guarantee steady: first implies pre(flow) <= 0.5;
    guarantee filling: level >= 0;
    step { simplex valve { switch when level > 3; advanced { level := level + flow; } baseline { level := 0; } } }
}
extern component Pump every 1 { input level: real; output flow: real in [0, 1]; }
system Works = Tank || Pump { guarantee small: level < 1; guarantee safe: level < 2.5; }
"""
AWKWARD_NAME = '<img src=x onerror="document.title=1"> & \'é\' 100%.cbsa'


class Counterexamples(Case):
    def traces(self, spec):
        return self.obligations(spec, '--counterexamples', self.folder / 'runs')

    def test_a_components_run_shows_the_same_violation_at_the_same_tick(self):
        found = self.traces(FAULTY)
        for name in ('Tank.low', 'Tank.steady'):
            self.assertEqual(found[name]['replay'], 'same')
            output = self.succeed(CBSA, 'run', self.folder / 'spec.cbsa', '--unit', 'Tank', '--trace', found[name]['trace'], status=1).stdout
            ticks = [int(row['tick']) for row in csv.DictReader(io.StringIO(output)) if name in row['violations'].split()]
            self.assertEqual(ticks, [found[name]['tick']])

    def test_a_run_that_only_the_contracts_allow(self):
        found = self.traces("""component C every 1 { output y: int; guarantee g: y >= 0; step { y := 1; } }
            system S = C { guarantee g: y <= 1; }""")
        self.assertEqual(found['S.g']['replay'], 'contracts only')

    def test_a_run_that_only_exact_arithmetic_has(self):
        found = self.traces('component C every 1 { input x: real; output y: real; guarantee g: 3 * y != 1; step { y := x; } }')
        self.assertEqual(found['C.g']['replay'], 'exact arithmetic only')

    def test_a_run_that_a_trace_cannot_hold(self):
        text = 'extern fun f(x: int): int;\ncomponent C every 1 { input u: int; output y: int; guarantee g: y == 0; step {\ny := f(u) - f(u + 1); } }'
        self.assertEqual(self.traces(text)['C.g']['replay'], 'several results')
        self.assertRegex(self.succeed(CBSA, 'check', self.spec(text), status=1).stdout, r'f@4:6\(\).*\n.*f@4:13\(\)')

    def test_the_command_to_replay_can_be_pasted(self):
        spec = self.write("it's a&b.cbsa", 'tick 1 ms; component C every 1 { input x: int; guarantee g: x < 9; }')
        report = self.succeed(CBSA, 'check', spec, '--counterexamples', self.folder / '$x y', status=1).stdout
        arguments = report.partition('Replay it: cbsa')[2].splitlines()[0]
        self.assertIn('C.g', self.succeed('sh', '-c', f'"$0" {arguments}', CBSA, status=1).stdout)

    def test_each_has_a_file_of_its_own_whatever_its_name(self):
        outer, inner, clause = 'S' * 100, 'p' * 100, 'g' * 99
        found = self.traces(f"""component C every 1 {{ input x: int; assume {clause}a: x > 0; assume {clause}b: x > 1; guarantee g: x < 0; guarantee G: x < 1; }}
            system {outer} = {inner}: C {{ input x: int; }}""")
        files = [o['trace'].lower() for o in found.values() if o['status'] == 'refuted']
        self.assertEqual((len(files), len(set(files))), (4, 4))

    def test_no_more_is_forced_than_need_be(self):
        found = self.traces("""component C every 1 { output n, m: int; state a, b: controller; guarantee g: n < 3 or m == 0;
            step { n := n + 1; simplex a { switch when false; advanced { } baseline { m := 1; } }
                   simplex b { switch when false; advanced { } baseline { m := m * 1; } } } }""")
        with open(found['C.g']['trace']) as trace:
            self.assertEqual((trace.read().count('true'), found['C.g']['replay']), (1, 'same'))

    def test_a_failed_discharge_shows_the_nearest_guarantee(self):
        spec = self.spec("""component A every 1 { output x, z: int; guarantee far: z == 0; guarantee near: x >= 0; step { x := 1; } }
            component B every 1 { input x: int; assume wants: x > 0; }
            system S = A || B { }""")
        self.assertRegex(self.succeed(CBSA, 'check', spec, status=1).stdout, r'the same variables:\n    S.A.near: x >= 0 .*\n\n')


class Reports(Case):
    def report(self, option):
        self.write(AWKWARD_NAME, FAULTY)
        self.succeed(CBSA, 'check', AWKWARD_NAME, f'--{option}', f'report.{option}', cwd=self.folder, status=1)
        return self.folder / f'report.{option}'

    def test_junit(self):
        root = ElementTree.parse(self.report('junit')).getroot()
        cases = {case.get('name'): case for case in root.iter('testcase')}
        self.assertEqual({name: case[0].get('type', case[0].tag) for name, case in cases.items() if len(case)},
                         {'Tank.low': 'refuted', 'Tank.steady': 'refuted', 'Pump.flow.range': 'skipped', 'Works.small': 'refuted', 'Works.safe': 'conditional'})
        self.assertEqual(cases['Tank.low'][0].get('message'), f'{AWKWARD_NAME}:6:5: refuted: Tank.low, at tick 4')
        self.assertIn('</script> ]]> &amp;', cases['Tank.low'][0].text)
        for suite in root:
            self.assertEqual([int(suite.get(count)) for count in ('tests', 'failures', 'skipped')],
                             [len(suite.findall(path)) for path in ('testcase', '*/failure', '*/skipped')])

    def test_sarif(self):
        [run] = json.loads(self.report('sarif').read_text())['runs']
        self.assertEqual([result['ruleId'] for result in run['results']], ['refuted'] * 3 + ['conditional'])
        place = run['results'][0]['locations'][0]['physicalLocation']
        self.assertEqual(place['artifactLocation']['uri'], urllib.parse.quote(AWKWARD_NAME))
        self.assertEqual((place['region']['startLine'], place['region']['startColumn']), (6, 5))

    def results(self, spec, *options, status):
        self.succeed(CBSA, 'check', spec, '--sarif', 's', *options, cwd=self.folder, status=status)
        [run] = json.loads((self.folder / 's').read_text())['runs']
        rules = {rule['id']: rule for rule in run['tool']['driver']['rules']}
        for rule in rules.values():
            self.assertEqual([0 < len(rule[text]['text']) <= 1000 for text in ('shortDescription', 'fullDescription', 'help')], [True] * 3)
        self.assertLessEqual({result['ruleId'] for result in run['results']}, set(rules))
        return run['results']

    def test_two_instances_are_two_alerts_that_follow_their_line(self):
        text = """tick 1 ms; component C every 1 { param K: int; state y: int; invariant g: y < K; step { y := 5; } }
            system S = a: C(K = 1) || b: C(K = 2) { }"""
        def fingerprints(spec):
            return [result['partialFingerprints']['primaryLocationLineHash'] for result in self.results(self.spec(spec), status=1)]
        both = fingerprints(text)
        self.assertEqual((len(both), len(set(both))), (2, 2))
        self.assertEqual(fingerprints('\n\n' + text.replace('K = 1', 'K = 9')), both[1:])

    def test_an_error_takes_the_place_of_the_last_verdicts(self):
        reports = ('--junit', 'j', '--html', 'h')
        self.write(AWKWARD_NAME, 'tick 1 ms; system S { guarantee g: true; }')
        self.assertEqual(self.results(AWKWARD_NAME, *reports, status=0), [])
        for content, options, line, words in [(b'tick 1 ms;\nsystem S { guarantee g: 1 < ; }', (), 2, 'expected'),
                                              (b'tick 1 ms;\n\nimport "<b>\xff&";', (), 3, 'cannot import'),
                                              (b'tick 1 ms; system S { }', ('--only', 'T'), 1, 'matches no obligation'),
                                              (b'\0', (), 1, 'not a text file')]:
            self.write(AWKWARD_NAME, content)
            [result] = self.results(AWKWARD_NAME, *reports, *options, status=2)
            place = result['locations'][0]['physicalLocation']
            self.assertEqual((result['level'], place['artifactLocation']['uri'], place['region']['startLine']),
                             ('error', urllib.parse.quote(AWKWARD_NAME), line))
            [suite] = ElementTree.parse(self.folder / 'j').getroot()
            self.assertEqual((suite.get('tests'), suite.get('errors')), ('1', '1'))
            page = (self.folder / 'h').read_text()
            for text in (result['message']['text'], suite.find('*/error').get('message'), page):
                self.assertIn(words, text)
            self.assertNotRegex(page, '<img|<b>')

    def test_an_error_replaces_no_spec_that_was_not_reached(self):
        spec = self.spec(FAULTY)
        self.assertIn('cannot read', self.succeed(CBSA, 'check', '--sarif', spec, self.folder / 'swapped', status=2).stderr)
        self.assertEqual(spec.read_text(), FAULTY)

    def test_a_report_that_cannot_be_written_is_said_once_and_shown_in_the_others(self):
        spec = self.spec('system S { guarantee g: true; }')
        [result] = self.results(spec, '--html', 'spec.cbsa/h', status=2)
        self.assertIn('cannot write', result['message']['text'])
        result = self.succeed(CBSA, 'check', spec, '--junit', '/dev/stdout', '--html', spec / 'h', status=2)
        self.assertEqual((result.stdout.count('<?xml'), result.stderr.count('cannot write')), (1, 1))

    def test_the_page_in_a_browser(self):
        page = self.report('html').rename(self.folder / 'review.html')
        dom = self.succeed('chromium', '--headless', '--no-sandbox', '--disable-gpu', '--disable-background-networking',
                           f'--user-data-dir={self.folder}/profile', '--dump-dom', page.as_uri()).stdout
        self.assertEqual(set(re.findall(r'<(script|img|link|iframe)\b', dom)), set())
        self.assertIn('<title>&lt;img src=x', dom)
        self.assertIn('&lt;script&gt;document.title', dom)
        self.assertEqual(re.findall(r'aria-label="(\w+)"', dom), ['architecture', 'schedule'] + ['counterexample'] * 3)
        self.assertLessEqual(set(re.findall(r'href="#?([^"]*)"', dom)), set(re.findall(r' id="(\w+)"', dom)))
        for name in self.obligations(FAULTY):
            self.assertIn(f'<strong>{name}</strong>', dom)

    def test_no_report_replaces_a_spec(self):
        spec = self.spec(FAULTY)
        self.assertIn('would write over the spec', self.succeed(CBSA, 'check', spec, '--html', spec, status=2).stderr)
        self.assertEqual(spec.read_text(), FAULTY)

    def test_graph(self):
        graph = self.succeed(CBSA, 'graph', CONFORMANCE / 'quickbot.cbsa').stdout
        drawn = json.loads(self.succeed('dot', '-Tjson', input=graph).stdout)
        names = {node['_gvid']: node['name'].removeprefix('Quickbot.') for node in drawn['objects']}
        edges = {(names[edge['tail']], names[edge['head']]): edge.get('label', '') for edge in drawn['edges']}
        self.assertEqual(edges['MissionPlanning', 'Navigation'], 'T, ctlr')
        self.assertEqual(edges['Navigation', 'MissionPlanning'], 'FE, E\\ndelayed')
        self.assertEqual(edges['MissionPlanning.ctlr', 'Navigation.route'], 'follow')
        self.assertEqual(edges['Navigation.route', 'Navigation.avoid'], 'in advanced')


if __name__ == '__main__':
    unittest.main()
