"""`cbsa derive --system`, where the plant is an `ode`."""
import re
import shutil
import unittest
import xml.etree.ElementTree as ElementTree

from support import CBSA, SOURCE, Case, call, unsanitized_only

PLANTS = SOURCE / 'specs' / 'plants'
MASS = '''tick 100 ms;

component Guard every 1 {
    input x, v: real;
    output u: real in [-1, 1];
    output who: controller;
    step {
        simplex who {
            advanced { untrusted propose(x, v) -> (u); }
            baseline { u := clamp(-0.8 * x - 1.6 * v, -1, 1); }
        }
    }
}

extern component Mass every 1 {
    input u: real in [-1, 1];
    output x: real;
    output v: real;
    disturbance wind: real in [-0.01, 0.01];
    ode motion {
        x' = v;
        v' = u + wind;
    }
}

system Loop = Guard || Mass {
    guarantee inside throughout: abs(x) <= 1;
}
'''
DELAY = 'extern component Delay every 1 { input u: real; output late: real; guarantee waits: late == pre(u, 2); }\n'


def changed(*pairs, text=MASS):
    for old, new in zip(pairs[::2], pairs[1::2]):
        assert old in text, old
        text = text.replace(old, new)
    return text


class Deriving(Case):
    def derive(self, text, *options, status=0, instance='Guard.who'):
        self.path = self.folder / 'spec.cbsa' if text is None else self.spec(text)
        return self.succeed(CBSA, 'derive', self.path, instance, '--system', 'Loop', '--write', *options, status=status)

    def figures(self, result):
        """The steps, the share and the thousands of instructions."""
        return tuple(float(number) for number in re.search(r'up to (\d+) .*? ([\d.]+)% .* about (\d+) thousand',
                                                           result.stdout, re.S).groups())

    def assert_guards(self, text, share=95, trusted=('Mass.motion',)):
        """It is proved, and a hostile simulation gets near the limit but not past it."""
        self.assertGreater(self.figures(self.derive(text))[1], share)
        self.assertEqual({name for name, status in self.verdicts(self.path).items() if status != 'proved'},
                         set(trusted))
        flown = self.succeed(CBSA, 'sim', self.path, '--hostile', '--runs', 4, '--ticks', 200).stdout
        self.assertLess(min(map(float, re.findall(r'came within (\S+) of', flown))), 0.15, flown)


class Shapes(Deriving):
    def test_a_delay(self):
        self.assert_guards(changed('Guard || Mass', 'Guard || Delay || Mass(u = late)') + DELAY,
                           trusted=('Mass.motion', 'Delay.waits'))
        self.assertIn('applied late = pre(u, 2);', (self.folder / 'spec.Guard.who.cbsa').read_text())

    def test_a_slow_controller_after_its_plant_with_a_delay(self):
        self.assert_guards(changed('Guard every 1', 'Guard every 2', 'Guard || Mass',
                                   'Mass(u = late) || Guard || Delay') + DELAY, 90, ('Mass.motion', 'Delay.waits'))

    def test_noisy_sensors_of_a_ghost(self):
        self.assert_guards(changed('output x: real;',
                                   'ghost output x: real; output seen: real; guarantee reads: abs(seen - x) <= 0.005;',
                                   'Guard ||', 'Guard(x = seen) ||'), trusted=('Mass.motion', 'Mass.reads'))

    @unsanitized_only
    def test_a_fast_controller_and_a_tolerance(self):
        self.assert_guards(changed('Mass every 1', 'Mass every 2', 'u + wind;', 'u + wind within 1e-4 * (1 + abs(v));'))

    @unsanitized_only
    def test_arrays_labels_and_a_stiff_drive(self):
        self.assert_guards('''tick 100 ms;
            component Guard every 1 { input s: real[3]; output u: real in [-1, 1][1]; output who: controller;
                step { simplex who { advanced { untrusted propose(s) -> (u); }
                                     baseline { let pull = dot([0.8, 1.6, 0], s); u[0] := clamp(-pull, -1, 1); } } } }
            extern component Mass every 1 { input u: real in [-1, 1][1]; output s: real[3];
                ode motion { s' = [[0, 1, 0], [0, 0, 1], [0, 0, -5000]] * s + [0, 0, 5000] * u[0]; } }
            system Loop = g: Guard(s = m.s) || m: Mass(u = g.u) { guarantee inside throughout: abs(m.s[0]) <= 1; }''')

    @unsanitized_only
    def test_an_input_that_is_no_command_and_what_the_parts_assume(self):
        self.assert_guards(changed('disturbance wind', 'input wind', 'input x, v: real;',
                                   'input x: real; input v: real in [-1.1, 1.1];',
                                   '    ode motion', '    assume calm: v <= 0.9;\n    ode motion',
                                   '    guarantee inside',
                                   '    input wind: real in [-0.01, 0.01];\n    guarantee inside'))

    def test_a_plant_that_only_stops_needs_an_exact_baseline(self):
        hover = changed('-0.8 * x - 1.6 * v', '0.3 - 2 * v', 'u + wind', 'u - 0.3 + wind * v')
        self.assertIn('--rounding will not prove it', self.derive(hover).stderr)
        self.assertEqual(self.verdicts(self.path)['Loop.inside'], 'proved')
        self.derive(hover, '--rounding', status=3)

    @unsanitized_only
    def test_two_plants_get_their_guards_in_turn(self):
        second = re.sub(r'\b(Guard|Mass|x|v|u|who)\b', r'\g<1>2', MASS[MASS.index('component'):MASS.index('system')])
        self.derive(changed('Guard || Mass {',
                            'Guard || Mass || Guard2 || Mass2 { guarantee too throughout: x2 <= 2;') + second)
        self.assertEqual(self.verdicts(self.path, '--timeout', 3)['Loop.too'] == 'proved', False)
        self.derive(None, instance='Guard2.who2')
        self.assertEqual(set(self.verdicts(self.path).values()), {'proved', 'trusted'})


