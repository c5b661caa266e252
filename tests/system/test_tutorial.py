"""Follows docs/tutorial.md: saves each file that it shows, and runs each command."""
import os
import re
import unittest

from support import BUILD, CBSA, SOURCE, Case

BLOCK = re.compile(r'(?:Save this as `([^`]+)`:\n\n)?```(\w+)\n(.*?)```', re.DOTALL)


class Tutorial(Case):
    def test_each_command_prints_what_is_shown(self):
        environment = {'PATH': f'{BUILD}:{os.environ["PATH"]}'}
        commands = 0
        for name, language, text in BLOCK.findall((SOURCE / 'docs/tutorial.md').read_text()):
            if language != 'console':
                self.write(name, text)
                continue
            for command, shown in re.findall(r'(?m)^\$ (.*)\n((?:[^$].*\n)*)', text):
                pattern = ''.join('(?:.*\n)*' if line == '...\n' else re.escape(line) for line in shown.splitlines(True))
                result = self.succeed('sh', '-c', command, cwd=self.folder, env=environment)
                self.assertTrue(re.fullmatch(pattern, result.stdout), f'{command}\n{result.stdout}')
                commands += 1
        self.assertEqual(commands, 20)
        self.succeed(CBSA, 'fmt', '--check', self.folder / 'heater.cbsa')


if __name__ == '__main__':
    unittest.main()
