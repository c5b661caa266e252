"""Runs the steps of the CI jobs as for a fork: in a fresh clone, with no variables and no secrets.

With CBSA_TARBALL, they build that. Otherwise a stand-in for cbsa's source hands them the compiler under test."""
import json
import os
import re
import shutil
import unittest
import xml.etree.ElementTree as ElementTree

import yaml

from support import CBSA, SOURCE, Case, call, unsanitized_only

GITHUB, GITLAB = map(yaml.safe_load, re.findall(r'(?s)```yaml\n(.*?)```', (SOURCE / 'docs/ci.md').read_text()))
TARBALL = os.environ.get('CBSA_TARBALL')
BOOTSTRAP = '''[ "$1" = packages ] && exit
mkdir -p "${0%/*}/build" && ln -s "$CBSA_UNDER_TEST" "${0%/*}/build/cbsa" && echo Built build/cbsa.
'''
GIT = ('git', '-c', 'user.name=test', '-c', 'user.email=test@example.org', '-c', 'protocol.file.allow=always')


@unsanitized_only
class Job(Case):
    def setUp(self):
        super().setUp()
        self.project, self.clone = self.folder / 'project', self.folder / 'clone'
        self.write('bin/apt-get', '#!/bin/sh\n').chmod(0o755)
        self.environment = {name: value for name, value in os.environ.items() if not name.startswith(('MAKE', 'GIT'))}
        self.environment.update(PATH=f'{self.folder}/bin:{os.environ["PATH"]}', CBSA_UNDER_TEST=CBSA)
        self.caches = {}
        self.write('project/specs/valve.cbsa', (SOURCE / 'specs/valve.cbsa').read_text())
        self.git(self.project, 'init')

    def git(self, folder, *words):
        return self.succeed(*GIT, *words, cwd=folder, env=self.environment).stdout.strip()

    def commit(self, folder):
        self.git(folder, 'add', '--all')
        self.git(folder, 'commit', '--allow-empty', '--message', 'Change')

    def add_cbsa(self):
        if TARBALL:
            (self.project / 'third_party/cbsa').mkdir(parents=True)
            self.succeed('tar', '-xf', TARBALL, '--strip-components=1', '-C', self.project / 'third_party/cbsa')
            return
        upstream = self.write('cbsa/bootstrap', BOOTSTRAP).parent
        self.git(upstream, 'init')
        self.commit(upstream)
        self.git(self.project, 'submodule', 'add', upstream, 'third_party/cbsa')

    def check_out(self, submodules):
        self.commit(self.project)
        shutil.rmtree(self.clone, ignore_errors=True)
        self.git(self.folder, 'clone', *['--recurse-submodules'] * submodules, self.project, self.clone)

    def save(self, key, path):
        if (self.clone / path).exists():
            self.caches[key] = self.folder / f'{key}.tar'
            self.succeed('tar', '-cf', self.caches[key], path, cwd=self.clone)

    def restore(self, key):
        if key in self.caches:
            self.succeed('tar', '-xf', self.caches[key], cwd=self.clone)
        return key in self.caches

    def shell(self, script, **variables):
        return call('bash', '-e', '-c', script, cwd=self.clone, env={**self.environment, **variables}, timeout=1500)

    def follow_the_pin(self, run):
        """`run` returns whether the job passed, and what it printed."""
        def outcome():
            passed, printed = run()
            return passed, 'Built build/cbsa' in printed

        self.add_cbsa()
        spec = self.project / 'specs/valve.cbsa'
        right = spec.read_text()
        spec.write_text(right.replace('tick', 'tock'))
        self.assertEqual(outcome(), (False, True))
        self.assertIn('tock', self.report_of_failure())
        spec.write_text(right)
        if not TARBALL:
            self.commit(self.folder / 'cbsa')
        self.assertEqual(outcome(), (True, False))
        self.assertTrue(any(key.startswith('proofs-') for key in self.caches))
        if not TARBALL:
            self.git(self.project, 'submodule', 'update', '--remote')
            self.assertEqual(outcome(), (True, True))


