#!/usr/bin/env python3
"""hunt.py [proofs | reals | meaning | code] FIRST_SEED COUNT: hold cbsa against itself and others on seeded random specs.

proofs   the prover's verdicts and earliest ticks against an exhaustive search on the interpreter
reals    the same with reals, extern funs and ghosts, on sampled values; and every certificate against cvc5
meaning  `cbsa run` against the reference in reference.py
code     compiled C, under UBSan and several compilers and levels, against `cbsa run`
"""
import collections
import csv
import io
import json
import random
import re
import sys
import tempfile
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / 'system'))
import continuous
from generate import Generator, RandomWorld
from reference import Run
from support import BUILD, CBSA, INCLUDE, LINK, STRICT, call
from syntax import literal, spec_text
from wild import PRELUDE, WildGenerator, random_cell

COMPILERS = [['gcc', '-std=c99', '-O0'], ['clang', '-std=c99', '-O2'], ['gcc', '-std=gnu11', '-O2', '-march=native'],
             ['clang', '-std=c99', '-O0'], ['g++', '-x', 'c++', '-O1'], ['gcc', '-O1', '-fsingle-precision-constant'],
             ['clang', '-O2', '-march=native', '-ffp-contract=fast']]


def expect(condition, message):
    if not condition:
        raise AssertionError(message)


def judge(obligation, unit, searched, broken, tally):
    """`searched` ticks of the unit were explored in full, and `broken` has what broke, with its earliest tick."""
    name, status, found = obligation['id'], obligation['status'], broken.get(obligation['id'])
    is_system = unit in ('S', 'Inner')
    tally[f"{'system' if is_system else 'component'} {status}"] += 1
    expect(status not in ('proved', 'vacuous') or found is None, f'FALSE PROOF: {name} breaks at tick {found}')
    if status == 'refuted' and not is_system:
        agrees = found == obligation['tick'] or (obligation['tick'] >= searched and (found is None or found >= obligation['tick']))
        expect(agrees, f"{name} is refuted at tick {obligation['tick']}, and the search says {found}")
        expect(obligation['replay'] == 'same', f'the counterexample to {name} does not replay')
        tally['component refuted after tick 3'] += obligation['tick'] > 3


def proofs(seed, folder, tally):
    generator = Generator(seed)
    generator.undefined_in_past = 0.3
    spec = folder / 'spec.cbsa'
    spec.write_text(spec_text(generator.system()))
    checked = call(CBSA, 'check', spec, '--json', '-j', '1', '--timeout', '4', '--counterexamples', folder)
    explored = call(BUILD / 'tests' / 'random' / 'explore', spec)
    expect(checked.returncode in (0, 1, 3) and explored.returncode == 0 and not checked.stderr, checked.stderr + explored.stderr)
    obligations = json.loads(checked.stdout)['obligations']
    for line in explored.stdout.splitlines():
        unit, searched, *pairs = line.split()
        tally['units searched in full' if searched == 'all' else 'units searched in part'] += 1
        broken = {pair.split('=')[0]: int(pair.split('=')[1]) for pair in pairs}
        for obligation in obligations:
            if obligation['id'].split('.')[0] == unit and obligation['status'] != 'trusted':
                judge(obligation, unit, float('inf') if searched == 'all' else int(searched), broken, tally)
    if any(o['status'] == 'unknown' for o in obligations):
        print(f'seed {seed}: unknown', flush=True)


def judge_certificates(folder, tally):
    """Proofs that are shared have one body."""
    for certificate in {path.read_text().partition('\n')[2]: path for path in sorted(folder.glob('*.smt2'))}.values():
        answer = call('cvc5', '--strict-parsing', '--tlimit-per=1000', certificate)
        expect(answer.stdout in ('unsat\n', 'unknown\n'), f'cvc5 on {certificate.name}: {answer.stdout[:300]}{answer.stderr[:300]}')
        tally[f'certificates {answer.stdout.strip()}'] += 1


def reals(seed, folder, tally):
    generator = continuous.ContinuousGenerator(seed)
    rounding = [] if generator.is_exact else ['--rounding']
    spec = folder / 'spec.cbsa'
    spec.write_text(spec_text(generator.system(), continuous.PRELUDE))
    checked = call(CBSA, 'check', spec, '--json', '-j', '1', '--timeout', '3', '--certificates', folder / 'certificates',
                   *rounding)
    explored = call(BUILD / 'tests' / 'random' / 'explore', spec, *rounding)
    expect(checked.returncode in (0, 1, 3) and explored.returncode == 0 and not checked.stderr, checked.stderr + explored.stderr)
    obligations = json.loads(checked.stdout)['obligations']
    for unit, _, *pairs in map(str.split, explored.stdout.splitlines()):
        broken = {pair.split('=')[0]: int(pair.split('=')[1]) for pair in pairs}
        for o in (o for o in obligations if o['id'].split('.')[0] == unit and o['status'] != 'trusted'):
            found = broken.get(o['id'])
            tally[f"{'exact' if generator.is_exact else 'rounding'} {o['status']}"] += 1
            tally['refuted, and broken by the explorer'] += o['status'] == 'refuted' and found is not None
            expect(o['status'] not in ('proved', 'vacuous') or found is None, f"FALSE PROOF: {o['id']} breaks at tick {found}")
            expect(unit in ('S', 'Inner') or found is None or found >= o.get('tick', 0), f"{o['id']} breaks sooner, at tick {found}")
    judge_certificates(folder / 'certificates', tally)


