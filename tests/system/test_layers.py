"""The lint on layers fires on each fault that it is for."""
import shutil
import sys
import unittest

from support import SOURCE, Case, call


class Lint(Case):
    def setUp(self):
        super().setUp()
        for folder in ('compiler', 'tests/unit', 'docs'):
            shutil.copytree(SOURCE / folder, self.folder / folder, copy_function=shutil.copyfile)
        for folder in (self.folder, *self.folder.rglob('*/')):
            folder.chmod(0o700)

    def problems(self):
        result = call(sys.executable, SOURCE / 'tests' / 'check_layers.py', self.folder)
        self.assertEqual(result.returncode != 0, bool(result.stderr))
        return result.stderr

    def edit(self, name, old, new):
        text = (self.folder / name).read_text()
        self.assertIn(old, text)
        self.write(name, text.replace(old, new, 1))

    def test_an_include_that_points_the_wrong_way(self):
        self.assertEqual(self.problems(), '')
        for layer, header in [('kernel', '"engines/engine.h"'), ('workers', '"kernel/theorem.h"'),
                              ('logic', '"sema/spec.h"'), ('engines', '"kernel/private.h"'), ('model', '<z3.h>'),
                              ('core', '"../emit/emit.h"')]:
            self.write(f'compiler/{layer}/new.c', f'\n#include {header}\n')
            self.assertIn(f'{layer}/new.c:2: {layer} may not include {header[1:-1]}', self.problems())

    def test_a_declaration_that_points_the_wrong_way(self):
        self.edit('compiler/layers', 'kernel     decides   core', 'kernel decides engines emit core')
        self.assertIn('kernel uses engines, which does not stand above it', self.problems())
        self.assertIn('kernel decides, and so may not use emit', self.problems())

    def test_a_folder_that_is_not_declared_tested_or_described(self):
        self.write('compiler/extra/new.c', '')
        self.assertIn('the folder extra is missing', self.problems())
        self.edit('compiler/layers', '\ncli ', '\nextra decides\ncli ')
        self.assertIn('tests/unit/extra has no tests', self.problems())
        self.assertIn('must say that extra decides', self.problems())

    def test_a_size_that_is_out_of_date(self):
        self.write('compiler/kernel/new.c', '\n' * 1000)
        self.assertIn('must say that kernel decides', self.problems())


if __name__ == '__main__':
    unittest.main()
