"""What the system tests share. `make check` sets the environment; by hand, the defaults suit ./build."""
import faulthandler
import json
import os
import subprocess
import tempfile
import unittest
from pathlib import Path

SOURCE = Path(os.environ.get('CBSA_SOURCE', Path(__file__).resolve().parents[2]))
BUILD = Path(os.environ.get('CBSA_BUILD', SOURCE / 'build'))
SANITIZERS = os.environ.get('CBSA_SANITIZERS', '').split()
CBSA = str(BUILD / 'cbsa')
CONFORMANCE = SOURCE / 'tests' / 'conformance'
FAULTS = SOURCE / 'tests' / 'faults'
INCLUDE = f'-I{SOURCE}/runtime/include'
STRICT = ['-Wall', '-Wextra', '-Wpedantic', '-Wconversion', '-Werror']
LINK = [str(BUILD / 'libcbsa.a'), '-lm', '-pthread', *SANITIZERS]

# For a test whose time goes into Z3 or another tool, where the sanitizers see nothing.
unsanitized_only = unittest.skipIf(SANITIZERS, 'slow, and run in the plain build')
linux_only = unittest.skipUnless(os.environ.get('CBSA_SYSTEM_FEATURES', '-DUSE_LINUX'), 'built without what needs Linux')

# A test file that hangs fails, with the line that it hangs on.
if 'CBSA_TEST_SECONDS' in os.environ:
    faulthandler.dump_traceback_later(float(os.environ['CBSA_TEST_SECONDS']), exit=True)


def call(*command, **options):
    options.setdefault('timeout', 300)
    return subprocess.run([str(word) for word in command], capture_output=True, text=True, errors='replace',
                          check=False, **options)


class Case(unittest.TestCase):
    """A test with a folder of its own."""
    maxDiff = None

    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def write(self, name, content):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    def spec(self, text):
        return self.write('spec.cbsa', text if 'tick ' in text else 'tick 1 ms;\n' + text)

    def succeed(self, *command, status=0, **options):
        result = call(*command, **options)
        self.assertEqual(result.returncode, status, f'{command}\n{result.stdout[-3000:]}{result.stderr[-3000:]}')
        return result

    def obligations(self, spec, *options):
        result = call(CBSA, 'check', self.spec(spec) if isinstance(spec, str) else spec, '--json', *options)
        self.assertIn(result.returncode, (0, 1, 3), result.stderr)
        found = {o['id']: o for o in json.loads(result.stdout)['obligations']}
        statuses = {o['status'] for o in found.values()}
        self.assertEqual(result.returncode, 1 if 'refuted' in statuses else 0 if statuses <= {'proved', 'trusted'} else 3)
        return found

    def verdicts(self, spec, *options):
        """Each id's status, or its tick where it is refuted."""
        return {name: o.get('tick', o['status']) for name, o in self.obligations(spec, *options).items()}
