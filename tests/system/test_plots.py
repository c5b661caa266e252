"""`cbsa run --plot`"""
import os
import re
import unittest
from xml.etree import ElementTree

from replaying import Replaying

LEFT, WIDTH = 130, 800


class Plots(Replaying):
    def plot(self, spec, log, status=1):
        self.replay(spec, log, options=['--plot', self.folder / 'p.svg', '--summary'], status=status)
        self.picture = ElementTree.parse(self.folder / 'p.svg').getroot()

    def parts(self, kind):
        return [part for part in self.picture if part.get('class') == kind]

    def texts(self, kind):
        return [part.text for part in self.parts(kind)]

    def shaded(self, kind, ticks):
        """Each stretch's first tick and its length."""
        return [(round((float(part.get('x')) - LEFT) / WIDTH * ticks), round(float(part.get('width')) / WIDTH * ticks))
                for part in self.parts(kind)]

    def test_the_variables_of_each_broken_clause(self):
        spec = '''enum Mode { Up, Down } record P { x, y: real; } fun big(v: real): bool = v > 5;
            system S { input p: P; input k: int[3]; input m: Mode; input on, idle: bool;
                assume kept: idle or not idle;
                assume past: pre(p.y) < 5 or once(m == Down, 0);
                assume call: on implies not big(p.x + real(k[1])); }'''
        self.plot(spec, 'p.x,p.y,k[0],k[1],k[2],m,on,idle\n' +
                  ''.join(f'{x},{y},0,0,0,{m},1,0\n' for x, y, m in [(0, 9, 'Down'), (0, 0, 'Up'), (9, 0, 'Up')]))
        self.assertEqual(self.texts('head')[1:], ['S.past: 1 violation, from tick 1 (0.001 s)',
                                                  'S.call: 1 violation, from tick 2 (0.002 s)'])
        self.assertEqual(self.texts('name'), ['p.y', 'm', 'on', 'p.x', 'k[1]'])
        self.assertEqual(self.shaded('broken', 3), [(1, 1)] * 2 + [(2, 1)] * 3)
        self.assertEqual(self.texts('level')[:6], ['0', '9', 'Up', 'Down', 'false', 'true'])

    def test_one_tick_in_a_long_log_is_seen(self):
        self.plot('input x: real; assume low: x < 5;', 'x\n' + '0\n' * 30001 + '77\n' + '0\n' * 9998)
        [(start, _)] = self.shaded('broken', 40000)
        self.assertAlmostEqual(start, 30001, delta=40)
        self.assertEqual(self.texts('level'), ['0', '77'])
        self.assertEqual(len(set(re.findall(r'V([\d.]+)', self.parts('curve')[0].get('d')))), 2)
        self.assertLess((self.folder / 'p.svg').stat().st_size, 50000)

    def test_values_that_no_axis_holds(self):
        self.plot('input x: real; assume low: x < 5;', 'x\n-1.7e308\nnan\ninf\n1.7e308\n')
        self.assertEqual(self.shaded('unknown', 4), [(1, 2)])
        self.assertRegex(self.parts('curve')[0].get('d'), r'\A(M[\d. VH]+){2}\Z')

    def test_names_stay_text(self):
        self.plot('input x: real; assume low: x < 5;', self.write('<b>&"\x01.csv', 'x\n1\n'), status=0)
        self.assertEqual(self.texts('head'), ['S: 0 clauses broken in 1 tick of 0.01 s'])
        self.assertTrue(''.join(self.texts('note')).endswith('<b>&"?.csv'))

    def test_long_texts_stay_in_the_picture(self):
        clause = f'assume {"long_" * 19}: ' + ' and '.join(f'x > -{i}' for i in range(30))
        self.plot(f'input x: real; {clause};', 'x\n-1.2345678e-120\n-1.2345679e-120\n')
        self.assertEqual(' '.join(self.texts('clause')), clause)
        self.assertIn('2 violations, from tick 0', ' '.join(self.texts('head')))
        for kind, room in (('head', 90), ('clause', 120), ('level', 14)):
            self.assertLessEqual(max(map(len, self.texts(kind))), room)

    def test_many_clauses_and_variables(self):
        clauses = ''.join(f'assume c{i}: x > {i};' for i in range(22))
        parts = [f'k[{i}]' for i in range(9)]
        self.plot(f'input x: real; input k: int[9]; assume all: {" + ".join(parts)} > 0; {clauses}',
                  ','.join(['x', *parts]) + '\n' + ','.join('0' * 10))
        self.assertEqual(self.texts('name'), parts[:8] + ['x'] * 19)
        self.assertRegex(' '.join(self.texts('note')), 'more variables than these.*first 20')

    def test_nothing_is_half_written_or_written_over(self):
        old, mappings = self.write('p.svg', 'old'), self.write('s.map', 'x = x')
        self.refusal('input x: real;', 'x\n1\nbad\n', options=['--plot', old])
        for path, message in ((self.folder / 'log0', 'over the trace'), (mappings, 'over the mappings')):
            options = ['--plot', path, '--map-file', mappings]
            self.assertIn(message, self.refusal('input x: real;', 'x\n', options=options))
        self.assertIn('same file', self.refusal('input x: real;', 'x\n', options=['--plot', old, '--vcd', old]))
        self.assertEqual(old.read_text(), 'old')
        self.assertEqual(sorted(os.listdir(self.folder)), ['log0', 'p.svg', 's.map', 'spec.cbsa'])


if __name__ == '__main__':
    unittest.main()