class Text(Deriving):
    def test_it_adds_a_few_lines_and_replaces_only_those(self):
        self.assertIn('looking for a region', self.derive(MASS).stderr)
        first = self.path.read_text()
        added = [line.strip() for line in first.splitlines() if line not in MASS.splitlines()]
        self.assertEqual([line.split()[0].split('(')[0] for line in added],
                         ['import', 'assume', 'guarantee', 'Guard_who_is_baseline', 'advanced', 'untrusted', 'require',
                          '}'])
        self.succeed(CBSA, 'fmt', '--check', *self.folder.glob('*.cbsa'))
        self.assertEqual(self.verdicts(self.path, '--rounding')['Loop.inside'], 'proved')
        self.derive(None, '--correct')
        self.assertIn('who_nearest', self.path.read_text())
        self.path.write_text(self.path.read_text() + '// mine\n')
        self.derive(None)
        self.assertEqual(self.path.read_text(), first + '// mine\n')

    def test_after_a_change_check_fails_and_deriving_again_mends_it(self):
        self.derive(MASS)
        derived = self.path.read_text()
        for old, new, status in ('u + wind', '1.001 * u + wind', 3), ('1.6 * v, -1', '1.7 * v, -1',
                                                                      1), ('inside', 'within_reach', 2):
            with self.subTest(new):
                self.path.write_text(changed(old, new, text=derived))
                failed = self.succeed(CBSA, 'check', self.path, status=status)
                self.assertIn('derive again' if status != 2 else "no guarantee 'inside'", failed.stdout + failed.stderr)
        self.derive(None)
        self.succeed(CBSA, 'check', self.path)

    def test_without_write_nothing_changes_and_a_file_in_the_way_is_kept(self):
        path = self.spec(MASS)
        self.assertIn('lookahead Guard_who_recovers',
                      self.succeed(CBSA, 'derive', path, 'Guard.who', '--system', 'Loop').stdout)
        mine = self.write('spec.Guard.who.cbsa', 'const MINE = 1;\n')
        self.assertIn('is in the way', self.derive(None, status=2).stderr)
        self.assertEqual((path.read_text(), mine.read_text()), (MASS, 'const MINE = 1;\n'))


