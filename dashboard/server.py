"""The Flask server under the app. It has no sign-in, so it answers on loopback only."""

from collections.abc import Callable
from pathlib import Path
from urllib.parse import urlsplit

from flask import Flask, Response, request

from dashboard.desk import Desk
from dashboard.jobs import Jobs
from dashboard.workspace import Workspace

LOOPBACK = ("127.0.0.1", "localhost", "::1")


def create_server(folder: Path, script_hashes: Callable[[], list[str]]) -> Flask:
    server = Flask(__name__, static_folder=None)
    workspace = Workspace(folder)
    server.extensions["darkfigure"] = Desk(workspace, Jobs(folder / "cache", workspace.secret))

    @server.before_request
    def refuse_other_sites() -> Response | None:
        """Another site open in the same browser must not reach the data, by its own name or by a form."""
        origin = request.headers.get("Origin")
        if urlsplit(f"//{request.host}").hostname not in LOOPBACK or (
            origin and urlsplit(origin).netloc != request.host
        ):
            return Response("darkfigure answers only its own pages, on this computer.", 403, mimetype="text/plain")
        return None

    @server.after_request
    def protect(response: Response) -> Response:
        response.headers["Content-Security-Policy"] = (
            f"default-src 'self'; script-src 'self' {' '.join(script_hashes())}; style-src 'self' 'unsafe-inline'; "
            "img-src 'self' data: blob:; frame-ancestors 'none'; base-uri 'none'; form-action 'self'"
        )
        response.headers["X-Content-Type-Options"] = "nosniff"
        response.headers["Referrer-Policy"] = "same-origin"
        return response

    server.add_url_rule("/healthz", "healthz", lambda: "ok")
    return server
