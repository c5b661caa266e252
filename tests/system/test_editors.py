"""`cbsa lsp`, the syntax files and completion."""
import json
import os
import re
import subprocess
import unittest

from support import CBSA, SOURCE, Case

SPEC = '''import   "my lib.cbsa"; tick 1 ms;
component C every 1 {
    output y: int;
    /* 😀 é */ guarantee small: abs(y) < LIMT;
    step { y := y + 1; }
}
'''


class Neovim(Case):
    def test_a_session(self):
        self.write('a é/spec.cbsa', SPEC)
        self.write('a é/my lib.cbsa', '\n/* 😀 */ const LIMIT = 1 + 2; // litres\n')
        homes = {f'XDG_{kind}_HOME': str(self.folder) for kind in ('CACHE', 'DATA', 'STATE', 'CONFIG')}
        result = self.succeed('nvim', '--headless', '--clean', '-n', '--cmd', 'let &runtimepath .= "," . $SOURCE . "/editors/vim"',
                              '-c', 'lua dofile(vim.env.SOURCE .. "/tests/system/editor.lua")', cwd=self.folder / 'a é',
                              stdin=subprocess.DEVNULL, env={**os.environ, **homes, 'CBSA': CBSA, 'SOURCE': str(SOURCE)})
        line = SPEC.splitlines()[3].encode()
        self.assertEqual(json.loads(result.stdout), {
            'colours': ['cbsa', 'cbsaKeyword', 'cbsaType', 'cbsaComment', 'cbsaNumber', 'cbsaFunction'],
            'opened': [[3, line.index(b'LIMT'), 1, "unknown name 'LIMT'; did you mean 'LIMIT'?"]],
            'refuted': ['spec.cbsa: 1 refuted', [[3, line.index(b'guarantee'), 1, 'C.small: refuted at tick 2']]],
            'proved': ['spec.cbsa: 1 proved', []],
            'hovers': ['/* 😀 */ const LIMIT = 1 + 2; // litres\nLIMIT: int = 3',
                       '/* 😀 é */ guarantee small: abs(y) < LIMIT;\nC.small: proved', 'output y: int;\ny: int'],
            'formatted': 'import "my lib.cbsa"; tick 1 ms;',
            'definition': ['my lib.cbsa', 2, 'LIMIT'],
            'status': 0})


class Protocol(Case):
    def exchange(self, *messages, status=1):
        bodies = [message if isinstance(message, str) else json.dumps({'jsonrpc': '2.0', **message})
                  for message in ({'id': 0, 'method': 'initialize'}, *messages)]
        result = self.succeed(CBSA, 'lsp', input=''.join(f'Content-Length: {len(body)}\r\n\r\n{body}' for body in bodies), status=status)
        return [json.loads(body) for body in re.split(r'Content-Length: \d+\s+', result.stdout)[2:]]

    def about(self, method, name='spec.cbsa', text=None, **parameters):
        return {'method': f'textDocument/{method}', 'params': {'textDocument': {'uri': (self.folder / name).as_uri(), 'text': text}, **parameters}}

    def test_each_kind_of_name_leads_to_its_definition(self):
        # `@` marks a use, and `$` the definition that it must lead to.
        for marked in ['record P { $x: int; } const A = P(1).@x;', 'record $P { x: int; } const A = @P(1);', 'type $T = int; const A: @T = 1;',
                       'enum E { $Up } component C every 1 { input e: E; step { match e { @Up { } } } }',
                       'const a = 1; fun f($a: int): int = @a;', 'const A = forall $i in 0..3: @i > 0;',
                       'component C every 1 { output y: int; step { let $t = y; y := @t; } }',
                       'component $C every 1 { } system S = @C { }', 'component C every 1 { param $K: int; } system S = C(@K = 1) { }',
                       'component C every 1 { output $y: int; } system S = a: C { guarantee g: a.@y > 0; }',
                       'component C every 1 { $guarantee g: true; } system S = C { guarantee h: true by C.@g; }',
                       'const A = sum $i in 0..3: @i;', 'const A = array $i in 0..3: @i;', 'const A = let $t = 1 in @t;',
                       'const $M = [[1, 2]]; const A = transpose(@M) * 2;',
                       'component C every 1 { output y: int; step { for $i in 0..2 { y := @i; } } }',
                       'const $A = 1; const B = @A + nope;']:
            text = 'tick 1 ms; ' + marked
            use = {'line': 0, 'character': text.replace('$', '').index('@')}
            _, answer = self.exchange(self.about('didOpen', text=re.sub('[@$]', '', text)), {'id': 1, **self.about('definition', position=use)})
            self.assertEqual(answer['result']['range']['start'], {'line': 0, 'character': text.replace('@', '').index('$')}, marked)

    def test_an_unsaved_import_counts_until_it_is_closed(self):
        self.write('lib.cbsa', 'tick 1 ms; const N = 1;')
        published = self.exchange(self.about('didOpen', text='import "lib.cbsa"; const M = N;'),
                                  self.about('didOpen', 'lib.cbsa', 'tick 1 ms;\nconst N = nope;'), self.about('didClose', 'lib.cbsa'))
        own = [[d['message'] for d in p['params']['diagnostics']] for p in published if p['params']['uri'].endswith('spec.cbsa')]
        self.assertEqual(own, [[], [f"{self.folder}/lib.cbsa:2:11: unknown name 'nope'"], []])

    def test_bad_messages_are_answered_and_survived(self):
        answers = self.exchange('{', '[]', {'id': 1, 'method': 'nope'}, {'id': 2, **self.about('hover')}, {'method': 'textDocument/didOpen'},
                                self.about('didOpen', text='a\0'), self.about('didSave'), self.about('didChange', contentChanges=[]),
                                {'id': 3, **self.about('hover', position={'line': -1, 'character': 10 ** 12})},
                                {'id': 4, 'method': 'shutdown'}, {'id': 5, **self.about('hover')}, {'method': 'exit'}, status=0)
        self.assertEqual([(a['id'], a.get('error', {}).get('code')) for a in answers if 'id' in a],
                         [(None, -32700), (None, -32600), (1, -32601), (2, None), (3, None), (4, None), (5, -32600)])
        self.assertIn('not a text file', answers[4]['params']['diagnostics'][0]['message'])
        for header in ('Content-Length: 99999999999\r\n\r\n', 'Length: 2\r\n\r\n{}', 'x' * 5000):
            self.assertIn('Content-Length', self.succeed(CBSA, 'lsp', input=header, status=2).stderr)

    def test_a_byte_order_mark_is_a_character_of_the_first_line(self):
        text = '\ufefftick   1 ms; const A = 1; const B = A + nope;'
        published, defined, formatted = self.exchange(
            self.about('didOpen', text=text), {'id': 1, **self.about('definition', position={'line': 0, 'character': text.rindex('A') + 1})},
            {'id': 2, **self.about('formatting')})
        ranges = [published['params']['diagnostics'][0]['range'], defined['result']['range'], formatted['result'][0]['range']]
        self.assertEqual([text[r['start']['character']:r['end']['character']] for r in ranges], ['nope', 'A', text])


