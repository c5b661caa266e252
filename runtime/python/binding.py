# This part is the same in each binding. Values cross to C as rows of leaves, so no struct is described twice.
from __future__ import annotations

import collections.abc
import ctypes
import enum
import hashlib
import numbers
import os
import pathlib
import shlex
import subprocess
import sys
import tempfile
import typing


class controller(enum.Enum):
    AC = 0
    BC = 1


class Decision(typing.NamedTuple):
    """What a Simplex instance ran in its last step, and why."""
    controller: controller
    cause: str


class Failure(typing.NamedTuple):
    """What an untrusted callback raised, or what was wrong with its result."""
    tick: int
    callback: str
    error: Exception


class _Leaf(ctypes.Union):
    _fields_ = [('real', ctypes.c_double), ('whole', ctypes.c_int64)]


class _Port(typing.NamedTuple):
    name: str
    shape: typing.Any  # float, int, bool, an enum, a record, or (element, length)
    ghost: bool


class _Call(typing.NamedTuple):
    name: str
    kind: str  # 'untrusted', 'step' or 'trusted'
    reads: list[_Port]
    writes: list[_Port]


class _Layout(typing.NamedTuple):
    name: str
    stamp: str
    inputs: list[_Port]
    variables: list[_Port]
    from_plants: set[int]  # those variables that an extern component writes
    calls: list[_Call]
    records: dict[typing.Any, list[typing.Any]]  # the shapes of their fields


_Leaves = typing.Any
_Answer = ctypes.CFUNCTYPE(None, ctypes.c_int, ctypes.c_char_p, ctypes.POINTER(_Leaf), ctypes.POINTER(_Leaf),
                           ctypes.POINTER(ctypes.c_bool))


def _children(layout: _Layout, shape: typing.Any) -> list[typing.Any]:
    return [shape[0]] * shape[1] if isinstance(shape, tuple) else layout.records.get(shape, [])


def _size(layout: _Layout, shape: typing.Any) -> int:
    return sum(_size(layout, child) for child in _children(layout, shape)) or 1


def _unpack(layout: _Layout, shape: typing.Any, leaves: typing.Iterator[_Leaf]) -> typing.Any:
    children = [_unpack(layout, child, leaves) for child in _children(layout, shape)]
    if children:
        return children if isinstance(shape, tuple) else shape(*children)
    return next(leaves).real if shape is float else shape(next(leaves).whole)


def _scalar(shape: typing.Any, value: typing.Any, where: str) -> _Leaf:
    is_number = not isinstance(value, (bool, enum.Enum))
    if shape is float and is_number and isinstance(value, numbers.Real):
        return _Leaf(real=float(value))
    if shape is int and is_number and isinstance(value, numbers.Integral) and -2**63 <= int(value) < 2**63:
        return _Leaf(whole=int(value))
    if shape is bool and isinstance(value, bool):
        return _Leaf(whole=value)
    if issubclass(shape, enum.Enum):
        value = shape.__members__.get(value, value) if isinstance(value, str) else value
        if isinstance(value, shape):
            return _Leaf(whole=value.value)
    raise TypeError(f'{where} must be of type {"64-bit int" if shape is int else shape.__name__}, not {value!r}')


def _pack(layout: _Layout, shape: typing.Any, value: typing.Any, where: str) -> list[_Leaf]:
    children = _children(layout, shape)
    if hasattr(value, 'tolist'):  # NumPy's, and others like them
        value = value.tolist()
        value = value[0] if not children and isinstance(value, list) and len(value) == 1 else value
    if not children:
        return [_scalar(shape, value, where)]
    if isinstance(value, collections.abc.Mapping) and set(value) == set(getattr(shape, '_fields', [None])):
        value = [value[field] for field in shape._fields]
    if isinstance(value, (str, bytes)) or not isinstance(value, collections.abc.Sequence) \
            or len(value) != len(children):
        raise TypeError(f'{where} must have {len(children)} elements or fields, not be {value!r}')
    return [leaf for i, child in enumerate(children) for leaf in _pack(layout, child, value[i], f'{where}[{i}]')]


def _compile(command: list[str], library: pathlib.Path) -> None:
    """Several processes may start at once, so the library appears whole or not at all."""
    library.parent.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory(dir=library.parent) as scratch:
        draft = os.path.join(scratch, library.name)
        try:
            result = subprocess.run([*command, '-o', draft], capture_output=True, text=True, check=False)
        except OSError as error:
            raise RuntimeError(f'cannot run the C compiler {command[0]!r}; name one in CC') from error
        if result.returncode != 0:
            raise RuntimeError(f'{shlex.join(command)} failed:\n{result.stderr}')
        os.replace(draft, library)


