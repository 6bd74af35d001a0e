"""The tab Schedule: the lots by line and period, to move by pointer or by keyboard, and what that breaks."""

import json
from typing import Any

from nicegui import ui

from lotsizing.board.views.base import View, box, button, choice, named
from lotsizing.board.views.lot_edits import LotEdits
from lotsizing.board.views.lot_panel import LotPanel, ask_for_lot, period_titles
from lotsizing.board.views.rows import Cell, Gantt, Rows
from lotsizing.board.views.texts import Texts, listed, place_of
from lotsizing.reporting.attention import Entry, Finding, findings
from lotsizing.reporting.charts.colours import MOST_COLOURS, colour, groups_of
from models.lots import Lot
from models.problems.capacitated import CapacitatedProblem
from models.problems.plan import line_names
from models.wording import counted

ZOOMS = {1: "1×", 2: "2×", 4: "4×"}
WAYS = {"ArrowLeft": -1, "ArrowRight": 1, "ArrowUp": -1, "ArrowDown": 1}


class ScheduleView(View):
    classes = "beside"

    def build(self) -> None:
        problem = self.work.scenario.problem
        if not isinstance(problem, CapacitatedProblem):
            self._picture = box("main scrolling")
            return
        self._edits, self._page_number = LotEdits(self.page), 0
        self._rows: Rows = Rows(self._edits.edited, self.work.time_unit)
        with box("main stacked"):
            self._build_options(problem)
            self._gantt = Gantt().props("editable")
            self._gantt.on("pick", self._pick).on("drop", self._drop).on("press", self._press)
            _legend(problem)
        with box("side right"):
            self._panel = LotPanel(self._edits, lambda: self._gantt.run_method("focus"))
            with box("findings scrolling"):
                self._kept_out, self._findings = Texts(), Texts()
            self._kept_out.on("choose", lambda event: self._edits.allow(tuple(json.loads(event.args))))
            self._findings.on("choose", lambda event: self._go_to(place_of(event.args)))

    def _build_options(self, problem: CapacitatedProblem) -> None:
        with box("group options"):
            self._by_line = ui.toggle(
                {False: "By period", True: "By line"}, value=False, on_change=self._draw
            )
            self._zoom = named(ui.toggle(ZOOMS, value=1, on_change=self._draw), "Zoom")
            for toggle in (self._by_line, self._zoom):
                toggle.props("dense no-caps unelevated")
            self._by_line.visible = len(problem.lines) > 1
            self._pages = choice("Periods", {}, on_change=self._turn_page)
            items = dict(enumerate(problem.items))
            self._find = choice("Find an item", items, with_input=True, on_change=self._find_item)
            frozen = {0: "nothing"} | {t + 1: title for t, title in period_titles(problem).items()}
            self._frozen = choice("Freeze up to", frozen, 0, on_change=self._freeze)
            button("Add a lot", lambda: ask_for_lot(self._edits), "add")
            self._unpin = button("", self._edits.unpin_all, "push_pin")

    def update(self) -> None:
        scenario = self.work.scenario
        if not isinstance(scenario.problem, CapacitatedProblem):
            with self._picture.clear():
                ui.label(f"The lots of a {scenario.problem.kind} problem cannot be moved here.").classes(
                    "quiet"
                )
                if scenario.plan is not None:
                    ui.plotly(scenario.plan.plot())
            return
        edits, before = self._edits, self._rows
        self._rows = Rows(edited := edits.edited, self.work.time_unit)
        if edits.selected is not None and edits.made is not edited:
            old = set(before.edited.numbered_lots)
            new = [row for row, lot in enumerate(edited.numbered_lots) if lot not in old]
            # An undo selects the lot that it has put back.
            edits.selected = new[0] if len(new) == 1 else self._nearest(before.steps[edits.selected].lot)
        pins = sum(map(edited.is_pinned, edited.numbered_lots)) + len(edited.kept_out)
        self._unpin.text, self._unpin.visible = f"Unpin all ({pins:,})", pins > 0
        self._frozen.value = edited.frozen
        self._show_period(None if edits.lot is None else edits.lot.period)
        self._draw()
        self._panel.draw(self._rows)
        self._draw_findings()
        self._draw_kept_out()

    def _draw(self) -> None:
        lot, shown = self._edits.lot, {"byLine": self._by_line.value, "zoom": self._zoom.value}
        marks = {"selected": self._edits.selected, "item": lot and lot.item}
        self._gantt.draw(self._rows, self._cells, edition=self._rows.edition, **shown, **marks)

    def _draw_findings(self) -> None:
        edited, lines = self.work.scenario.edited, line_names(self._rows.problem)
        if edited is None:
            self._findings.draw(())
            return
        verdict, entries = edited.verdict, []
        for text in verdict.violations:
            t, item, line = verdict.places.get(text, (None, None, None))
            entries.append(Entry(text, t, item, lines.index(line) if line in lines else None))
        title = f"Breaks {counted(len(entries), 'rule')}" if entries else "It keeps every rule."
        rules = listed(Finding(title, entries), "broken" if entries else "calm", has_links=True)
        self._findings.draw([rules, *(listed(own, has_links=True) for own in findings(edited.as_it_stands))])

    def _draw_kept_out(self) -> None:
        edits, title = self._edits, ("div", "title", "Kept out of a solve. Click to allow again")
        places = [
            ("button", "entry", edits.place_in_words(own), json.dumps(own)) for own in edits.edited.kept_out
        ]
        self._kept_out.draw([("div", "finding plain kept-out", [title, *places])] * bool(places))

    @property
    def _cells(self) -> list[Cell]:
        return self._rows.cells(self._rows.pages[self._page_number], self._by_line.value)

    def _show_period(self, period: int | None) -> bool:
        """Returns whether that turned the page."""
        pages, titles, before = self._rows.pages, period_titles(self._rows.problem), self._page_number
        holding = (k for k, own in enumerate(pages) if period in own)
        self._page_number = next(holding, min(before, len(pages) - 1))
        options = {k: f"{titles[own[0]]} to {titles[own[-1]]}" for k, own in enumerate(pages)}
        if (options, self._page_number) != (self._pages.options, self._pages.value):
            self._pages.set_options(options, value=self._page_number)
        self._pages.visible = len(pages) > 1
        return before != self._page_number

    def _turn_page(self) -> None:
        if self._pages.value not in (None, self._page_number):
            self._page_number = self._pages.value
            self._draw()

    def _freeze(self) -> None:
        if self._frozen.value != self._edits.edited.frozen:
            self._edits.freeze(self._frozen.value)
            self._frozen.value = self._edits.edited.frozen

    def _select(self, row: int | None, cell: Cell | None = None) -> None:
        self._panel.take_typed()
        self._edits.selected = row
        lot = self._edits.lot
        if self._show_period(cell[1] if cell else lot and lot.period):
            self._draw()
        self._gantt.run_method("mark", row, lot and lot.item, cell)
        self._panel.draw(self._rows)

    def _nearest(self, like: Lot) -> int | None:
        """A lot of that item."""
        lots = self._rows.edited.numbered_lots
        return min(
            (row for row, lot in enumerate(lots) if lot.item == like.item),
            key=lambda row: (
                lots[row] != like,
                abs(lots[row].period - like.period),
                lots[row].line != like.line,
            ),
            default=None,
        )

    def _go_to(self, entry: Entry) -> None:
        period, line = entry.period or 0, entry.line or 0
        row = None if entry.item is None else self._nearest(Lot(period, entry.item, 0, line))
        self._select(row, (line, period) if row is None else None)
        self._gantt.run_method("focus")

    def _find_item(self) -> None:
        if (item := self._find.value) is not None:
            self._go_to(Entry("", 0, item))
            self._find.value = None
            if self._edits.selected is None:
                self.page.say(f"The plan has no lot of {self._rows.problem.items[item]}.")

    def _row_meant(self, sent: dict[str, Any]) -> int | None:
        """The plan may have changed since the browser drew it."""
        return int(sent["lot"]) if sent["edition"] == self._rows.edition else None

    def _pick(self, event: Any) -> None:
        self.page.draw()
        if (row := self._row_meant(event.args)) is not None:
            self._select(row)

    def _drop(self, event: Any) -> None:
        self.page.draw()
        if (row := self._row_meant(event.args)) is None:
            self.page.say("The plan changed while you dragged. Try again.", True)
            return
        self._edits.selected, (line, period, place) = (
            row,
            (event.args[own] for own in ("line", "period", "place")),
        )
        if row not in (lots := self._rows.lots_in[line, period]):
            self._edits.move(line, period, place)
        elif place != lots.index(row):
            self._edits.reorder(place)

    def _press(self, event: Any) -> None:
        self.page.draw()
        key, edits = event.args["key"], self._edits
        if key.lower() == "n":
            ask_for_lot(edits)
        elif key == "Escape":
            self._select(None)
        elif (lot := edits.lot) is None:
            self._select(next((row for cell in self._cells for row in self._rows.lots_in[cell]), None))
        elif key in WAYS and (event.args.get("shift") or event.args.get("command")):
            self._nudge(lot, key, event.args.get("command"))
        elif key in (*WAYS, "Home", "End"):
            self._select(self._neighbour(lot, key))
        elif key == "Enter":
            self._panel.quantity.run_method("select")
        elif key.lower() == "f":
            edits.freeze(0 if edits.edited.frozen == lot.period + 1 else lot.period + 1)
        else:
            {"p": edits.toggle_pin, "s": edits.split}.get(key.lower(), edits.remove)()

    def _nudge(self, lot: Lot, key: str, to_line: bool) -> None:
        problem, way, lots = self._rows.problem, WAYS[key], self._rows.lots_in[lot.line, lot.period]
        if key in ("ArrowLeft", "ArrowRight"):
            if 0 <= (place := lots.index(self._edits.selected or 0) + way) < len(lots):
                self._edits.reorder(place)
        elif not to_line:
            if 0 <= lot.period + way < problem.n_periods:
                self._edits.move(lot.line, lot.period + way)
        elif able := [
            k for k, own in enumerate(problem.lines) if own.runs[lot.item] and (k - lot.line) * way > 0
        ]:
            self._edits.move(able[0 if way > 0 else -1], lot.period)
        else:
            self.page.say(f"No line {'below' if way > 0 else 'above'} makes {problem.items[lot.item]}.")

    def _neighbour(self, lot: Lot, key: str) -> int:
        """Left and right follow the line across periods. Up and down go to the next row that has lots."""
        rows, row = self._rows, self._edits.selected or 0
        if key in ("Home", "End"):
            return rows.lots_in[lot.line, lot.period][-(key == "End")]
        if key in ("ArrowLeft", "ArrowRight"):
            return min(max(row + WAYS[key], 0), len(rows.steps) - 1)
        cells = rows.cells(range(rows.problem.n_periods), self._by_line.value)[:: WAYS[key]]
        further = (rows.lots_in[cell] for cell in cells[cells.index((lot.line, lot.period)) + 1 :])
        return min(
            next(filter(None, further), [row]), key=lambda own: abs(rows.middle(own) - rows.middle(row))
        )


def _legend(problem: CapacitatedProblem) -> None:
    groups = groups_of(problem)
    with box("legend"):
        for k, name in enumerate(groups.names[:MOST_COLOURS] if groups.are_families else ()):
            ui.label(name).style(f"--swatch: {colour(k)}")
        ui.label("changeover").style("--swatch: var(--setup)")
        ui.label("pinned").classes("pin")
