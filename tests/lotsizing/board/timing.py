"""How fast the board follows an edit: `python -m tests.lotsizing.board.timing [ITEMS PERIODS LINES]`.

Without sizes, it takes the example plant, with its shifts and dated orders, over 13 weeks.
"""

import sys
import tempfile
from pathlib import Path
from unittest.mock import patch

import numpy as np

import lotsizing
from lotsizing.io.sheets import example_plant, template
from tests.lotsizing.board.running import browser_page, started

EDITS, WEEKS = 20, 13
STOPWATCH = """() => {
    let began;
    for (const name of ["pointerup", "keydown"]) addEventListener(name, () => (began = performance.now()), true);
    window.times = [];
    const painted = () => requestAnimationFrame(() => setTimeout(() => times.push(performance.now() - began)));
    new MutationObserver(painted).observe(document.querySelector(".gantt > div"), { childList: true });
}"""


def saved(folder, sizes):
    if sizes:
        items, periods, lines = sizes
        lotsizing.write(
            lotsizing.generators.drinks(items, periods, lines=lines), path := folder / "plant.json"
        )
        return path
    with patch.object(example_plant, "WEEKS", WEEKS):
        (path := folder / "plant.xlsx").write_bytes(template.template(plant=True))
    return path


def main(sizes):
    with (
        tempfile.TemporaryDirectory() as name,
        browser_page() as board,
        started(Path(name), saved(Path(name), sizes)) as address,
    ):
        page = board.page
        board.visit(address)
        board.press("Solve")
        board.says("Solved after")
        print(page.locator(".gist").text_content(), page.locator(".lot").count(), "lots are shown.")
        page.evaluate(STOPWATCH)

        def drag(k):
            board.row(0, k % 2).locator(".lot").first.drag_to(board.row(0, 1 - k % 2).locator(".track"))

        def key(k):
            board.keys.press("Shift+ArrowUp" if k % 2 else "Shift+ArrowDown")

        for title, edit in (
            ("drag", drag),
            ("key", key),
            ("undo", lambda _: board.keys.press("Control+z")),
        ):
            page.evaluate("times.length = 0")
            for k in range(EDITS):
                edit(k)
                page.wait_for_function(f"times.length > {k}")
            times = np.array(page.evaluate("times")) / 1000
            print(f"{title}: median {np.median(times):.2f} s, longest {times.max():.2f} s")


if __name__ == "__main__":
    main([int(own) for own in sys.argv[1:]])
