"""cbsa in a user's own build: init, stubs, depfiles, and the installed CMake package and make fragment."""
import os
import re
import resource
import shutil
import tempfile
import unittest
from pathlib import Path

from support import BUILD, CBSA, CONFORMANCE, INCLUDE, LINK, SOURCE, STRICT, Case, call, unsanitized_only

# `make check` must not pass its own options and job slots on to a user's make.
ENVIRONMENT = {name: value for name, value in os.environ.items() if name not in ('MAKEFLAGS', 'MFLAGS', 'MAKELEVEL')}
COUNTER = '''import "lib/only_imports.cbsa";
component C every 1 { output y: int; guarantee g: y < 9; step { y := N; } }
system S = C { }
'''
MAIN = '''#include "S.h"
#include <stdio.h>
int main(void) { S s; S_init(&s, NULL); S_tick(&s, NULL); printf("%d", (int)s.vars.y); return 0; }
'''


class Project(Case):
    def start(self):
        self.write('spec.cbsa', COUNTER)
        self.write('lib/only_imports.cbsa', 'import "n.cbsa";')
        self.write('lib/n.cbsa', 'tick 1 ms; const N = 1;')
        self.write('main.c', MAIN)

    def inside(self, *command, **options):
        options.setdefault('env', ENVIRONMENT)
        return self.succeed(*command, cwd=self.folder, **options)

    def edit(self, name, text):
        """Leaves the file newer than all others, however coarse the clock."""
        newest = max(path.stat().st_mtime_ns for path in self.folder.rglob('*'))
        while self.write(name, text).stat().st_mtime_ns <= newest:
            pass

    def files(self, folder='.'):
        return {str(path.relative_to(self.folder / folder)): (path.read_bytes(), path.stat().st_ino, path.stat().st_mtime_ns)
                for path in (self.folder / folder).rglob('*') if path.is_file()}


class Starting(Project):
    def test_a_new_project_proves_runs_and_stops_at_a_fault(self):
        self.succeed(CBSA, 'init', self.folder)
        make = ('make', f'CBSA={CBSA}')
        run = self.inside(*make, 'check', f'CFLAGS={" ".join(STRICT)}').stdout
        for words in ('4 proved', 'advanced', 'baseline', '\n0 violations'):
            self.assertIn(words, run)
        self.assertIn('make check', (self.folder / '.github/workflows/ci.yml').read_text())
        self.edit('tank.cbsa', (self.folder / 'tank.cbsa').read_text().replace('level + MOST_INFLOW >', 'level >'))
        self.assertIn('refuted', self.inside(*make, status=2).stdout)

    def test_init_writes_over_nothing(self):
        self.write('main.c', 'mine')
        self.assertIn("main.c' exists", self.succeed(CBSA, 'init', self.folder, status=2).stderr)
        self.assertEqual(os.listdir(self.folder), ['main.c'])

    def test_stubs_link_and_are_never_written_again(self):
        build = (CBSA, 'build', CONFORMANCE / 'quickbot.cbsa', '--unproved', '--stubs', '-o', '.')
        self.inside(*build)
        stubs = (self.folder / 'Quickbot_stubs.c').read_text()
        for words in ('ensures clear: d_o > v_T * NAV_DT', 'guarantee sensing: d_o >= BLIND * min(ir)', 'out->v_T: real in [0, 0.8]'):
            self.assertIn(words, stubs)
        self.write('main.c', '#include "Quickbot.h"\nint main(void) { Quickbot q; Quickbot_init(&q, 0); Quickbot_tick(&q, 0); return q.vars.ctlr != CBSA_BC; }\n')
        self.inside('cc', '-std=c99', *STRICT, INCLUDE, 'main.c', 'Quickbot.c', 'Quickbot_stubs.c', *LINK)
        self.inside('./a.out')
        self.write('Quickbot_stubs.c', 'mine')
        self.assertIn('left as it is', self.inside(*build).stdout)
        self.assertEqual((self.folder / 'Quickbot_stubs.c').read_text(), 'mine')

    def test_the_copied_runtime_serves_the_harness_and_the_recorder(self):
        self.start()
        self.inside(CBSA, 'build', 'spec.cbsa', '-o', 'out', '--runtime', '--recorder')
        self.inside('cc', '-std=c99', *STRICT, '-Iout', 'main.c', *self.folder.glob('out/**/*.c'), '-lm')
        self.spec('system S { input x: int; assume low: x < 9; }')
        self.inside(CBSA, 'build', 'spec.cbsa', '-o', 'gen', '--runtime', '--harness')
        self.inside('cc', '-std=c99', *STRICT, '-Igen', *self.folder.glob('gen/**/*.c'), '-lm')
        self.assertEqual(self.inside('./a.out', input='@row,x\n1,9\n', status=1).stdout, 'tick,x,violations\n0,9,S.low\n')
        for trace, words in [('id,x\n# 1,9\n', 'comments'), ('id,x\n// 1,9\n', 'comments'), ('id,x\n"1,2",9\n', 'quotes'), ('id;x\n1;9\n', 'semicolons'),
                             ('id, x\n1,9\n', 'spaces'), ('\ufeffx\n9\n', 'byte-order'), ('x,@tick\n9,1\n', 'start from'), ('x\n1,5\n', 'number of fields')]:
            self.assertRegex(self.inside('./a.out', input=trace, status=2).stderr, rf'trace:\d: error: .*{words}')

    def test_each_stub_has_its_own_contract(self):
        self.spec('''extern fun f(a: int in [0, 3]): int ensures result > /* b */ a;
            component C every 1 { output c, d: controller; output y, z: int; step {
                simplex c { advanced { require z < 7; untrusted g() -> (y); require y < 5; } baseline { } }
                simplex d { advanced { require y < 6; z := f(1); } baseline { } } } } system S = C { }''')
        self.inside(CBSA, 'build', 'spec.cbsa', '--unproved', '--stubs', '-o', '.')
        _, g, f = (self.folder / 'S_stubs.c').read_text().split('\n\n')
        self.assertEqual([f'< {n};' in g for n in (5, 6, 7)], [True, False, False])
        self.assertIn('in->a: int in [0, 3]', f)
        self.assertIn('ensures result > a', f)


