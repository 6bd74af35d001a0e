"""Starting the board, on loopback, and ending it without losing a solve."""

import os
import secrets
import socket
import sys
import webbrowser
from contextlib import suppress
from pathlib import Path
from typing import Any

import uvicorn
from fastapi import FastAPI
from nicegui import app, ui

from lotsizing.board.desk import Desk
from lotsizing.board.guard import Guard
from lotsizing.board.page import Page
from lotsizing.board.store import Store
from models.errors import InputError

LOOPBACK, TOKEN_BYTES = "127.0.0.1", 24
RECONNECT_SECONDS, CLOSING_SECONDS = 30, 2
"""A solve can keep the server from answering for some seconds, and the page must outlast that."""


def serve(
    path: Path | None, options: dict[str, Any], port: int, opens_browser: bool, folder: Path | None
) -> None:
    listener, token = _listen(port), secrets.token_hex(TOKEN_BYTES)
    desk, port = Desk(Store(folder)), listener.getsockname()[1]
    desk.begin(path, options)
    address = f"http://{LOOPBACK}:{port}/{token}/"

    def announce() -> None:
        print(address, flush=True)
        print(
            f"Open that address. Work is kept in {desk.store.folder}. Ctrl-C ends the board.", file=sys.stderr
        )
        if opens_browser:
            webbrowser.open(address)

    @ui.page("/", response_timeout=RECONNECT_SECONDS)
    def _page() -> None:
        Page(desk)

    app.on_startup(announce)
    app.on_shutdown(desk.close)
    app.on_exception(desk.report)
    outer = FastAPI(openapi_url=None)
    looks: dict[str, Any] = {
        "title": "lotsizing",
        "favicon": "🏭",
        "tailwind": False,
        "show_welcome_message": False,
    }
    ui.run_with(
        outer,
        mount_path=f"/{token}",
        reconnect_timeout=RECONNECT_SECONDS,
        gzip_middleware_factory=None,
        **looks,
    )
    quiet: dict[str, Any] = {"log_level": "warning", "access_log": False, "proxy_headers": False}
    config = uvicorn.Config(Guard(outer, token, port), timeout_graceful_shutdown=CLOSING_SECONDS, **quiet)
    with suppress(KeyboardInterrupt):
        uvicorn.Server(config).run([listener])


def _listen(port: int) -> socket.socket:
    try:
        return socket.create_server((LOOPBACK, port))
    except (OSError, OverflowError) as error:
        cause = (
            os.strerror(error.errno) if isinstance(error, OSError) and error.errno else "it is out of range"
        )
        raise InputError(f"--port: {port} cannot be used: {cause}. Give another, or leave it out.") from None