def write_trace(path, rows, columns):
    path.write_text(''.join(','.join(row) + '\n' for row in [['row', *columns]] + [['x', *(r[c] for c in columns)] for r in rows]))


def meaning(seed, folder, tally):
    system = Generator(seed).system()
    run, rows, expected = Run(system, RandomWorld(random.Random(seed), slack=1)), [], []
    for _ in range(24):
        run.world.cells = {}
        broken = run.step()
        expected.append((dict(run.values), broken))
        rows.append(collections.defaultdict(str, {column: literal(value) for column, value in run.world.cells.items()}))
    (folder / 'spec.cbsa').write_text(spec_text(system))
    columns = sorted({column for row in rows for column in row})
    write_trace(folder / 'trace.csv', rows, columns)
    result = call(CBSA, 'run', folder / 'spec.cbsa', '--trace', folder / 'trace.csv')
    if 'has no column' in result.stderr and 'this row' not in result.stderr:
        return  # an extern step that failed in every tick
    got = list(csv.DictReader(io.StringIO(result.stdout)))
    expect(len(got) == len(expected), result.stderr)
    for row, (values, broken) in zip(got, expected):
        tick, violations = row.pop('tick'), {re.sub('@.*', '', name) for name in row.pop('violations').split()}
        expect(violations == broken, f'tick {tick}: {sorted(violations)} are broken, and in the reference {sorted(broken)}')
        for column, cell in row.items():
            name, _, index = column.split('.')[-1].rstrip(']').partition('[')
            value = literal(values[name][int(index)] if index else values[name])
            expect(cell == value, f'tick {tick}: {column} is {cell}, and in the reference {value}')
        tally.update(ticks=1, violations=len(broken))


def wild_trace(seed, harness):
    """The harness names every column that it may read, and the function that reads it tells the type."""
    rng, columns = random.Random(seed), {}
    for kind, name, members in re.findall(r'cbsa_trace_(\w+)\(trace,\s*"([^"]+)"(?:,\s*(?:NULL|"[^"]*")(?:,\s*"([^"]*)")?)?', harness):
        columns[name] = kind if kind != 'member' else 'Mode' if 'Idle' in members else 'controller'
    return [{name: str(rng.random() < 0.08).lower() if kind == 'flag' else random_cell(rng, kind) for name, kind in columns.items()}
            for _ in range(40)], list(columns)


def code(seed, folder, tally):
    system = (WildGenerator if seed % 4 else Generator)(seed).system()
    spec, trace, program = folder / 'spec.cbsa', folder / 'trace.csv', folder / 'program'
    spec.write_text(spec_text(system, PRELUDE))
    built = call(CBSA, 'build', spec, '-o', folder, '--unproved', '--harness')
    if 'too large for' in built.stderr:
        return
    expect(built.returncode == 0, built.stderr)
    write_trace(trace, *wild_trace(seed, (folder / 'S_harness.c').read_text()))
    harness = (folder / 'S_harness.c').read_text()
    (folder / 'S_harness.c').write_text(re.sub(r'(bool extern_lookup\([^{]*{)', r'\1 if (in->a == 0 && __builtin_signbit(in->a)) __builtin_trap();', harness))
    compiler = COMPILERS[seed % len(COMPILERS)]
    traps = ['-fsanitize=undefined,float-cast-overflow', '-fsanitize-undefined-trap-on-error']
    for sources in (['-DCBSA_GHOSTS', '-c', 'S.c', 'S_harness.c', *traps], ['-fsyntax-only', 'S.c']):
        compiled = call(*compiler, *STRICT, INCLUDE, *sources, cwd=folder)
        errors = re.findall('error: .*', compiled.stderr)
        # gcc has no switch for its warning of `m == A and m == B`.
        if errors and all('equal-tests is always' in error or 'equal tests is always' in error for error in errors):
            compiled = call(*compiler, *STRICT, '-Wno-error', INCLUDE, *sources, cwd=folder)
        expect(compiled.returncode == 0, f'{compiler}: {compiled.stderr[:2000]}')
    linked = call('gcc', 'S.o', 'S_harness.o', *LINK, '-o', program, cwd=folder)
    expect(linked.returncode == 0, linked.stderr)
    want, got = call(CBSA, 'run', spec, '--trace', trace), call(program, input=trace.read_text())
    expect(want.returncode == got.returncode < 2, f'statuses {want.returncode} and {got.returncode}: {want.stderr}{got.stderr}')
    for a, b in zip(want.stdout.splitlines(), got.stdout.splitlines(), strict=True):
        expect(a == b, f'{compiler}\nrun: {a}\nC:   {b}')
    tally.update(ticks=40, violations=want.stdout.count('S.'))


def hunt(trial, first, count, keep=None):
    tally, failures = collections.Counter(), []
    for seed in range(first, first + count):
        with tempfile.TemporaryDirectory() as folder:
            try:
                trial(seed, Path(keep or folder), tally)
            except AssertionError as problem:
                failures.append(f'seed {seed}: {problem}')
                print(failures[-1], flush=True)
    return tally, failures


if __name__ == '__main__':
    if len(sys.argv) < 4 or sys.argv[1] not in ('proofs', 'reals', 'meaning', 'code'):
        sys.exit(__doc__ + '\nA fourth argument names a folder in which to keep the last spec.')
    counts, problems = hunt(globals()[sys.argv[1]], int(sys.argv[2]), int(sys.argv[3]), *sys.argv[4:5])
    print(*[f'{number:9} {what}' for what, number in sorted(counts.items())], f'{len(problems)} specs with a disagreement', sep='\n')
    sys.exit(bool(problems))
