"""The manual says what the program does."""
import os
import re
import shutil
import unittest

from support import BUILD, CBSA, SOURCE, Case

PAGES = [SOURCE / 'README.md', *sorted((SOURCE / 'docs').glob('*.md'))]


def blocks(page, language):
    return re.findall(f'```{language}\n(.*?)```', (SOURCE / page).read_text(), re.DOTALL)


def manual(name):
    return (SOURCE / 'man' / name).read_text().replace('\\-', '-')


class Examples(Case):
    def setUp(self):
        super().setUp()
        shutil.copytree(SOURCE / 'specs', self.folder / 'specs', copy_function=shutil.copyfile)
        (self.folder / 'examples').symlink_to(SOURCE / 'examples')
        self.write('rod.cbsa', blocks('README.md', 'cbsa')[0])

    def shell(self, command):
        environment = {'PATH': f'{BUILD}:{os.environ["PATH"]}', 'CI_NODE_INDEX': '4', 'CI_NODE_TOTAL': '4'}
        return self.succeed('sh', '-c', command, cwd=self.folder, env=environment).stdout

    def test_commands_print_what_is_shown(self):
        for page in ('README.md', 'docs/review.md', 'docs/plants.md', 'docs/python.md'):
            sessions = re.findall(r'(?m)^\$ (.*)\n((?:(?!\$ ).*\n)*)', ''.join(blocks(page, 'console')))
            self.assertGreater(len(sessions), 1)
            for command, shown in sessions:
                pattern = ''.join('(?:.*\n)*' if line == '...\n' else re.escape(line) for line in shown.splitlines(True))
                self.assertRegex(self.shell(command), f'\\A{pattern}\\Z', command)

    def test_the_valve_gets_its_contract_back(self):
        [session] = [block for block in blocks('docs/derive.md', 'console') if 'bare.cbsa' in block]
        self.assertEqual(self.shell(' && '.join(re.findall(r'(?m)^\$ (.*)', session))), re.sub(r'(?m)^\$ .*\n', '', session))

    def test_the_specs_that_are_shown(self):
        [by_hand] = blocks('docs/look-ahead.md', 'cbsa')
        self.assertEqual(self.verdicts(by_hand)['Loop.inside'], 'proved')
        self.assertIn(blocks('docs/plants.md', 'cbsa')[0], (SOURCE / 'specs/wall.cbsa').read_text())
        [ramp] = blocks('docs/soundness.md', 'cbsa')
        self.assertEqual(self.verdicts(ramp), {'Ramp.top': 'proved'})
        self.assertEqual(self.obligations(ramp, '--rounding')['Ramp.top']['status'], 'refuted')

    def test_the_man_pages_and_the_ci_jobs_commands(self):
        commands = re.findall(r'(?m)^cbsa .*', manual('cbsa.1').split('.SH EXAMPLES')[1])
        commands += re.findall(r'cbsa check .*', ''.join(blocks('docs/ci.md', 'yaml')))
        for command in commands:
            self.shell(command)
        for written in ('review.html', 'gen/Plant_harness.c', 'cbsa.sarif', 'cbsa.xml', '.proofs'):
            self.assertTrue((self.folder / written).exists(), written)


class Reference(Case):
    def test_help_and_the_man_pages_have_the_same_options(self):
        common, *sections = re.split(r'\.SS cbsa ', manual('cbsa.1').split('.SH JSON')[0])
        listed = {text.split()[0]: set(re.findall(r'\\fB(--[\w-]+)', text)) for text in sections}
        listed['derive'] = set(re.findall(r'--[a-z][\w-]*', manual('cbsa-derive.1')))
        shared = set(re.findall(r'\\fB(--[\w-]+)', common))
        self.assertEqual(set(re.findall(r'(?m)^  (\w+) ', self.succeed(CBSA, '--help').stdout)), set(listed))
        for command, options in listed.items():
            helped = set(re.findall(r'(?m)^  (?:-\w,|   ) (--[\w-]+)', self.succeed(CBSA, command, '--help').stdout))
            self.assertEqual(helped - shared, options - shared, command)

    def test_the_man_pages_are_well_formed(self):
        for page in (SOURCE / 'man').glob('*.[0-9]'):
            self.assertEqual(self.succeed('groff', '-man', '-ww', '-z', '-Tutf8', page).stderr, '', page)

    def test_links_lead_somewhere_and_the_readme_lists_every_page(self):
        for page in PAGES:
            for target in re.findall(r'\]\((?!https?:|#)([^)#]+)', page.read_text()):
                self.assertTrue((page.parent / target).exists(), f'{page}: {target}')
        self.assertEqual({f'docs/{page.name}' for page in PAGES[1:]}, set(re.findall(r'docs/[\w-]+\.md', PAGES[0].read_text())))


if __name__ == '__main__':
    unittest.main()
