"""`cbsa fmt`."""
import re
import unittest

from support import CBSA, CONFORMANCE, SOURCE, Case

UNTIDY = '''

  // A comment   keeps  its words.\t
tick   10ms ;
const A=- 1;// é
const LONGER = 2 - -A*( 3+A ) ;     // two
enum Mode {
Up ,
Down }



const T : int [ 2 ]=[
1 ,
-2
] ;
component C every 1{

\tinput type , not_ : int in[ 0,5 ] ; output y:int;
guarantee g:type -1<y and
forall i in 0 .. 1 : T [ i ]< abs (y) /* why */ or not(y>0) ;
step{
  /* two
       lines */
if type>0 {y:=-type;}
else{
y:=if(y>0)then -1 else 1;

}}
}'''
TIDY = '''// A comment   keeps  its words.
tick 10 ms;
const A = -1;                    // é
const LONGER = 2 - -A * (3 + A); // two
enum Mode {
    Up,
    Down }

const T: int[2] = [
    1,
    -2
];
component C every 1 {
    input type, not_: int in [0, 5]; output y: int;
    guarantee g: type - 1 < y and
        forall i in 0..1: T[i] < abs(y) /* why */ or not (y > 0);
    step {
        /* two
       lines */
        if type > 0 { y := -type; }
        else {
            y := if (y > 0) then -1 else 1;
        } }
}
'''


class Format(Case):
    def formatted(self, text):
        return self.succeed(CBSA, 'fmt', '-', input=text).stdout

    def test_layout(self):
        self.assertEqual(self.formatted(UNTIDY), TIDY)
        self.assertEqual(self.formatted(TIDY), TIDY)

    def test_every_spec_keeps_its_text_and_settles(self):
        specs = [*CONFORMANCE.glob('*.cbsa'), *SOURCE.glob('specs/**/*.cbsa')]
        self.assertGreater(len(specs), 20)
        for spec in specs:
            text = spec.read_text()
            once = self.formatted(text)
            self.assertEqual(re.sub(r'\s', '', once), re.sub(r'\s', '', text), spec)
            self.assertEqual(self.formatted(re.sub(r'(?m)^ +', '\t', once)), once, spec)

    def test_the_shipped_specs_are_tidy(self):
        self.succeed(CBSA, 'fmt', '--check', *SOURCE.glob('specs/**/*.cbsa'))

    def test_check_lists_and_changes_nothing(self):
        untidy, tidy = self.write('a.cbsa', UNTIDY), self.write('b.cbsa', TIDY)
        self.assertEqual(self.succeed(CBSA, 'fmt', '--check', untidy, tidy, status=1).stdout, f'{untidy}\n')
        self.assertEqual(untidy.read_text(), UNTIDY)
        self.succeed(CBSA, 'fmt', '--check', tidy)

    def test_in_place_keeps_links_modes_and_line_ends(self):
        spec, link = self.write('a.cbsa', 'tick 1ms; // x\r\nconst A=1;\r\n'), self.folder / 'link.cbsa'
        spec.chmod(0o640)
        link.symlink_to(spec)
        self.succeed(CBSA, 'fmt', link)
        self.assertEqual((spec.read_bytes(), spec.stat().st_mode & 0o777, link.is_symlink()), (b'tick 1 ms; // x\r\nconst A = 1;\r\n', 0o640, True))

    def test_a_file_with_a_syntax_error_is_left_and_the_rest_are_done(self):
        bad, untidy = self.write('bad.cbsa', 'const  A = ;'), self.write('a.cbsa', UNTIDY)
        self.assertIn('bad.cbsa:1:12: error', self.succeed(CBSA, 'fmt', bad, untidy, status=2).stderr)
        self.assertEqual((bad.read_text(), untidy.read_text()), ('const  A = ;', TIDY))


if __name__ == '__main__':
    unittest.main()
