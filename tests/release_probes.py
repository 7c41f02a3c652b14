"""How the interface is observed: the same way when a release is recorded, and when later code is tested."""

import contextlib
import dataclasses
import inspect
import io
import pickletools
import shlex
import tempfile
from functools import reduce
from pathlib import Path

import click
import mpmath
import networkx as nx

import symrel
from symrel import cli, examples, families

FOLDER = Path(__file__).parent / "release"
OPERATORS = ("__call__", "__getitem__", "__contains__", "__float__")


def find(name, instances):
    """What a dotted name stands for. A class in brackets is not exported, and is reached through a result."""
    head, *path = name.split(".")
    if head not in instances:
        return reduce(getattr, [head, *path], symrel)
    kind = type(instances[head]()) if head.startswith("(") else getattr(symrel, head)
    if not path:
        return kind
    return getattr(kind if hasattr(kind, path[0]) else instances[head](), path[0])


def parameters(function):
    return [
        [each.name, each.kind.name, None if each.default is each.empty else repr(each.default)]
        for each in inspect.signature(function).parameters.values()
    ]


def members(kind):
    """Its public methods, properties and fields, with those that it inherits from symrel's classes."""
    ours = [base for base in kind.__mro__ if base.__module__.startswith("symrel")]
    names = [name for base in ours for name in vars(base)]
    if dataclasses.is_dataclass(kind):
        names += [field.name for field in dataclasses.fields(kind)]
    return [name for name in dict.fromkeys(names) if name[0] != "_" or name in OPERATORS]


def signatures(instances, constructors):
    """The parameters of every public function, method and constructor; None for any other public name."""
    names = [*symrel.__all__, *(f"plot.{name}" for name in symrel.plot.__all__)]
    for module in (examples, families):
        own = [k for k, v in vars(module).items() if getattr(v, "__module__", "") == module.__name__]
        names += [f"{module.__name__.removeprefix('symrel.')}.{name}" for name in own if name[0] != "_"]
    for name in dict.fromkeys([*names, *instances]):
        if inspect.isclass(kind := find(name, instances)):
            known = [each for each in members(kind) if name in instances or hasattr(kind, each)]
            names += [f"{name}.{member}" for member in known]
    found = {name: find(name, instances) for name in names}
    return {
        name: parameters(each) if name in constructors or inspect.isfunction(each) else None
        for name, each in found.items()
    }


def options(name):
    command = cli.symrel.get_command(click.Context(cli.symrel), name)
    return [each for each in command.params if isinstance(each, click.Option)]


def flags(name):
    """How many words each flag of a command takes."""
    return {flag: 0 if o.is_flag else o.nargs for o in options(name) for flag in o.opts + o.secondary_opts}


def choices(name):
    """The words that a flag takes, for those flags of a command that have a list of them."""
    listed = [each for each in options(name) if isinstance(each.type, click.Choice)]
    return {flag: list(each.type.choices) for each in listed for flag in each.opts}


@contextlib.contextmanager
def among(files):
    """Work in a folder that holds these files, so that no path of this machine gets into a result."""
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        for name, text in files.items():
            Path(name).write_text(text, encoding="utf-8")
        yield


def run(line, files):
    """The exit status and the piped output of a command line."""
    out = io.TextIOWrapper(io.BytesIO(), encoding="utf-8", newline="")
    with among(files), contextlib.redirect_stdout(out):
        status = cli.main(shlex.split(line))
    out.flush()
    return [status, out.buffer.getvalue().decode()]


def plain(value):
    """A value in JSON's types, the same in every process."""
    if isinstance(value, nx.Graph):
        return [plain(set(value)), sorted(str(sorted(map(str, edge))) for edge in value.edges())]
    if isinstance(value, dict):
        return {str(key): plain(entry) for key, entry in value.items()}
    if isinstance(value, set | frozenset):
        return sorted(map(plain, value), key=str)
    if isinstance(value, list | tuple):
        return [plain(entry) for entry in value]
    if isinstance(value, mpmath.mpf | mpmath.mpc):
        return mpmath.nstr(value, 15)
    return value if value is None or isinstance(value, bool) else str(value)


def named_in(pickled):
    """The classes and functions that a pickle names, read from its opcodes, so that nothing is imported."""
    names, pushed, memo = set(), [], []
    for opcode, argument, _ in pickletools.genops(pickled):
        if opcode.name == "MEMOIZE":
            memo.append(pushed[-1])
        elif opcode.name in ("BINGET", "LONG_BINGET"):
            pushed.append(memo[argument])
        elif opcode.name not in ("PROTO", "FRAME"):
            if opcode.name == "STACK_GLOBAL":
                names.add(".".join(pushed[-2:]))
            pushed.append(argument)
    return names
