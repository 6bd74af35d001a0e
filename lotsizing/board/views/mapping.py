"""Choosing from lists what each sheet, column and setting is. Each choice is stored as it is made."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

from nicegui import ui

from lotsizing.board.downloads import file_name
from lotsizing.board.views.base import FIELD, Host, box, button, choice, heading, named
from lotsizing.board.work import Work
from lotsizing.io.sheets import mapping_form as lists
from lotsizing.io.sheets.mapping_form import ColumnEntry, SettingEntry, SheetEntry

AUTOMATIC = "as found"
ADVICE = "Check what is marked: it is a guess, or still open. A column on skip is not used for planning."
ROWS = {"": AUTOMATIC, "from": "rows are 'from'", "to": "rows are 'to'", "both": "both ways"}


class MappingPanel:
    def __init__(self, page: Host, work: Work) -> None:
        assert work.form is not None
        self._page, self._work, self._form = page, work, work.form
        with box("group actions"):
            ui.button("Read with these choices", on_click=self._read).props("unelevated no-caps")
            save_button(page, work)
            ui.label(ADVICE).classes("quiet")
        heading("Settings")
        self._settings = box("settings")
        self._draw_settings()
        heading("Sheets")
        for sheet in sorted(self._form.sheets, key=lambda own: not own.is_open):
            is_open = sheet.is_open or (work.found is None and repr(sheet.title) in work.fault)
            panel = ui.expansion(sheet.title, caption=sheet.keys["holds"], value=is_open).props("dense")
            panel.classes("card sheet" + " open" * sheet.is_open).on_value_change(
                partial(self._draw, panel, sheet)
            )
            self._draw(panel, sheet)

    def _draw_settings(self) -> None:
        with self._settings.clear():
            for name, entry in self._form.settings.items():
                put = self._putting(partial(setattr, entry, "value"))
                if name in lists.SETTING_CHOICES:
                    field = _list(name, lists.SETTING_CHOICES[name], str(entry.value), put)
                else:
                    field = ui.input(name, value=str(entry.value), on_change=put).props(FIELD)
                field.classes("open" * entry.is_open)
                ui.label(self._form.about(name)).classes("quiet")
            others = [name for name in lists.SETTING_NAMES if name not in self._form.settings]
            choice(
                "Add a setting",
                others,
                with_input=True,
                on_change=lambda event: self._add_setting(event.value),
            )

    def _add_setting(self, name: str) -> None:
        self._form.settings[name] = SettingEntry(is_open=True)
        self._draw_settings()

    def _draw(self, panel: ui.expansion, sheet: SheetEntry, *_: Any) -> None:
        if not panel.value or panel.default_slot.children:
            return

        def put(key: str, kind: Callable[[Any], Any] = str) -> Callable[[Any], None]:
            return self._putting(lambda value: sheet.keys.update({key: value and kind(value)}))

        def hold(kind: str) -> None:
            """The columns of one kind of sheet mean nothing in another."""
            sheet.keys["holds"] = kind
            for column in sheet.columns:
                column.role = column.unit = ""
            sheet.roles = lists.roles_for(kind)
            self._draw(panel.clear(), sheet)

        keys = sheet.keys
        with panel:
            with box("group"):
                fields = {
                    "holds": choice("This sheet holds", _with(lists.KINDS, keys["holds"]), keys["holds"]),
                    "unit": _list("Unit of its numbers", lists.UNITS, keys.get("unit", ""), put("unit")),
                    "rows": choice("In a matrix", ROWS, keys.get("rows", ""), on_change=put("rows")),
                    "line": ui.input("Only for line", value=keys.get("line", ""), on_change=put("line")),
                    "header_row": ui.number("Headings in row", value=keys.get("header_row") or None, min=1),
                    "last_row": ui.number("Last row", value=keys.get("last_row") or None, min=1),
                }
                fields["holds"].on_value_change(self._putting(hold))
                for key, field in fields.items():
                    field.props(FIELD).classes("key" + " open" * (key in sheet.open_keys))
                    if key.endswith("_row"):
                        field.on_value_change(put(key, int))
            self._further_keys(sheet, set(fields))
            with box("mapped"):
                for column in sheet.columns:
                    self._column(sheet, column)

    def _further_keys(self, sheet: SheetEntry, shown: set[str]) -> None:
        def stand_for(text: str, value: str) -> None:
            sheet.keys["replace"][text] = value or None

        def switch(key: str, value: Any, is_on: bool) -> None:
            sheet.keys[key] = is_on and value

        with box("group"):
            for text, value in sheet.keys.get("replace", {}).items():
                field = ui.input(f"{text} stands for", value="" if value is None else str(value)).props(FIELD)
                field.classes("open" * (value is None)).on_value_change(
                    self._putting(partial(stand_for, text))
                )
            for key, value in sheet.keys.items():
                if key not in {*shown, "replace"} and value:
                    tick = ui.checkbox(_key_in_words(key, value), value=True).classes(
                        "open" * (key in sheet.open_keys)
                    )
                    tick.on_value_change(self._putting(partial(switch, key, value)))

    def _column(self, sheet: SheetEntry, column: ColumnEntry) -> None:
        ui.label(column.key).classes("title")
        ui.label(column.examples).classes("quiet")
        for part, title, options in (("role", "It is", sheet.roles), ("unit", "Unit", lists.UNITS)):
            put = self._putting(partial(setattr, column, part))
            field = _list(title, options, getattr(column, part), put)
            named(field, f"{title}: {column.key}").classes("open" * (column.is_open and part == "role"))

    def _putting(self, put: Callable[[Any], Any]) -> Callable[[Any], None]:
        def handle(event: Any) -> None:
            put("" if event.value in (None, AUTOMATIC) else event.value)
            self._work.folder.note(form=self._form.model_dump(mode="json"))

        return handle

    async def _read(self) -> None:
        await self._page.act_slowly("Reading …", lambda: self._page.desk.read_with(self._form.mapping()))


def save_button(page: Host, work: Work) -> None:
    def save() -> None:
        assert work.form is not None
        ui.download.content(work.form.text(), name := file_name(work, "mapping.toml", by_scenario=False))
        page.say(f"Downloaded {name}. Drop it in with the next export, or give it as --mapping.")

    button("Save the mapping", save, "download")


def _key_in_words(key: str, value: Any) -> str:
    def listed(own: Any) -> str:
        return ", ".join(map(str, own)) if isinstance(own, list) else str(own)

    if key == "skip_rows":
        return "Leave out rows with " + "; ".join(f"{name}: {listed(own)}" for name, own in value.items())
    if key == "fill_down":
        return f"An empty cell repeats the one above in {listed(value)}"
    return "The headings run down" if key == "transposed" else f"{key}: {listed(value)}"


def _with(options: Iterable[str], value: str) -> list[str]:
    return list(dict.fromkeys([*options, value]))


def _list(label: str, options: Iterable[str], value: str, put: Callable[[Any], None]) -> Any:
    """It also takes what is typed."""
    shown = value or AUTOMATIC
    return choice(
        label, _with([AUTOMATIC, *options], shown), shown, on_change=put, new_value_mode="add-unique"
    )