class ChangesOnDisk(Case):
    TEXT = 'import "lib.cbsa"; system S { guarantee g: N < 9; }'

    def send(self, method, **message):
        message['params'] = {'textDocument': {'uri': (self.folder / 'spec.cbsa').as_uri(), 'text': self.TEXT},
                             'position': {'line': 0, 'character': self.TEXT.index('g:')}}
        body = json.dumps({'jsonrpc': '2.0', 'method': method, **message})
        self.server.stdin.write(f'Content-Length: {len(body)}\r\n\r\n{body}'.encode())
        self.server.stdin.flush()

    def receive(self, key, value):
        while True:
            length = int(self.server.stdout.readline().split()[1])
            message = json.loads(self.server.stdout.read(length + 2))
            if message.get(key) == value:
                return message

    def hover(self):
        self.send('textDocument/hover', id=1)
        return json.dumps(self.receive('id', 1)['result'])

    def prove(self):
        self.send('textDocument/didSave')
        return self.receive('method', 'window/showMessage')['params']['message']

    def test_no_verdict_outlives_an_import(self):
        self.write('lib.cbsa', 'import "n.cbsa";')
        imported = self.write('n.cbsa', 'tick 1 ms; const N = 1;')
        self.server = self.enterContext(subprocess.Popen([CBSA, 'lsp'], stdin=subprocess.PIPE, stdout=subprocess.PIPE))
        self.send('initialize', id=0)
        self.send('textDocument/didOpen')
        self.assertEqual(self.prove(), 'spec.cbsa: 1 proved')
        self.assertIn('S.g: proved', self.hover())
        before = imported.stat()
        self.write('n.cbsa', 'tick 1 ms; const N = 9;')
        os.utime(imported, ns=(before.st_atime_ns, before.st_mtime_ns))
        self.assertRegex(self.hover(), '^(?!.*proved).*guarantee g')
        self.assertEqual(self.prove(), 'spec.cbsa: 1 refuted')
        imported.unlink()
        [unasked] = self.receive('method', 'textDocument/publishDiagnostics')['params']['diagnostics']
        self.assertIn('cannot import', unasked['message'])
        self.write('n.cbsa', 'tick 1 ms; const N = 1;')
        self.assertIn('guarantee g', self.hover())


class Files(Case):
    def test_both_syntax_files_have_every_keyword(self):
        keywords = set(re.findall(r'(?m)^"([a-z]+)" ', (SOURCE / 'compiler/syntax/scanner.l').read_text())) - {'s', 'ms', 'us'}
        self.assertGreater(len(keywords), 40)
        vim = ' '.join(re.findall(r'syntax keyword \w+ (.*)', (SOURCE / 'editors/vim/syntax/cbsa.vim').read_text())).split()
        self.assertEqual(keywords - set(vim), set())
        folder = SOURCE / 'editors/vscode'
        parts = json.loads((folder / 'package.json').read_text())['contributes']
        self.assertEqual(json.loads((folder / parts['languages'][0]['configuration']).read_text())['comments']['lineComment'], '//')
        patterns = [rule.get('match', '') for rule in json.loads((folder / parts['grammars'][0]['path']).read_text())['patterns']]
        self.assertEqual([word for word in [*keywords, '1.5 ms', 'level'] if not any(re.fullmatch(p, word) for p in patterns)], ['level'])

    def test_completion(self):
        for name in ('a b.cbsa', 'a.csv', 'all/x'):
            self.write(name, '')
        script = 'source "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); _cbsa "$1" "${@: -1}" "${@: -2:1}"; printf "%s\\n" "${COMPREPLY[@]}"'
        for words, expected in [(['bu'], ['build']), (['run', '--ti'], ['--time', '--time-unit']), (['build', '--ou'], ['--output']),
                                (['check', 'a'], ['a b.cbsa', 'all']), (['build', '-o', 'a'], ['all']), (['build', '--output', '=', 'a'], ['all']),
                                (['run', '--trace', 'a.'], ['a.csv']), (['check', '--timeout', ''], ['']), (['check', '--json', 'a '], ['a b.cbsa'])]:
            result = self.succeed('bash', '-c', script, SOURCE / 'share/completion.bash', CBSA, *words, cwd=self.folder)
            self.assertEqual(sorted(result.stdout.splitlines()), expected, words)


if __name__ == '__main__':
    unittest.main()
