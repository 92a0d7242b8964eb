"""Who may reach the workbench: this machine's user, through the address that the server printed."""

import secrets

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

UPLOAD_BYTES = 500_000_000
_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; "
    "connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cache-Control": "no-store",
}


class Guard:
    """Refuses a request with a wrong host, origin, token or size, and adds the security headers to every answer.

    The token is the first part of every path, and not a cookie, which a browser would also send to other ports.
    A page elsewhere cannot know it, so it guards every form as well.
    """

    def __init__(self, app: ASGIApp, token: str, port: int, upload_bytes: int = UPLOAD_BYTES) -> None:
        self._app, self._token, self._upload_bytes = app, token.encode(), upload_bytes
        self._hosts = {f"{name}:{port}" for name in ("127.0.0.1", "localhost")}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_guarded(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        refusal = self._refusal(scope)
        app = PlainTextResponse(refusal[1], refusal[0]) if refusal else self._app
        await app(scope, receive, send_guarded)

    def _refusal(self, scope: Scope) -> tuple[int, str] | None:
        headers = Headers(scope=scope)
        host = headers.get("host", "")
        if host not in self._hosts:
            return 403, "The workbench answers only at the address that `pilchard serve` printed."
        if not secrets.compare_digest(scope["path"].lstrip("/").partition("/")[0].encode(), self._token):
            return 403, "This address lacks the right token. Use the one that `pilchard serve` printed."
        is_foreign = headers.get("origin", f"http://{host}") != f"http://{host}"
        writes = scope["method"] not in ("GET", "HEAD")
        if is_foreign or (
            writes and headers.get("sec-fetch-site", "same-origin") not in ("same-origin", "none")
        ):
            return 403, "The workbench takes no request from another site."
        length = headers.get("content-length", "")
        if writes and (not length.isdecimal() or "transfer-encoding" in headers):
            return 411, "A request must state its length."
        if writes and int(length) > self._upload_bytes:
            return (
                413,
                f"An upload is limited to {self._upload_bytes / 1e6:,g} MB. Use `pilchard load` for larger files.",
            )
        return None
