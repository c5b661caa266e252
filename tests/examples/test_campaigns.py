"""The simulators, run as their users run them."""
import re
import unittest

from studies import SPECS, figures, program
from support import Case

MISSIONS = {'quickbot': 200, 'quickbot-noisy': 200, 'mission': 100, 'pendulum': 15, 'cruise': 100, 'drone': 100}
HARMS = {
    'quickbot': ['collisions', 'empty batteries'],
    'quickbot-noisy': ['collisions', 'empty batteries'],
    'mission': ['missed deadlines', 'collisions'],
    'pendulum': ['falls'],
    'cruise': ['collisions'],
    'drone': ['geofence breaches', 'crashes'],
}


class Campaigns(Case):
    def campaign(self, name, *options, status=0):
        found = figures(self.succeed(program(name), '--missions', MISSIONS[name], '--seed', 7, *options,
                                     status=status).stdout)
        self.assertEqual(found['missions'], MISSIONS[name])
        return found

    def test_ordinary_controllers_get_the_job_done(self):
        for name in SPECS:
            with self.subTest(name):
                found = self.campaign(name)
                self.assertGreaterEqual(found['finished'], 0.95 * MISSIONS[name])
                self.assertGreater(found['time in AC'], 45 if 'quickbot' in name else 95)

    def test_hostile_controllers_get_close_and_do_no_harm(self):
        near_misses = {'quickbot': ('least distance to an obstacle (m)', 0, 0.06),
                       'quickbot-noisy': ('largest retracing error (m)', 0.002, 0.02),
                       'mission': ('longest time to finish (s)', 59, 60),
                       'pendulum': ('highest speed (m/s)', 0.6, 1),
                       'cruise': ('least gap (m)', 2, 2.1),
                       'drone': ('furthest from the pad (m)', 99.9, 100)}
        for name, (figure, low, high) in near_misses.items():
            with self.subTest(name):
                found = self.campaign(name, '--hostile')
                self.assertEqual({found[harm] for harm in HARMS[name] + ['broken clauses']}, {0})
                self.assertTrue(low <= found[figure] <= high, found)

    def test_hostile_controllers_do_harm_when_unguarded(self):
        for name in SPECS:
            with self.subTest(name):
                found = self.campaign(name, '--hostile', '--unguarded', status=1)
                self.assertNotIn(0, [found[harm] for harm in HARMS[name]])

    def test_the_rover_does_what_the_papers_did(self):
        output = self.succeed(program('quickbot')).stdout
        story = re.search(r'reached T1.*\n.*ctlr -> BC.*\n.*route -> BC.*\n.*turning back.*\n'
                          r'.*arrived at PS2 with battery (.*)\n.*ctlr -> AC\n.*route -> AC\n.*reached T2', output)
        self.assertTrue(story, output)
        unused_by_turn = 1.524 - 1.441
        self.assertTrue(0 < float(story[1]) <= 2 * 2.032 + unused_by_turn, story[1])
        self.assertLess(figures(output)['largest retracing error (m)'], 1e-12)

    def test_a_failed_mission_can_be_run_alone(self):
        options = [program('pendulum'), '--unguarded', '--seed', 1]
        first = re.search(r'failed \(--skip (\d+)', self.succeed(*options, '--missions', 50, status=1).stdout)
        self.succeed(*options, '--missions', first[1])
        self.succeed(*options, '--skip', first[1], '--missions', 1, status=1)

    def test_the_seed_decides_the_missions(self):
        first, again, other = (self.succeed(program('quickbot'), '--missions', 5, '--seed', seed).stdout
                               for seed in (3, 3, 4))
        self.assertEqual(first, again)
        self.assertNotEqual(first, other)


if __name__ == '__main__':
    unittest.main()