class Outputs(Project):
    BUILD = (CBSA, 'build', 'spec.cbsa', '-o', 'out', '--depfile', 'out/S.d')

    def test_unchanged_files_are_untouched(self):
        self.start()
        self.inside(*self.BUILD)
        before = self.files('out')
        self.assertEqual(before['S.d'][0].decode(), 'out/S.h out/S.c: \\\n  spec.cbsa \\\n  lib/only_imports.cbsa \\\n  lib/n.cbsa\n'
                                                    'lib/only_imports.cbsa:\nlib/n.cbsa:\n')
        self.inside(*self.BUILD)
        self.assertEqual(self.files('out'), before)

    def test_a_failed_write_leaves_every_old_file(self):
        self.start()
        self.inside(*self.BUILD)
        before = self.files('out')
        self.write('lib/n.cbsa', 'tick 1 ms; const N = 2;')
        self.assertIn('File too large', self.inside(*self.BUILD, '--unproved', status=2,
                                                    preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (500, 500))).stderr)
        for depfile, words in [('/dev/full', 'No space left'), ('main.c/S.d', 'Not a directory'), ('lib', 'Is a directory'), ('spec.cbsa', 'write over')]:
            self.assertIn(words, self.inside(*self.BUILD, '--depfile', depfile, status=2).stderr)
        self.assertEqual(self.files('out'), before)

    def test_an_unwritable_folder(self):
        self.start()
        self.inside(*self.BUILD)
        before = self.files('out')
        (self.folder / 'out').chmod(0o555)
        as_a_user = ('setpriv', '--bounding-set=-dac_override') if os.geteuid() == 0 else ()
        self.assertIn('Permission denied', self.inside(*as_a_user, *self.BUILD, '--unproved', status=2).stderr)
        self.assertEqual(self.files('out'), before)

    def test_make_and_ninja_read_awkward_names(self):
        name = 'a b#c$(d):é.cbsa'
        self.write('spec.cbsa', f'import "{name}"; system S {{ }}')
        command = f'{CBSA} build spec.cbsa -o . --depfile S.d'
        self.write('Makefile', f'S.c:\n\t{command}\n-include S.d\n')
        self.write('build.ninja', f'rule cbsa\n command = {command}\n depfile = S.d\n restat = 1\nbuild S.h S.c: cbsa\n')
        for tool, ticks in [('make', (1, 2)), ('ninja', (3, 4))]:
            for tick in ticks:
                self.edit(name, f'tick {tick} s;')
                self.inside(tool)
                self.assertIn(f'dt ((double){tick}.0L)', (self.folder / 'S.h').read_text())
        self.assertIn('no work to do', self.inside('ninja').stdout)

    def test_a_name_that_make_would_misread_is_refused(self):
        for name in ('a;b', 'a=b', 'a%b', 'a\\b', 'a*', 'a(b)', 'a\nb'):
            self.write(name, 'tick 1 ms; system S { }')
            self.assertIn('a depfile cannot hold', self.inside(CBSA, 'build', name, '-o', 'out', '--depfile', 'S.d', status=2).stderr)
        self.assertFalse((self.folder / 'out').exists())

    def test_a_depfile_is_for_a_known_tool(self):
        self.assertIn("not 'scons'", self.inside(*self.BUILD, '--depfile-for', 'scons', status=2).stderr)
        self.assertIn('needs --depfile', self.inside(CBSA, 'build', 'spec.cbsa', '-o', 'out', '--depfile-for', 'cmake', status=2).stderr)


