"""The board as its own program, and a page of it in Chromium."""

import re
import signal
import subprocess
import sys
from contextlib import contextmanager

from playwright.sync_api import expect, sync_playwright

from tests.support.browser import CHROMIUM

PATIENCE = 150_000
"""In milliseconds. A first solve compiles."""


@contextmanager
def started(folder, *arguments, ending=signal.SIGINT):
    """Yields its address. Afterwards: it has printed no traceback."""
    command = [sys.executable, "-m", "lotsizing", "board", *map(str, arguments), "--no-browser"]
    with (folder / "log.txt").open("w+") as log:
        command += ["--folder", str(folder / "work")]
        with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=log, text=True, cwd=folder) as program:
            try:
                yield program.stdout.readline().strip()
            finally:
                program.send_signal(signal.SIGTERM if sys.platform == "win32" else ending)
        log.seek(0)
        assert "Traceback" not in (text := log.read()), text


@contextmanager
def browser_page():
    """Afterwards: no script has failed, come from a user's text, or asked for another host."""
    expect.set_options(timeout=PATIENCE)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=CHROMIUM, ignore_default_args=["--hide-scrollbars"]
        )
        page, faults, fetched = browser.new_page(viewport={"width": 1366, "height": 768}), [], []
        page.set_default_timeout(PATIENCE)
        page.on("pageerror", lambda error: faults.append(error))
        page.on("dialog", lambda dialog: faults.append(dialog.message))
        page.on("request", lambda request: fetched.append(request.url))
        yield Board(page)
        assert (faults, page.evaluate("window.hacked")) == ([], None)
        assert [url for url in fetched if not url.startswith(("http://127.0.0.1:", "blob:", "data:"))] == []
        browser.close()


class Board:
    def __init__(self, page):
        self.page, self.keys = page, page.keyboard
        self.status, self.fault = page.locator(".status"), page.locator(".fault")
        self.cost, self.proof = page.locator(".figures .cost"), page.locator(".proof")

    def visit(self, address):
        self.page.goto(address)
        self.page.wait_for_function("window.did_handshake")

    def press(self, name):
        self.page.get_by_role("button", name=re.compile(f"^{re.escape(name)}")).first.click()

    def tab(self, name):
        self.page.get_by_role("tab", name=name).click()

    def choose(self, field, option):
        field.click()
        self.page.get_by_role("option", name=option, exact=True).click()
        expect(self.page.locator(".q-menu")).to_have_count(0)

    def says(self, text):
        expect(self.status).to_contain_text(text)

    def drop(self, *paths):
        files = [[path.name, list(path.read_bytes())] for path in paths]
        script = """files => {
            const dataTransfer = new DataTransfer();
            for (const [name, bytes] of files) dataTransfer.items.add(new File([new Uint8Array(bytes)], name));
            document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
        }"""
        self.page.evaluate(script, files)

    def row(self, line, period):
        return self.page.locator(f'.gantt:visible [data-line="{line}"][data-period="{period}"]')

    def holds(self, line, period, *lots):
        script = "([row, lots]) => [...document.querySelectorAll(row)].map(own => own.title.split(' · ')[0]) == lots"
        row = f'.stacked .gantt [data-line="{line}"][data-period="{period}"] .lot'
        self.page.wait_for_function(script, arg=[row, ",".join(lots)])

    def type_into(self, grid, row, period, text):
        self.page.locator(".grid:visible").nth(grid).locator(f'[row-id="{row}"] [col-id="t{period}"]').click()
        self.keys.press("Enter")
        self.keys.press("Control+a")
        self.keys.type(text)
        self.keys.press("Enter")

    def download(self, title, folder):
        self.press("Download")
        with self.page.expect_download() as coming:
            self.page.get_by_text(title, exact=True).click()
        coming.value.save_as(path := folder / coming.value.suggested_filename)
        expect(self.page.locator(".q-menu")).to_have_count(0)
        return path
