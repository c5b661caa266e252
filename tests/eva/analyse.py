"""analyse.py [NAME...]: Frama-C's Eva shows C free of undefined behaviour.

A NAME is `runtime`, `valve` or a case study; with none, all are analysed. Generated code runs for ever, on any
inputs, with any bytes from its callbacks, and with its instances forced at any time. The status is 1 on any alarm.
"""
import re
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

sys.path[:0] = [str(Path(__file__).resolve().parents[1] / folder) for folder in ('system', 'examples')]
from studies import SPECS  # noqa: E402
from support import CBSA, SOURCE, call  # noqa: E402

SUBJECTS = {'valve': SOURCE / 'specs/valve.cbsa', **SPECS}
# A NaN or an infinity is defined behaviour, and the monitors' business.
EVA = ['-eva', '-warn-special-float', 'none', '-eva-no-print', '-eva-no-show-progress', '-eva-msg-key=-initial-state',
       '-eva-slevel-function', 'cbsa_name_clauses:50000,cbsa_clear:50000,cbsa_copy:50000']

CALLBACK = """
bool {0}(void *user, const {1} *in, {2} *out)
{{
    Frama_C_make_unknown((char *)out, sizeof *out);
    return Frama_C_nondet(0, 1);
}}
"""
MAIN = """
static void listen(void *user, const cbsa_event *event) {{ (void)cbsa_cause_text(event->cause); }}
int main(void)
{{
    static {system} self;
    {system}_init(&self, NULL);
    cbsa_listen(&self.run, listen);
    for (;;) {{
        {system}_inputs in;
        Frama_C_make_unknown((char *)&in, sizeof in);
        {steps}
        (void){system}_tick(&self, &in);
    }}
}}
"""


def driver_for(header: Path, source: Path) -> str:
    text = header.read_text()
    callbacks = re.findall(r'^bool (\w+)\(void \*user, const (\w+) \*in,\s+(\w+) \*out\);', text, re.M)
    inputs = text[:text.index(f'}} {header.stem}_inputs;')].rpartition('typedef struct {')[2]
    steps = [f'in.{name} = Frama_C_nondet(0, 1);' for name in re.findall(r'bool (\w+);', inputs)]
    steps += [f'(void)cbsa_force_baseline(&self.{instance}, Frama_C_nondet(0, 1));'
              for instance in re.findall(r'self->(simplex\.[\w.]+)\.can_be_forced', source.read_text())]
    return (f'#include "{header.name}"\n#include <__fc_builtin.h>\n'
            + ''.join(CALLBACK.format(*names) for names in callbacks)
            + MAIN.format(system=header.stem, steps='\n'.join(steps)))


def prepare(name: str, folder: Path) -> list[Path]:
    """The sources to analyse."""
    built = call(CBSA, 'build', SUBJECTS.get(name, SUBJECTS['valve']), '-o', folder, '--unproved', '--runtime')
    assert built.returncode == 0, built.stderr
    runtime = sorted(folder.glob('cbsa/*.c'))
    if name == 'runtime':
        return [SOURCE / 'tests/eva/any_call.c', *runtime]
    [header], [source] = folder.glob('*.h'), folder.glob('*.c')
    (folder / 'driver.c').write_text(driver_for(header, source))
    return [folder / 'driver.c', source, *runtime]


def alarms_in(folder: str, sources: list[Path]) -> tuple[list[str], str]:
    """What Eva cannot rule out, and its line on how much of the code it reached."""
    result = call('frama-c', f'-cpp-extra-args=-I{folder} -DCBSA_GHOSTS', *sources, *EVA, timeout=3000)
    report = result.stdout + result.stderr
    if result.returncode != 0 or 'ANALYSIS SUMMARY' not in report:
        return [report[-3000:]], ''
    alarms = re.findall(r'^\[eva:alarm\].*(?:\n  .*)*', report, re.M)
    if not re.search(r'\b0 alarms generated', report) and not alarms:
        alarms = [report[report.index('ANALYSIS SUMMARY'):]]
    return alarms, re.findall(r'\d+ statements reached.*?coverage', report)[0]


def analyse(name: str) -> tuple[list[str], str]:
    with tempfile.TemporaryDirectory() as folder:
        return alarms_in(folder, prepare(name, Path(folder)))


def main(names: list[str]) -> bool:
    failed = False
    with ThreadPoolExecutor(2) as pool:
        for name, (alarms, coverage) in zip(names, pool.map(analyse, names)):
            print(f'{name}: {len(alarms)} alarms; {coverage}', *alarms, sep='\n', flush=True)
            failed |= bool(alarms)
    return failed


if __name__ == '__main__':
    sys.exit(main(sys.argv[1:] or ['runtime', *SUBJECTS]))
