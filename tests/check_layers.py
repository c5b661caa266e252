#!/usr/bin/env python3
"""check_layers.py SOURCE_FOLDER: holds the compiler's includes, its unit tests and its manual to compiler/layers."""
import re
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Iterator

# Each is a header that only one layer may include.
RESERVED = {'kernel/private.h': 'kernel', 'z3.h': 'solver', 'glpk.h': 'solver',
            'csdp/declarations.h': 'solver', 'solver/z3_terms.h': 'solver'}
# The manual gives sizes in round numbers, so that not every change outdates them.
SIZE_TOLERANCE = 0.15


@dataclass(frozen=True)
class Layer:
    name: str
    trust: str
    uses: frozenset[str]
    files: list[Path]

    def lines(self) -> int:
        return sum(len(file.read_text().splitlines()) for file in self.files)


def read_layers(compiler: Path) -> dict[str, Layer]:
    layers = {}
    for line in (compiler / 'layers').read_text().splitlines():
        if line.strip() and not line.startswith('#'):
            name, trust, *uses = line.split()
            layers[name] = Layer(name, trust, frozenset(uses), sorted((compiler / name).rglob('*.[chly]')))
    return layers


def check_declarations(compiler: Path, layers: dict[str, Layer]) -> Iterator[str]:
    earlier: set[str] = set()
    for layer in layers.values():
        for used in sorted(layer.uses):
            if used not in earlier:
                yield f'compiler/layers: {layer.name} uses {used}, which does not stand above it'
            elif layer.trust == 'decides' and layers[used].trust != 'decides':
                yield f'compiler/layers: {layer.name} decides, and so may not use {used}'
        earlier.add(layer.name)
    for folder in sorted({file.relative_to(compiler).parts[0] for file in compiler.glob('*/**/*.[ch]')} - earlier):
        yield f'compiler/layers: the folder {folder} is missing'


def check_includes(layer: Layer, layers: dict[str, Layer]) -> Iterator[str]:
    for file in layer.files:
        for number, line in enumerate(file.read_text().splitlines(), 1):
            found = re.match(r'\s*#\s*include\s*[<"](.*?)[>"]', line)
            if not found:
                continue
            header, folder = found[1], found[1].split('/')[0]
            is_foreign = folder in layers and folder not in {'base', layer.name, *layer.uses}
            if is_foreign or '..' in header or RESERVED.get(header, layer.name) != layer.name:
                yield f'{file}:{number}: {layer.name} may not include {header}'


def check_manual(page: Path, layers: dict[str, Layer]) -> Iterator[str]:
    listed = {}
    for section in page.read_text().split('\n### ')[1:]:
        trust = re.match(r'Folders that (\w+)', section)
        for name, lines in re.findall(r'(?m)^\| `(\w+)` \| ([\d,]+) \|', section.split('\n## ')[0]):
            listed[name] = (trust[1] if trust else '', int(lines.replace(',', '')))
    for layer in layers.values():
        verb, lines = listed.pop(layer.name, ('?', 0))
        if not layer.trust.startswith(verb) or abs(lines - layer.lines()) > max(50, SIZE_TOLERANCE * lines):
            yield f'{page}: must say that {layer.name} {layer.trust}, and has about {layer.lines()} lines'
    for name in listed:
        yield f'{page}: there is no folder {name}'


def find_problems(source: Path) -> Iterator[str]:
    layers = read_layers(source / 'compiler')
    yield from check_declarations(source / 'compiler', layers)
    for layer in layers.values():
        yield from check_includes(layer, layers)
        if not any((source / 'tests' / 'unit' / layer.name).glob('test_*.c')):
            yield f'tests/unit/{layer.name} has no tests'
    yield from check_manual(source / 'docs' / 'architecture.md', layers)


if __name__ == '__main__':
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    sys.exit('\n'.join(find_problems(Path(sys.argv[1]))) or 0)
