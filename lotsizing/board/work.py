"""The work on one source: what was read, its scenarios, and their history. Each step is on disk before it shows."""

import os
from dataclasses import replace
from functools import cached_property
from itertools import count
from typing import Any

import lotsizing
from lotsizing.board.scenario import AS_READ, Scenario
from lotsizing.board.store import Folder
from lotsizing.editing import EditedPlan
from lotsizing.io.inspection import Inspection
from lotsizing.io.sheets.mapping_form import MappingForm
from models.errors import InputError, shorten

LONGEST_NAME = 60


class Work:
    """Without `found`, reading has stopped: `fault` says why, and there are no scenarios."""

    def __init__(self, folder: Folder) -> None:
        self.folder, self.scenarios = folder, list[Scenario]()
        self.found: Inspection | None = None
        self.fault, self._draft = "", None
        try:
            self.found = lotsizing.inspect(folder.source, **folder.index.options)
        except InputError as error:
            text = str(error).replace(str(folder.source), folder.index.title)
            self.fault, self._draft = text.replace(f"{folder.index.title}{os.sep}", ""), error.form
        else:
            self.scenarios = self._after(folder.index.done)

    @cached_property
    def form(self) -> MappingForm | None:
        """With the choices that the user has made so far."""
        if self.folder.index.form is not None:
            return MappingForm(**self.folder.index.form)
        return self._draft if self.found is None else self.found.form

    @property
    def is_blank(self) -> bool:
        """Reading has stopped, and the user has said nothing of the file."""
        return (
            self.found is None
            and self.folder.index.form is None
            and "mapping" not in self.folder.index.options
        )

    @property
    def time_unit(self) -> str:
        """As it follows a number."""
        assert self.found is not None
        unit = "hour" if getattr(self.found.problem, "has_shifts", False) else self.found.time_unit
        return {None: "", "hour": " h", "minute": " min", "second": " s"}.get(unit, f" {unit}s")

    @property
    def position(self) -> int:
        return min(self.folder.index.current, len(self.scenarios) - 1)

    @property
    def scenario(self) -> Scenario:
        return self.scenarios[self.position]

    def label(self, way: int) -> str | None:
        """Of the step that would be undone (-1) or redone (1)."""
        index = self.folder.index
        position = index.done - (way < 0)
        return index.labels[position] if 0 <= position < len(index.labels) else None

    def travel(self, way: int) -> str:
        """Undo or redo, and turn to the scenario that this changes."""
        if (label := self.label(way)) is None:
            return f"There is nothing to {'undo' if way < 0 else 'redo'}."
        done = self.folder.index.done + way
        scenarios = self._after(done)
        current = next((k for k, own in enumerate(scenarios) if own not in self.scenarios), self.position)
        self.folder.note(done=done, current=current)
        self.scenarios = scenarios
        return f"{'Undone' if way < 0 else 'Redone'}: {label}"

    def choose(self, position: int) -> None:
        self.folder.note(current=position)

    def put(self, label: str, scenario: Scenario) -> str:
        """In place of the current one."""
        k = self.position
        return self._step(label, [*self.scenarios[:k], scenario, *self.scenarios[k + 1 :]], k)

    def put_plan(self, label: str, edited: EditedPlan) -> str:
        return self.put(label, replace(self.scenario, held=edited))

    def change(self, label: str, field: str, cells: dict[tuple[Any, int], float | None]) -> str:
        """None puts a cell back. The problem as it was read stays as it is: a change to it begins a scenario."""
        changes = self.scenario.changes | {field: self.scenario.changes.get(field, {}) | cells}
        kept = {
            name: {key: own for key, own in part.items() if own is not None} for name, part in changes.items()
        }
        changed = self.scenario.with_changes(self.scenarios[0].problem, kept)
        return self.put(label, changed) if self.position else self._add(label, changed, self.free_name())

    def copy(self, name: str) -> str:
        return self._add(f"Kept a copy as {name.strip()}", self.scenario, self._checked(name))

    def rename(self, name: str) -> str:
        self._require_own()
        if name.strip() == self.scenario.name:
            return ""
        return self.put(f"Renamed {self.scenario.name}", replace(self.scenario, name=self._checked(name)))

    def delete(self) -> str:
        self._require_own()
        others = [own for own in self.scenarios if own is not self.scenario]
        return self._step(f"Deleted {self.scenario.name}", others, self.position - 1)

    def free_name(self) -> str:
        taken = {own.name for own in self.scenarios}
        return next(name for number in count(1) if (name := f"Scenario {number}") not in taken)

    def _require_own(self) -> None:
        if not self.position:
            raise InputError("The problem as it was read stays as it is. Keep a copy of it instead.")

    def _checked(self, name: str) -> str:
        if not 0 < len(name := name.strip()) <= LONGEST_NAME or name in {own.name for own in self.scenarios}:
            raise InputError(f"Give a new name of 1 to {LONGEST_NAME} letters, not {shorten(name)}.")
        return name

    def _add(self, label: str, scenario: Scenario, name: str) -> str:
        return self._step(label, [*self.scenarios, replace(scenario, name=name)], len(self.scenarios))

    def _step(self, label: str, scenarios: list[Scenario], current: int) -> str:
        self.folder.add_step(label, [own.stored for own in scenarios], current)
        self.scenarios = scenarios
        return label

    def _after(self, steps: int) -> list[Scenario]:
        """Those that are the same then as now are not made again."""
        assert self.found is not None
        base = self.found.problem
        states = self.folder.state_after(steps) or [Scenario(AS_READ, base).stored]
        return [
            next((own for own in self.scenarios if own.stored == state), None)
            or Scenario.restored(base, state)
            for state in states
        ]