def _load(layout: _Layout, ghosts: bool) -> ctypes.CDLL:
    folder = pathlib.Path(__file__).resolve().parent
    sources = [folder / f'{layout.name}.c', folder / f'{layout.name}_python.c', *sorted(folder.glob('cbsa/*.c'))]
    command = [*shlex.split(os.environ.get('CC') or 'cc'), '-O2', '-fPIC', '-shared', '-fvisibility=hidden',
               f'-I{folder}', *['-DCBSA_GHOSTS'] * ghosts, *map(str, sources), '-lm']
    key = hashlib.sha256(os.fsencode(shlex.join(command)))
    for path in (*sources, folder / f'{layout.name}.h', *sorted(folder.glob('cbsa/*.h'))):
        key.update(path.read_bytes())
    path = folder / '__pycache__' / f'{layout.name}-{key.hexdigest()[:24]}.so'
    with tempfile.TemporaryDirectory() as elsewhere:
        try:
            if not path.exists():
                _compile(command, path)
        except OSError:  # the folder is read-only
            path = pathlib.Path(elsewhere, path.name)
            _compile(command, path)
        library = ctypes.CDLL(str(path))
    for name in 'stamp', 'broken', 'instance', 'cause':
        getattr(library, f'cbsa_python_{name}').restype = ctypes.c_char_p
    library.cbsa_python_size.restype = ctypes.c_size_t
    library.cbsa_python_force.restype = ctypes.c_bool
    if library.cbsa_python_stamp().decode() != layout.stamp:
        raise RuntimeError(f'{layout.name}.py and its C come from different builds; run cbsa build again')
    return library