class Failures(Deriving):
    def test_an_unsafe_baseline_shows_its_run(self):
        said = self.derive(changed('output v: real;', 'output v: real = 1.5;'), status=1).stderr
        self.assertIn('the baseline is itself unsafe', said)
        self.assertGreater(float(said.splitlines()[-1].split()[1]), 1)

    def test_what_stops_it_is_named_and_the_file_stays(self):
        for text, reason in ((changed('-0.8 * x - 1.6 * v', 'u - v'), "depends on 'u'"),
                             (changed('output v: real;', 'ghost output v: real; output w: real;', 'Guard ||',
                                      'Guard(v = w) ||'), "cannot tell the state 'v'"),
                             (changed('u + wind', 'u - sign(v)'), 'a rate jumps'),
                             (changed('-0.8 * x - 1.6 * v', '-x', '-0.01, 0.01', '0, 0'), 'no region was found')):
            with self.subTest(reason):
                self.assertIn(reason, self.derive(text, status=3).stderr)
                self.assertEqual([path.read_text() for path in self.folder.iterdir()], [text])

    def test_bad_options(self):
        for options in (['--share', '101'], ['--budget', 'lots'], ['--range', 'y=0..1'], ['--range', 'x=1..0'],
                        ['--range', 'x'],
                        ['--slice', 'x,v'], ['--plot', self.folder / 'a.svg', '--slice', 'x,x'], ['--over', 'x']):
            with self.subTest(options):
                self.assertIn('error: --', self.derive(MASS, *options, status=2).stderr)
        self.succeed(CBSA, 'derive', self.path, 'Guard.who', '--correct', status=2)


class Options(Deriving):
    def test_a_budget_or_a_lower_share_shortens_it(self):
        steps, share, cost = self.figures(self.derive(MASS))
        _, cheap_share, cheap_cost = self.figures(self.derive(None, '--budget', cost * 250))
        self.assertTrue(cheap_cost <= cost / 4 + 1 and cheap_share < share - 1, (cheap_cost, cheap_share))
        fewer, enough, _ = self.figures(self.derive(None, '--share', 80))
        self.assertTrue(fewer < steps and 80 <= enough < 90, (fewer, enough))
        self.assertIn('over the budget', self.derive(None, '--budget', 10, status=3).stderr)

    def test_the_picture_shows_little_that_is_safe_and_refused(self):
        self.derive(MASS, '--plot', self.folder / 'slice.svg', '--slice', 'x,v', '--range', 'v=-2..2')
        areas = {}
        for cell in ElementTree.parse(self.folder / 'slice.svg').iter('{http://www.w3.org/2000/svg}rect'):
            if cell.get('height') == '5':
                areas[cell.get('fill')] = areas.get(cell.get('fill'), 0) + int(cell.get('width'))
        accepted, refused, lost = (areas.get(colour, 0) for colour in ('#0072b2', '#e69f00', '#f4f4f4'))
        # Full braking stops the mass in v^2 / 2, which leaves two thirds of this box. The baseline brakes late.
        self.assertTrue(0.55 < accepted / (accepted + refused + lost) < 0.67 and refused < accepted / 20, areas)

    def test_correcting_switches_less(self):
        switches = []
        for options in [], ['--correct']:
            self.derive(MASS, *options)
            flown = self.succeed(CBSA, 'sim', self.path, '--runs', 3, '--ticks', 300).stdout
            switches.append(int(re.search(r'(\d+) switch', flown)[1]))
        self.assertLess(switches[1], switches[0])


class Shipped(Deriving):
    def test_each_is_proved_with_only_its_plant_trusted(self):
        specs = [path for path in PLANTS.glob('*.cbsa') if len(path.suffixes) == 1]
        self.assertEqual(len(specs), 8)
        for path in specs:
            others = {name for name, status in self.verdicts(path).items() if status != 'proved'}
            self.assertEqual(others - {'Plant.reads_x', 'Plant.reads_v'}, {'Plant.motion'}, path)

    @unsanitized_only
    def test_the_hard_ones_derive_again(self):
        """A gap that only just cannot shrink; a drift that an assumption bounds; a car that stops anywhere."""
        shutil.copytree(PLANTS, self.folder / 'plants', copy_function=shutil.copyfile)
        for name in 'following', 'docking', 'yard':
            result = call(CBSA, 'derive', self.folder / 'plants' / f'{name}.cbsa', 'Guard.ctlr', '--system', 'Loop',
                          '--timeout', 300)
            self.assertEqual(result.returncode, 0, result.stderr)
            self.assertGreater(self.figures(result)[1], 97, name)


if __name__ == '__main__':
    unittest.main()
