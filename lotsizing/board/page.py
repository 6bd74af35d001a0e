"""One open page: its bars, its tabs, and keeping them in step with the desk."""

import json
from collections.abc import Callable
from importlib.resources import files
from typing import Any

from nicegui import events, run, ui

from lotsizing.board.desk import Desk, Message
from lotsizing.board.views.bars import DATA, SCHEDULE, FigureBar, ToolBar
from lotsizing.board.views.base import Action, View, box
from lotsizing.board.views.compare import CompareView
from lotsizing.board.views.grids import InputsView, StockView
from lotsizing.board.views.schedule import ScheduleView
from lotsizing.board.views.source import SourceView
from lotsizing.io.files import MAX_FILE_BYTES

POLL_SECONDS, MOST_FILES = 0.1, 100
VIEWS: dict[str, type[View]] = {
    DATA: SourceView,
    SCHEDULE: ScheduleView,
    "Stock": StockView,
    "What if": InputsView,
    "Compare": CompareView,
}
TOO_LARGE = (
    f"That is more than the limit of {MAX_FILE_BYTES // 10**6} MB or {MOST_FILES} files. Split the problem."
)


class Page:
    def __init__(self, desk: Desk) -> None:
        self.desk, self._drawn, self._work = desk, -1, desk.work
        ui.colors(primary="#24598f", negative="#b3261e")
        ui.add_css(_part("board.css"))
        self._upload = self._uploader()
        self._tools = ToolBar(self, list(VIEWS), self._first_tab())
        self._figures = FigureBar(desk)
        with box("fault").props("role=alert") as self._fault:
            self._fault_text = ui.label().classes("text").props("tabindex=0")
            ui.button(icon="close", on_click=lambda: self.say("")).props(
                "flat dense round aria-label=Dismiss"
            )
        with box("views"):
            self._views = {name: kind(self) for name, kind in VIEWS.items()}
        self._status = ui.label().classes("status").props("role=status")
        ui.add_body_html(
            f"<script>const UPLOAD = {json.dumps(self._upload.id)};\n{_part('page.js')}</script>"
        )
        ui.on("travel", lambda event: self.travel(event.args))
        ui.timer(POLL_SECONDS, self._poll)
        self.draw()

    def act(self, action: Action) -> bool:
        is_done = self.desk.attempt(action)
        self.draw()
        return is_done

    async def act_slowly(self, doing: str, action: Action) -> None:
        self.say(doing)
        await run.io_bound(self.desk.attempt, action)
        self.draw()

    def say(self, text: str, is_fault: bool = False) -> None:
        self.desk.say(Message(text, is_fault))
        self.draw()

    def travel(self, way: int) -> None:
        if (work := self.desk.work) is not None and work.found is not None:
            self.act(lambda: work.travel(-1 if way < 0 else 1))

    def picks_files(self, button: ui.button) -> ui.button:
        """A browser opens its file chooser only within the click itself."""
        return button.on("click", js_handler="() => uploader().pickFiles()")

    def draw(self) -> None:
        desk, (text, is_fault) = self.desk, self.desk.message
        self._drawn, tabs = desk.revision, self._tools.tabs
        if desk.work is not self._work:
            self._work, tabs.value = desk.work, self._first_tab()
        self._tools.draw()
        self._figures.draw()
        self._fault.visible, self._fault_text.text = is_fault, text * is_fault
        self._status.text = "" if is_fault else text
        for name, view in self._views.items():
            view.show(name == tabs.value)

    def _first_tab(self) -> str:
        work = self.desk.work
        return SCHEDULE if work and work.found and (work.scenario.held or self.desk.solving) else DATA

    def _poll(self) -> None:
        if self._drawn != self.desk.revision:
            self.draw()
        elif self.desk.solving is not None:
            self._figures.draw()

    def _uploader(self) -> ui.upload:
        async def take(event: events.MultiUploadEventArguments) -> None:
            contents = {file.name: await file.read() for file in event.files}
            upload.reset()
            await self.act_slowly("Reading …", lambda: self.desk.take(contents))

        def refuse(text: str) -> Callable[[], None]:
            def handle() -> None:
                upload.reset()
                self.say(text, True)

            return handle

        limits: dict[str, Any] = {"max_total_size": MAX_FILE_BYTES, "max_files": MOST_FILES}
        upload = ui.upload(multiple=True, auto_upload=True, on_multi_upload=take, **limits).classes("hidden")
        upload.on("failed", refuse("The upload failed. Close the file in other programs, and try again."), [])
        return upload.on_rejected(refuse(TOO_LARGE))


def _part(name: str) -> str:
    return files("lotsizing.board").joinpath(name).read_text("utf-8")
