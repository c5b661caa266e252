"""What the tests of logs share."""
import csv
import io
import os
import resource
import unittest

from support import CBSA, SANITIZERS, Case

FEATURES = os.environ.get('CBSA_LOG_FEATURES', '-DHAVE_SQLITE -DHAVE_ZSTD -DHAVE_LZ4')


def built_with(library):
    return not library or f'HAVE_{library.upper()}' in FEATURES


def needs(library):
    return unittest.skipUnless(built_with(library), f'built without {library}')


def within(megabytes):
    """For `preexec_fn`. The sanitizers reserve more than any limit allows."""
    return None if SANITIZERS else lambda: resource.setrlimit(resource.RLIMIT_DATA, (megabytes << 20,) * 2)


class Replaying(Case):
    def replay(self, inputs, *logs, maps=(), options=(), status=0, **more):
        """`inputs` is a system's body, or a whole spec. A log is a path, or what a file holds."""
        spec = self.spec(inputs if 'system' in inputs else f'tick 10 ms; system S {{ {inputs} }}')
        paths = [self.write(f'log{i}', log) if isinstance(log, (str, bytes)) else log for i, log in enumerate(logs)]
        return self.succeed(CBSA, 'run', spec, *(f'--trace={path}' for path in paths),
                            *(f'--map={text}' for text in maps), *options, status=status, **more)

    def ticks(self, *arguments, warning=None, **more):
        """Each tick's values. There is no warning, or else the one that is named."""
        result = self.replay(*arguments, **more)
        self.assertRegex(result.stderr, warning or r'\A\Z')
        return [' '.join(row[1:-1]) for row in csv.reader(io.StringIO(result.stdout))][1:]

    def refusal(self, *arguments, **more):
        result = self.replay(*arguments, status=2, preexec_fn=within(256), **more)
        self.assertEqual(result.stdout, '')
        return result.stderr

    def columns(self, *logs, options=()):
        paths = [self.write(f'log{i}', log) if isinstance(log, (str, bytes)) else log for i, log in enumerate(logs)]
        return self.succeed(CBSA, 'run', '--columns', *(f'--trace={path}' for path in paths),
                            *options).stdout.splitlines()
