"""The files that the page offers. They are made in a temporary folder, and the browser saves them."""

import re
import tempfile
from pathlib import Path
from typing import NamedTuple

import lotsizing
from lotsizing.board.work import Work
from models.errors import InputError


class Download(NamedTuple):
    title: str
    ending: str
    table: str | None = None


PLAN, REPORT = Download("The plan's workbook", "plan.xlsx"), Download("The report", "report.html")
RUN_LIST = Download("The run list", "run-list.xlsx", "run_list")
PROBLEM, PROBLEM_JSON = (
    Download("The problem", "problem.xlsx"),
    Download("The problem as JSON", "problem.json"),
)
DOWNLOADS = (PLAN, RUN_LIST, REPORT, PROBLEM, PROBLEM_JSON)


def file_name(work: Work, ending: str, by_scenario: bool = True) -> str:
    """Never that of the user's own file."""
    index = work.folder.index
    parts = [
        Path(index.file).stem or index.title,
        *([work.scenario.name] if by_scenario and work.position else []),
    ]
    return re.sub(r"[^\w.]+", "-", "-".join(parts)).strip("-.")[:100] + f"-{ending}"


def content_of(work: Work, download: Download) -> bytes:
    scenario = work.scenario
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, download.ending)
        try:
            if download in (PROBLEM, PROBLEM_JSON):
                lotsizing.write(scenario.problem, path)
            elif scenario.plan is not None:
                scenario.plan.write(path, download.table)
            elif scenario.held is None:
                raise InputError("There is no plan yet. Press Solve first.")
            else:
                raise InputError(
                    "This plan breaks rules, so it cannot be run. Mend them, undo, or press Solve."
                )
        except InputError as error:
            raise InputError(str(error).replace(str(path), download.title)) from None
        return path.read_bytes()
