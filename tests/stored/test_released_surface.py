"""A program written against a release keeps working. `surface-VERSION.json` has what each offered.

Run this file with a release on the path to print its surface.
"""

import inspect
import json
import re
from importlib import import_module
from pathlib import Path

import pytest
import typer.main

import tropcheck
from tropcheck import cli

SURFACES = sorted(Path(__file__).parent.glob("surface-*.json"))
OPERATORS = re.compile(r"__(and|le|lt|ge|gt|eq|contains|add|mul|truediv)__")


def listed_names():
    page = Path(tropcheck.__file__).parents[1] / "docs/library.md"
    section = page.read_text("utf-8").partition("## The public surface")[2]
    for module, names in re.findall(r"^\| `([\w.]+)` \| (.*) \|$", section, re.M):
        yield from (f"{module}:{name}" for name in re.findall(r"`(\w+)`", names))


def find(path):
    module, _, names = path.partition(":")
    value = import_module(module)
    for name in names.split("."):
        value = getattr(value, name)
    return value


def with_members(path):
    yield path
    if inspect.isclass(value := find(path)):
        ours = [each for each in value.__mro__ if each.__module__.startswith("tropcheck")]
        names = dict.fromkeys(name for each in ours for name in vars(each))
        own = (name for name in names if name[0] != "_" or OPERATORS.fullmatch(name))
        yield from (f"{path}.{name}" for name in own)


def parameters(value):
    """As they are written, without annotations, and with `*` before each keyword-only name."""
    if not (inspect.isfunction(value) or inspect.ismethod(value) or inspect.isclass(value)):
        return []
    if inspect.isclass(value) and issubclass(value, Exception) and "__init__" not in vars(value):
        return []
    marks = {"KEYWORD_ONLY": "*:", "VAR_POSITIONAL": "*", "VAR_KEYWORD": "**"}
    return [
        marks.get(p.kind.name, "") + p.name + ("" if p.default is p.empty else f"={p.default!r}")
        for p in inspect.signature(value).parameters.values()
    ]


def flags(command):
    group = typer.main.get_command(cli._application([command]))
    return [
        f"{word}{'' if getattr(option, 'is_flag', False) else ' VALUE'}"
        for option in group.commands[command].params
        for word in (*option.opts, *option.secondary_opts)
    ]


def surface():
    paths = (each for path in listed_names() for each in with_members(path))
    return {
        "library": {path: parameters(find(path)) for path in paths},
        "commands": {command: flags(command) for command in cli._COMMANDS},
    }


def released(part):
    return [item for file in SURFACES for item in json.loads(file.read_text())[part].items()]


def test_the_library_takes_every_released_call():
    assert len(released("library")) > 200
    for path, old in released("library"):
        new = parameters(find(path))
        positional = [p for p in old if not p.startswith("*")]
        for was, now in zip(positional, new[: len(positional)], strict=True):
            assert now == was or now.startswith(f"{was}="), path
        keywords = {p.removeprefix("*:") for p in new}
        assert {p.removeprefix("*:") for p in old[len(positional) :]} <= keywords, path
        added = [p for p in new[len(positional) :] if p not in old] if old else []
        assert all("=" in p or re.match(r"\*+\w", p) for p in added), path


@pytest.mark.parametrize(("command", "old"), released("commands"))
def test_a_command_has_every_released_flag(command, old):
    assert set(old) <= set(flags(command))


def test_every_public_name_has_a_docstring_of_its_own():
    def lacks(path):
        value = find(path)
        if not (inspect.isclass(value) or inspect.isroutine(value) or isinstance(value, property)):
            return False
        text = value.__doc__ or ""
        return not text or text.startswith(f"{path.rpartition(':')[2]}(")

    paths = [each for path in listed_names() for each in with_members(path) if "__" not in each]
    assert [path for path in paths if lacks(path)] == []


def test_the_package_shows_its_names_and_version():
    assert {"Polyhedron", "reach", "__version__"} <= set(dir(tropcheck))
    assert re.fullmatch(r"\d+\.\d+\.\d+", tropcheck.__version__)
    answer = tropcheck.Polyhedron.parse("0 < x", "x < 0").explain_empty()
    assert repr(answer) == "Answer(status='ok', empty=True, certificate=...)"


if __name__ == "__main__":
    parts = (
        f'"{part}": {{\n' + ",\n".join(f'"{k}": {json.dumps(v)}' for k, v in items.items()) + "\n}"
        for part, items in surface().items()
    )
    print("{" + ",\n".join(parts) + "}")