@unsanitized_only
class Installed(Project):
    @classmethod
    def setUpClass(cls):
        cls.root = Path(tempfile.mkdtemp())
        cls.addClassCleanup(shutil.rmtree, cls.root)
        result = call('make', '-C', BUILD, 'install-exec', 'install-data', f'DESTDIR={cls.root}', env=ENVIRONMENT)
        assert result.returncode == 0, result.stderr

    def installed(self, pattern):
        [path] = self.root.rglob(pattern)
        return path

    def follow_edits(self, build, program, script, header, **options):
        def step():
            output = self.inside(*build, **options).stdout
            return '1 proved' in output, self.inside(program).stdout, (self.folder / program).stat().st_mtime_ns
        proved, value, linked = step()
        self.assertEqual((proved, value), (True, '1'))
        self.assertEqual(step(), (False, '1', linked))
        self.edit('lib/only_imports.cbsa', 'import "n.cbsa"; // the same C')
        self.assertEqual(step(), (True, '1', linked))
        self.assertEqual(step(), (False, '1', linked))
        self.edit('lib/n.cbsa', 'tick 1 ms; const N = 2;')
        self.assertEqual(step()[:2], (True, '2'))
        self.edit('lib/n.cbsa', 'tick 1 ms; const N = 9;')
        for _ in range(2):
            failed = call(*build, cwd=self.folder, **{'env': ENVIRONMENT, **options})
            self.assertNotEqual(failed.returncode, 0)
            self.assertIn('refuted', failed.stdout)
        (self.folder / 'lib/n.cbsa').unlink()
        self.edit('lib/only_imports.cbsa', 'tick 1 ms; const N = 3;')
        self.assertEqual(step()[:2], (True, '3'))
        self.assertFalse(step()[0])
        (self.folder / header).unlink()
        self.assertEqual(step()[:2], (True, '3'))
        text = (self.folder / script).read_text()
        for option, proves in [('--unproved', False), ('--jobs=1', True)]:
            self.edit(script, text.replace('--timeout', f'{option} --timeout'))
            self.assertEqual(step()[0], proves)
            self.assertEqual('UNPROVED' in (self.folder / header).read_text(), not proves)
        self.assertFalse(step()[0])

    def test_the_make_fragment(self):
        self.start()
        self.write('Makefile', f'''include {self.installed('cbsa.mk')}
$(eval $(call cbsa_generate,S,spec.cbsa,out,--timeout '200'))
app: main.c out/S.c out/S.h
\t$(CC) $(CBSA_CFLAGS) -Iout -o $@ main.c out/S.c $(CBSA_LIBS)
''')
        environment = {**ENVIRONMENT, 'PATH': f'{self.installed("bin/cbsa").parent}:{os.environ["PATH"]}',
                       'PKG_CONFIG_PATH': str(self.installed('cbsa.pc').parent), 'PKG_CONFIG_SYSROOT_DIR': str(self.root)}
        self.follow_edits(('make', '-j2'), './app', 'Makefile', 'out/S.h', env=environment)

    def use_cmake(self, generator):
        self.start()
        self.write('CMakeLists.txt', '''cmake_minimum_required(VERSION 3.20)
project(app C)
find_package(cbsa 0.1 REQUIRED)
cbsa_generate(system SPEC spec.cbsa SYSTEM S OPTIONS --timeout 200)
add_executable(app main.c)
target_link_libraries(app PRIVATE system)
''')
        self.inside('cmake', '-G', generator, '-B', 'my build', f'-DCMAKE_PREFIX_PATH={self.installed("bin/cbsa").parents[1]}')
        self.follow_edits(('cmake', '--build', 'my build'), 'my build/app', 'CMakeLists.txt', 'my build/system-generated/S.h')

    def test_cmake_with_ninja(self):
        self.use_cmake('Ninja')

    def test_cmake_with_make(self):
        self.use_cmake('Unix Makefiles')

    def test_cmake_for_cxx_alone_in_folders_as_ci_servers_name_them(self):
        project = Path("label=linux/feature%2Fx/R&D/O'Neil")
        for name, text in [('spec.cbsa', COUNTER), ('main.cpp', MAIN), ('CMakeLists.txt', '''cmake_minimum_required(VERSION 3.20)
project(app CXX)
add_subdirectory(lib)
add_executable(app main.cpp)
target_link_libraries(app PRIVATE system)
'''), ('lib/CMakeLists.txt', 'find_package(cbsa REQUIRED)\ncbsa_generate(system SPEC ../spec.cbsa SYSTEM S)\n')]:
            self.write(project / name, text)
        for generator in ('Ninja', 'Unix Makefiles'):
            build = project / generator
            self.inside('cmake', '-G', generator, '-S', project, '-B', build, f'-Dcbsa_DIR={self.installed("cbsa-config.cmake").parent}')
            for value in '12':
                self.edit(project / 'lib/only_imports.cbsa', f'tick 1 ms; const N = {value};')
                self.inside('cmake', '--build', build)
                self.assertEqual(self.inside(build / 'app').stdout, value)

    def test_cmake_with_an_arm_toolchain(self):
        cross = SOURCE / 'tests/cross'
        self.inside('cmake', '-G', 'Ninja', '-S', cross, '-B', '.', f'-DCMAKE_TOOLCHAIN_FILE={cross}/arm.cmake',
                    f'-Dcbsa_DIR={self.installed("cbsa-config.cmake").parent}')
        commands = self.inside('ninja', '-v').stdout
        self.assertNotIn(str(self.installed('cbsa.mk').parent), commands)
        board = self.inside('qemu-system-arm', *'-M mps2-an385 -nodefaults -nic none -display none -serial stdio -no-reboot'.split(),
                            '-kernel', 'firmware', input='')
        self.assertEqual(board.stdout.split(), ['advanced', 'baseline', 'advanced'])

    def test_cmake_does_not_cross_compile_with_the_hosts_c_compiler(self):
        self.write('CMakeLists.txt', 'cmake_minimum_required(VERSION 3.20)\nproject(app NONE)\nfind_package(cbsa REQUIRED)\n')
        result = self.inside('cmake', '-B', 'out', '-DCMAKE_SYSTEM_NAME=Generic', f'-Dcbsa_DIR={self.installed("cbsa-config.cmake").parent}',
                             env={'PATH': os.environ['PATH']}, status=1)
        self.assertIn('set CMAKE_C_COMPILER', result.stderr)

    def test_the_manual_and_the_specs(self):
        manual = self.installed('README.md').parent
        self.assertEqual(sorted(os.listdir(manual / 'specs')), sorted(os.listdir(SOURCE / 'specs')))
        self.assertIn('Navigation', self.inside(self.installed('bin/cbsa'), 'graph', manual / 'specs/quickbot/quickbot.cbsa').stdout)
        for page in manual.rglob('*.md'):
            for target in re.findall(r'\]\((?!https?:|#)([^)#]+)', page.read_text()):
                self.assertTrue((page.parent / target).exists(), f'{page}: {target}')

    def test_every_file_has_the_same_version(self):
        version = self.inside(self.installed('bin/cbsa'), '--version').stdout.split()[1]
        self.assertTrue((SOURCE / 'debian/changelog').read_text().startswith(f'cbsa ({version})'))
        self.assertIn(f'"version": "{version}"', self.installed('package.json').read_text())

    def test_installing_proves_nothing(self):
        def plan(goal):
            return self.inside('make', '-C', BUILD, '--dry-run', '--assume-new=cbsa', goal).stdout
        self.assertIn('generated/quickbot', plan('examples'))
        self.assertNotIn('generated/', plan('install-am'))


if __name__ == '__main__':
    unittest.main()
