"""What the tests of the case studies share."""
from support import BUILD, SOURCE

SPECS = {
    'quickbot': SOURCE / 'specs/quickbot/quickbot.cbsa',
    'quickbot-noisy': SOURCE / 'specs/quickbot/noisy.cbsa',
    **{name: SOURCE / f'specs/{name}/{name}.cbsa' for name in ('mission', 'pendulum', 'cruise', 'drone')},
}


def program(name):
    return BUILD / name


def figures(output):
    """The lines 'name: number ...' of a report."""
    pairs = (line.split(': ') for line in output.splitlines() if ': ' in line and not line.startswith((' ', 'failed')))
    return {name: float(value.split()[0].rstrip('%')) for name, value in pairs}
