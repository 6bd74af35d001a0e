"""Who is let in: a request under the token, for a loopback name, from the board's own page or from no page."""

from secrets import compare_digest
from typing import Any

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Receive, Scope, Send

from lotsizing.io.files import MAX_FILE_BYTES

HOST_NAMES = ("127.0.0.1", "localhost")
MOST_BYTES = MAX_FILE_BYTES + 1_000_000
"""An upload, and the form around it."""
FORBIDDEN = (403, "Open the whole address that `lotsizing board` printed. It changes at each start.")


class Guard:
    """The token is the first part of every path. A cookie would also be sent to other programs on this machine."""

    def __init__(self, app: ASGIApp, token: str, port: int) -> None:
        self.app, self._token = app, token.encode()
        self._hosts = {name + f":{port}" * (port != 80) for name in HOST_NAMES}
        sockets = " ".join(f"ws://{host}" for host in sorted(self._hosts))
        self._headers = {
            # NiceGUI's scripts stand in the page, and Vue compiles its templates.
            "Content-Security-Policy": "default-src 'self' 'unsafe-inline' 'unsafe-eval' data: blob:; "
            f"connect-src 'self' {sockets}; frame-ancestors 'none'; form-action 'none'; base-uri 'none'",
            "Referrer-Policy": "same-origin",
            "X-Content-Type-Options": "nosniff",
        }

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def with_headers(message: Any) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(self._headers)
            await send(message)

        if scope["type"] == "lifespan" or (refusal := self._refusal(scope)) is None:
            await self.app(scope, receive, with_headers)
        elif scope["type"] == "websocket":
            await send({"type": "websocket.close"})
        else:
            await PlainTextResponse(refusal[1], refusal[0])(scope, receive, with_headers)

    def _refusal(self, scope: Scope) -> tuple[int, str] | None:
        headers, given = Headers(scope=scope), scope["path"].removeprefix("/").partition("/")[0]
        host = headers.get("host", "").lower()
        if host not in self._hosts or not compare_digest(given.encode(errors="replace"), self._token):
            return FORBIDDEN
        is_framed = headers.get("sec-fetch-dest", "document") != "document"
        is_foreign = is_framed and headers.get("sec-fetch-site") in ("cross-site", "same-site")
        if is_foreign or headers.get("origin", f"http://{host}") != f"http://{host}":
            return FORBIDDEN
        length = headers.get("content-length", "0")
        if "transfer-encoding" in headers or not length.isdecimal():
            return 411, "An upload must state its length."
        if int(length) > MOST_BYTES:
            return 413, f"The upload is larger than the limit of {MAX_FILE_BYTES // 10**6} MB."
        return None