class GitHub(Job):
    def is_due(self, condition, passed, values):
        if condition == "steps.built.outputs.cache-hit != 'true'":
            return passed and not values['steps.built.outputs.cache-hit']
        return {None: passed, 'always()': True,
                "${{ !cancelled() && hashFiles('cbsa.sarif') != '' }}": (self.clone / 'cbsa.sarif').exists()}[condition]

    def use(self, action, inputs):
        """Returns the action's outputs."""
        if action == 'actions/cache/restore':
            hit = self.restore(inputs['key'])
            older = [key for key in self.caches if key.startswith(inputs.get('restore-keys', ()))]
            if older and not hit:
                self.restore(older[-1])
            return {'cache-hit': hit}
        if action == 'actions/cache/save':
            self.save(inputs['key'], inputs['path'])
        else:
            self.assertEqual(action, 'github/codeql-action/upload-sarif')
            self.uploaded = json.loads((self.clone / inputs['sarif_file']).read_text())
        return {}

    def run_workflow(self, workflow):
        [job] = workflow['jobs'].values()
        checkout, *steps = job['steps']
        self.check_out(checkout['with']['submodules'])
        values = {'github.sha': self.git(self.clone, 'rev-parse', 'HEAD')}
        paths, passed, printed = self.write('paths', ''), True, ''
        for step in steps:
            if not self.is_due(step.get('if'), passed, values):
                continue
            if 'run' in step:
                written = self.write('outputs', '')
                result = self.shell(step['run'], GITHUB_OUTPUT=str(written), GITHUB_PATH=str(paths),
                                    PATH=':'.join([*paths.read_text().splitlines(), self.environment['PATH']]))
                passed, printed = passed and result.returncode == 0, printed + result.stdout + result.stderr
                outputs = dict(line.split('=', 1) for line in written.read_text().splitlines())
            else:
                outputs = self.use(step['uses'].split('@')[0], {
                    name: re.sub(r'\$\{\{ (.*?) \}\}', lambda found: values[found[1]], text)
                    for name, text in step['with'].items()})
            values.update({f'steps.{step.get("id")}.outputs.{name}': value for name, value in outputs.items()})
        return passed, printed

    def report_of_failure(self):
        return self.uploaded['runs'][0]['results'][0]['message']['text']

    def test_cbsa_is_built_once_for_each_pin(self):
        self.assertEqual(GITHUB['permissions'], {'actions': 'read', 'contents': 'read', 'security-events': 'write'})
        self.follow_the_pin(lambda: self.run_workflow(GITHUB))

    def test_the_job_that_init_writes(self):
        self.assertIn('git submodule add', self.succeed(CBSA, 'init', self.project).stdout)
        workflow = yaml.safe_load((self.project / '.github/workflows/ci.yml').read_text())
        passed, printed = self.run_workflow(workflow)
        self.assertFalse(passed)
        self.assertIn("::error::cbsa's source is missing", printed)
        self.add_cbsa()
        if not TARBALL:
            self.environment['CFLAGS'] = '-O0'
        passed, printed = self.run_workflow(workflow)
        self.assertTrue(passed, printed)
        self.assertIn('\n0 violations', printed)
        self.assertEqual(list(self.caches),
                         ['cbsa-ubuntu-24.04-' + self.git(self.project, 'rev-parse', 'HEAD:third_party/cbsa')])


class GitLab(Job):
    def run_shard(self):
        job = GITLAB['prove']
        self.check_out(job['variables']['GIT_SUBMODULE_STRATEGY'] == 'normal')
        caches = {cache['key'].replace('$CI_NODE_INDEX', '4'): cache for cache in job['cache']}
        for key in caches:
            self.restore(key)
        result = self.shell('\n'.join(job['before_script'] + job['script']), CI_NODE_INDEX='4', CI_NODE_TOTAL='4')
        for key, cache in caches.items():
            if result.returncode == 0 or cache.get('when') == 'always':
                self.save(key, *cache['paths'])
        return result.returncode == 0, result.stdout + result.stderr

    def report_of_failure(self):
        return ElementTree.parse(self.clone / GITLAB['prove']['artifacts']['reports']['junit']).find('.//error').text

    def test_cbsa_is_built_once_for_each_pin(self):
        self.follow_the_pin(self.run_shard)


if __name__ == '__main__':
    unittest.main()
