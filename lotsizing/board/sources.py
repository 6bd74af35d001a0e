"""What can be opened: a path, the files that were dropped on the page, or an example."""

import json
import tempfile
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from lotsizing.board.store import Source
from lotsizing.io.files import naming, read_bytes, read_text
from lotsizing.io.sheets.mapping import read_mapping
from lotsizing.io.sheets.sources.csv_files import CSV_SUFFIXES
from lotsizing.io.sheets.template import template
from models.errors import InputError
from models.wording import counted, listing

EXAMPLES = {"Filling line, 6 items": False, "Sauce plant, 60 items": True}
"""With whether it is the template's plant."""


def example(title: str) -> Source:
    return Source(title, {f"{title.partition(',')[0]}.xlsx": template(EXAMPLES[title])}, identity=title)


def at_path(path: Path) -> Source:
    with naming(path):
        if not path.is_dir():
            return Source(path.name, {path.name: read_bytes(path)})
        tables = (own for own in sorted(path.iterdir()) if _is_table(own.name) and own.is_file())
        if not (files := {own.name: read_bytes(own) for own in tables}):
            raise InputError("has no CSV files. Name a workbook, or the folder of a problem's tables.")
    return Source(path.resolve().name, files, is_folder=True)


def dropped(files: Mapping[str, bytes]) -> tuple[Source | None, dict[str, Any] | None]:
    """The problem's files, and the mapping among them. Either may be missing."""
    mappings = [name for name in files if name.lower().endswith(".toml")]
    others = {name: content for name, content in files.items() if name not in mappings}
    are_tables = all(map(_is_table, others))
    if len(mappings) > 1 or (len(others) > 1 and not are_tables):
        raise InputError(
            f"{listing(files)}: drop one workbook, or the CSV files of one problem, with at most one mapping."
        )
    mapping = _mapping_in(mappings[0], files[mappings[0]]) if mappings else None
    if len(others) > 1:
        return Source(counted(len(others), "CSV file"), others, is_folder=True), mapping
    return next((Source(name, others, is_folder=are_tables) for name in others), None), mapping


def mapping_at(path: Path) -> dict[str, Any]:
    read_mapping(path)
    return as_stored(tomllib.loads(read_text(path)))


def as_stored(mapping: dict[str, Any]) -> dict[str, Any]:
    """A date becomes its ISO text, which reads the same."""
    stored: dict[str, Any] = json.loads(json.dumps(mapping, default=str))
    return stored


def _mapping_in(name: str, content: bytes) -> dict[str, Any]:
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "mapping.toml")).write_bytes(content)
        try:
            return mapping_at(path)
        except InputError as error:
            raise InputError(str(error).replace(str(path), name)) from None


def _is_table(name: str) -> bool:
    return Path(name).suffix.lower() in CSV_SUFFIXES and not Path(name).name.startswith(".")
