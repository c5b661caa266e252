"""The case studies' proofs: what they rest on, and that they fail once a guard is weakened. `make` has already
proved each spec, in generating its C."""
import shutil
import unittest

from studies import SPECS
from support import BUILD, SOURCE, Case


class Specs(Case):
    def assert_refuted(self, file, old, new, obligation, top=None):
        shutil.copytree(SOURCE / 'specs', self.folder / 'specs', copy_function=shutil.copyfile)
        path = self.folder / 'specs' / file
        self.assertEqual(path.read_text().count(old), 1)
        path.write_text(path.read_text().replace(old, new))
        found = self.obligations(self.folder / 'specs' / (top or file), '--only', obligation)
        self.assertEqual(found[obligation]['status'], 'refuted')

    def test_the_programs_are_built_from_proved_code(self):
        headers = list((BUILD / 'generated').glob('*/*.h'))
        self.assertEqual(len(headers), len(SPECS))
        for header in headers:
            self.assertIn(f'#define {header.stem}_PROVED 1', header.read_text())

    def test_the_rover_trusts_only_its_plant_and_its_backtracking(self):
        found = self.verdicts(SPECS['quickbot'])
        self.assertEqual({found[f'Quickbot.{name}'] for name in ('ES', 'powered', 'CF')}, {'proved'})
        self.assertEqual({name for name, status in found.items() if status != 'proved' and '.Plant.' not in name},
                         {f'Quickbot.Navigation.{name}' for name in ('backtrack', 'paid', 'clear')})

    def test_the_threshold_needs_be_mp(self):
        self.assert_refuted('quickbot/mission_planning.cbsa', '(E_MP + spent)', 'spent',
                            'Quickbot.MissionPlanning.ES', 'quickbot/quickbot.cbsa')

    def test_the_threshold_needs_eps_be(self):
        self.assert_refuted('quickbot/mission_planning.cbsa', '(1 + extra) * (', '(',
                            'Quickbot.MissionPlanning.ES', 'quickbot/noisy.cbsa')

    def test_energy_safety_needs_coordinated_switching(self):
        self.assert_refuted('quickbot/navigation.cbsa', 'follow ctlr;', 'switch when false;',
                            'Quickbot.Navigation.backward', 'quickbot/quickbot.cbsa')

    def test_the_stopping_rule_needs_the_blind_spots(self):
        self.assert_refuted('quickbot/navigation.cbsa', 'require clearance(ir, IR_ERROR)', 'require 2 * min(ir)',
                            'Quickbot.Navigation.CF', 'quickbot/quickbot.cbsa')

    def test_the_deadline_switch_as_the_paper_prints_it(self):
        self.assert_refuted('mission/mission_planning.cbsa', 'when tu_far > remaining', 'when tu_far < remaining',
                            'MissionPlanning.MC')

    def test_the_pendulum_needs_its_gain(self):
        self.assert_refuted('pendulum/pendulum.cbsa', '18.6269', '12', 'Control.invariance')

    def test_the_car_needs_full_braking(self):
        self.assert_refuted('cruise/cruise.cbsa', 'dt, -BRAKE)', 'dt, -BRAKE / 2)', 'Control.stays_stoppable')

    def test_the_fence_needs_room_for_the_wind(self):
        self.assert_refuted('drone/axis.cbsa', 'FENCE - DRIFT - SLACK', 'FENCE - SLACK', 'Axis.fenced')

    def test_the_pendulum_and_the_car_trust_only_physics_and_the_other_driver(self):
        for name, trusted in ('pendulum', {'Cart.motion'}), ('cruise', {'Road.motion', 'LeadDriver.no_reverse',
                                                                        'LeadDriver.lead_acceleration.range'}):
            self.assertEqual({id for id, status in self.verdicts(SPECS[name]).items() if status != 'proved'}, trusted)


if __name__ == '__main__':
    unittest.main()