class _Loop:
    _layout: typing.ClassVar[_Layout]

    def __init__(self, callbacks: list[typing.Any], ghosts: bool) -> None:
        for call, callback in zip(self._layout.calls, callbacks):
            if not callable(callback):
                raise TypeError(f'{call.name} must be callable, not {callback!r}')
        self._callbacks = callbacks
        self._ghosts = ghosts
        self._c = _load(self._layout, ghosts)
        self._memory = (ctypes.c_longdouble * (self._c.cbsa_python_size() // ctypes.sizeof(ctypes.c_longdouble) + 1))()
        self._answerer = _Answer(self._answer)
        self._pending: BaseException | None = None
        self._answered = 0
        self._is_ticking = False
        self.failures: collections.deque[Failure] = collections.deque(maxlen=100)
        self.part = ''
        self.ticks = 0
        self.reset()

    def reset(self, start: typing.Mapping[str, typing.Any] | None = None) -> None:
        """Starts again. `start` replaces the initial values of some outputs of extern components."""
        if self._is_ticking:
            raise RuntimeError('a callback cannot reset its own loop')
        layout = self._layout
        places = {layout.variables[i].name: i for i in layout.from_plants}
        if unknown := set(start or {}) - set(places):
            raise TypeError(f'no extern component has the outputs {sorted(unknown)}')
        values = {places[name]: _pack(layout, layout.variables[places[name]].shape, value, name)
                  for name, value in (start or {}).items()}
        self._c.cbsa_python_init(self._memory, self._answerer)
        for place, leaves in values.items():
            self._c.cbsa_python_start(self._memory, place, (_Leaf * len(leaves))(*leaves))
        self.failures.clear()
        self.ticks = 0

    @property
    def decisions(self) -> dict[str, Decision]:
        """By the id of each Simplex instance."""
        found: dict[str, Decision] = {}
        while name := self._c.cbsa_python_instance(self._memory, len(found)):
            found[name.decode()] = Decision(controller(self._c.cbsa_python_controller(self._memory, len(found))),
                                            self._c.cbsa_python_cause(self._memory, len(found)).decode())
        return found

    def force_baseline(self, instance: str, forced: bool = True) -> bool:
        """Holds an instance at its baseline, or lets it go. False for one that only follows its leaders."""
        places = {name: place for place, name in enumerate(self.decisions)}
        return bool(self._c.cbsa_python_force(self._memory, places[instance], int(bool(forced))))

    def _read(self, place: int) -> typing.Any:
        variable = self._layout.variables[place]
        if variable.ghost and not self._ghosts:
            raise AttributeError(f'{variable.name} is a ghost; pass ghosts=True')
        leaves = (_Leaf * _size(self._layout, variable.shape))()
        self._c.cbsa_python_read(self._memory, place, leaves)
        return _unpack(self._layout, variable.shape, iter(leaves))

    def _row(self, ports: list[_Port], values: typing.Any, what: str) -> list[_Leaf]:
        needed = {port.name for port in ports if self._ghosts or not port.ghost}
        if not isinstance(values, collections.abc.Mapping) or not needed <= set(values) <= {p.name for p in ports}:
            raise TypeError(f'{what} must be a dict of {sorted(needed)}, not {values!r}')
        return [leaf for port in ports
                for leaf in (_pack(self._layout, port.shape, values[port.name], port.name) if port.name in needed
                             else [_Leaf()] * _size(self._layout, port.shape))]

    def _call(self, place: int, given: _Leaves, taken: _Leaves) -> None:
        call = self._layout.calls[place]
        leaves = (given[i] for i in range(sys.maxsize))
        arguments = {port.name: _unpack(self._layout, port.shape, leaves) for port in call.reads}
        result = self._callbacks[place](**{port.name: arguments[port.name] for port in call.reads
                                           if self._ghosts or not port.ghost})
        for i, leaf in enumerate(self._row(call.writes, result, f'the result of {call.name}')):
            taken[i] = leaf

    def _answer(self, place: int, part: bytes, given: _Leaves, taken: _Leaves, succeeded: typing.Any) -> None:
        """No exception can pass through C. The call fails, the tick goes on, and `_tick` raises what must be."""
        try:
            self.part = part.decode()
            if self._pending is None or self._layout.calls[place].kind != 'untrusted':
                self._call(place, given, taken)
                succeeded[0] = True
        except BaseException as error:
            call = self._layout.calls[place]
            if call.kind == 'untrusted' and isinstance(error, Exception):
                self.failures.append(Failure(self.ticks, call.name, error))
            elif self._pending is None or not isinstance(error, Exception):
                self._pending = error
        self._answered += 1

    def _tick(self, inputs: dict[str, typing.Any]) -> list[str]:
        if self._is_ticking:
            raise RuntimeError('a callback cannot tick its own loop')
        row = self._row(self._layout.inputs, {name: v for name, v in inputs.items() if v is not None}, 'the inputs')
        self._pending, self._answered = None, 0
        try:
            self._is_ticking = True
            calls = self._c.cbsa_python_tick(self._memory, (_Leaf * len(row))(*row))
        finally:
            self._is_ticking = False
        self.ticks += 1
        # ctypes swallows a Ctrl-C that comes just outside the `try` of an answer.
        if self._pending is not None or calls != self._answered:
            raise self._pending or KeyboardInterrupt()
        broken: list[str] = []
        while name := self._c.cbsa_python_broken(self._memory, len(broken)):
            broken.append(name.decode())
        return broken


class _View:
    def __init__(self, _loop: _Loop) -> None:
        self._loop = _loop


class Shield:
    """Puts the system between an agent and an environment that has Gymnasium's `reset` and `step`."""

    def __init__(self, env: typing.Any, system: typing.Any, propose: typing.Callable[[typing.Any], typing.Any],
                 act: typing.Callable[..., typing.Any], observe: typing.Callable[[typing.Any], typing.Any],
                 callbacks: dict[str, typing.Any]) -> None:
        self.env = env
        self._act, self._observe = act, observe
        self._proposal: typing.Any = None
        self._outcome: typing.Any = None
        open_calls = [call for call in system._layout.calls if call.name not in callbacks]
        if sorted(call.kind for call in open_calls) != ['step', 'untrusted']:
            raise TypeError('pass every callback but the untrusted call of the agent and the step of the environment; '
                            f'these are left: {[call.name for call in open_calls]}')
        own = {'untrusted': lambda **_: propose(self._proposal), 'step': self._step_environment}
        self.loop = system(**callbacks, **{call.name: own[call.kind] for call in open_calls})

    def _step_environment(self, **inputs: typing.Any) -> typing.Any:
        action = self._act(**inputs)
        self._outcome = (*self.env.step(action), action)
        return self._observe(self._outcome[0])

    def reset(self, **options: typing.Any) -> tuple[typing.Any, dict[str, typing.Any]]:
        observation, info = self.env.reset(**options)
        self.loop.reset(self._observe(observation))
        return observation, info

    def step(self, action: typing.Any, **inputs: typing.Any) -> tuple[typing.Any, typing.Any, bool, bool, typing.Any]:
        """Ticks until the environment has taken one step."""
        self._proposal, self._outcome = action, None
        first_tick = self.loop.ticks
        broken: list[str] = []
        while self._outcome is None:
            broken += self.loop.tick(**inputs)
        observation, reward, terminated, truncated, info, applied = self._outcome
        report = {'decisions': self.loop.decisions, 'action': applied, 'broken': broken,
                  'failures': [failure for failure in self.loop.failures if failure.tick >= first_tick]}
        return observation, reward, terminated, truncated, {**info, 'cbsa': report}


def _shield(env: typing.Any, *arguments: typing.Any) -> Shield:
    """Gymnasium's own wrappers take only its own classes. It is in use if it has been imported."""
    gymnasium = sys.modules.get('gymnasium')
    if gymnasium is None or not isinstance(env, gymnasium.Env):
        return Shield(env, *arguments)
    shielded: Shield = type('Shield', (Shield, gymnasium.Wrapper), {})(env, *arguments)
    gymnasium.Wrapper.__init__(shielded, env)
    return shielded
