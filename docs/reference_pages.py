"""Writes api.md and commands.md, from the docstrings and the commands' help. `make docs` runs this."""

import inspect
import re
from collections.abc import Iterable, Iterator
from functools import cached_property
from pathlib import Path
from typing import Any

import typer
from docstring_parser import DocstringStyle, parse

import experiments.run
import lotsizing
from lotsizing import cli
from lotsizing.checking.verdict import Verdict
from lotsizing.editing import EditedPlan
from lotsizing.io.inspection import Inspection
from lotsizing.methods.registry import METHODS, OPTION_HELP

FOLDER = Path(__file__).parent
GENERATED = "<!-- `make docs` writes this page from the code. -->"
PARTS = {
    "lotsizing": lotsizing,
    "lotsizing.generators": lotsizing.generators,
    "lotsizing.papers": lotsizing.papers,
}
PROBLEM_MEMBERS = ("replace", "to_dict")
MEMBERS = {
    "Plan": [
        name for name in dir(lotsizing.Plan) if name[0] != "_" and name not in ("entries", "numbered_lots")
    ],
    "Verdict": ["valid", "cost"],
    "EditedPlan": [
        *("verdict", "plan", "lots", "stock", "load", "kept_out"),
        *("move", "add", "resize", "split", "remove", "pin", "allow", "freeze"),
        *("solve", "taking", "under", "to_dict", "restored"),
    ],
    "Inspection": [name for name in vars(Inspection) if name[0] != "_"],
    "Instance": ["from_file", "make"],
    "Scope": ["files"],
}


def pages() -> dict[Path, str]:
    return {
        FOLDER / name: "\n\n".join(filter(None, blocks)) + "\n"
        for name, blocks in (("api.md", _api()), ("commands.md", _commands()))
    }


def _api() -> Iterator[str]:
    yield from ("# Python API", GENERATED)
    yield "Every public name, with every parameter. [Commands and API](reference.md) has what holds across them."
    for title, module in (PARTS | {"experiments": experiments}).items():
        yield f"## `{title}`"
        for name in sorted(module.__all__, key=lambda name: name[0].isupper()):
            if not inspect.ismodule(thing := getattr(module, name)):
                yield from _entry(name, thing)
    yield "## What `check`, `inspect` and `edit` return"
    for kind in (Verdict, Inspection, EditedPlan):
        yield from (f"### `{kind.__name__}`", _description(kind), *_members(kind))
    yield from ("## Options of methods", "They are further keywords of `solve` and `build_model`.")
    options = ((method.name, *option) for method in METHODS.values() for option in method.options.items())
    rows = (
        (f"`{method}`", f"`{name}`", f"`{value!r}`", OPTION_HELP[name]) for method, name, value in options
    )
    yield _table(("Method", "Option", "Default", "Meaning"), rows)


def _entry(name: str, thing: Any) -> Iterator[str]:
    """Users make no `Plan` and no error themselves, so those show no call."""
    yield f"### `{name}`"
    is_called = not (inspect.isclass(thing) and issubclass(thing, BaseException | lotsizing.Plan))
    is_problem = name.endswith("Problem")
    if is_called:
        yield f"```text\n{name}({'**fields' if is_problem else _arguments(thing)})\n```"
    yield _description(thing)
    if is_problem:
        yield f"[Formats](formats.md#{thing.kind}-problems) has each field."
    elif is_called:
        yield _parameters(thing)
    if inspect.isclass(thing):
        yield from _members(thing)


def _members(kind: type) -> Iterator[str]:
    names = PROBLEM_MEMBERS if kind.__name__.endswith("Problem") else MEMBERS.get(kind.__name__, ())
    attributes = [own for own in _doc(kind).params if own.args[0] == "attribute"]
    rows = [(f"`{own.arg_name}`", own.description or "") for own in attributes]
    for name in names:
        member = inspect.getattr_static(kind, name)
        if isinstance(member, property | cached_property):
            rows.append((f"`{name}`", _description(member)))
        elif callable(member := getattr(kind, name)):
            meanings = (f"`{own}`: {meaning}" for own, meaning in _meanings(member).items())
            rows.append((f"`{name}({_arguments(member)})`", " ".join([_description(member), *meanings])))
    yield _table(("Member", "What it is"), rows)


def _doc(thing: Any) -> Any:
    if not (text := inspect.getdoc(thing)):
        raise ValueError(f"{getattr(thing, 'fget', thing)} has no docstring")
    return parse(text, DocstringStyle.GOOGLE)


def _description(thing: Any) -> str:
    return (_doc(thing).description or "").strip()


def _signature(thing: Any) -> list[inspect.Parameter]:
    return [own for own in inspect.signature(thing).parameters.values() if own.name != "self"]


def _arguments(thing: Any) -> str:
    bare = [own.replace(annotation=own.empty) for own in _signature(thing)]
    return re.sub(r"=<[^,]*>", "=…", str(inspect.Signature(bare))[1:-1])


def _meanings(thing: Any) -> dict[str, str]:
    told = {own.arg_name.lstrip("*"): own.description for own in _doc(thing).params if own.args[0] == "param"}
    if list(told) != (names := [own.name for own in _signature(thing)]):
        raise ValueError(f"the docstring of {thing.__name__} describes {list(told)}, and it takes {names}")
    return told


def _parameters(thing: Any) -> str:
    return _table(("Parameter", "Meaning"), ((f"`{name}`", text) for name, text in _meanings(thing).items()))


def _commands() -> Iterator[str]:
    yield from ("# Commands", GENERATED)
    yield "Every command, with every argument and option. [Commands and API](reference.md#commands) has the exit codes."
    group: Any = typer.main.get_command(cli.app)
    commands = {f"lotsizing {name}": command for name, command in group.commands.items()}
    for name, command in (
        commands | {"python -m experiments.run": typer.main.get_command(experiments.run.app)}
    ).items():
        yield from (f"## `{name}`", command.help)
        yield _table(("Argument or option", "Default", "Meaning"), map(_option, command.params))


def _option(option: Any) -> tuple[str, str, str]:
    if not option.help:
        raise ValueError(f"the option {option.name} has no help")
    name = option.opts[0] if option.opts[0].startswith("-") else option.metavar or option.name.upper()
    default = "required" if option.required else "" if option.default in (None, "") else f"`{option.default}`"
    return f"`{name}`", default, option.help


def _table(head: tuple[str, ...], rows: Iterable[tuple[str, ...]]) -> str:
    lines = [
        "| " + " | ".join(" ".join(cell.split()).replace("|", r"\|") for cell in row) + " |"
        for row in (head, *rows)
    ]
    return "\n".join([lines[0], "|---" * len(head) + "|", *lines[1:]]) if lines[1:] else ""


if __name__ == "__main__":
    for path, text in pages().items():
        path.write_text(text, "utf-8")
