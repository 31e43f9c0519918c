"""darkfigure serve"""

import argparse
import logging
import signal
import sys
import threading
import webbrowser
from pathlib import Path
from typing import Any

from estimation.limits import Limits
from estimation.notes import InputError


def add(commands: Any) -> None:
    parser = commands.add_parser("serve", help="start the dashboard (the default)")
    parser.add_argument("--host", default="127.0.0.1", help="a loopback address")
    parser.add_argument("--port", type=int, default=8050)
    parser.add_argument("--workspace", type=Path, metavar="DIR", help="where data and scenarios are kept")
    parser.add_argument("--no-browser", action="store_true")
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    import platformdirs
    import waitress

    from dashboard.app import create_app
    from dashboard.server import LOOPBACK

    if args.host not in LOOPBACK:
        raise InputError(
            f"darkfigure has no sign-in, so it will not serve records on {args.host}. Use --host 127.0.0.1."
        )
    if not 0 < args.port < 65536:
        raise InputError(f"There is no port {args.port}. Choose one from 1024 to 65535.")
    workspace = args.workspace or platformdirs.user_data_path("darkfigure", appauthor=False)
    app = create_app(workspace)
    largest = 2 * Limits.current().megabytes * 10**6
    try:
        server = waitress.create_server(
            app.server, host=args.host, port=args.port, threads=8, max_request_body_size=largest
        )
    except OSError as error:
        raise InputError(f"Port {args.port} cannot be used: {error.strerror}. Choose another with --port.") from None
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    url = f"http://{'[::1]' if args.host == '::1' else args.host}:{args.port}/"
    print(f"darkfigure is at {url} and keeps its data in {workspace}. Press Ctrl+C to stop.", flush=True)
    if not args.no_browser:
        threading.Thread(target=webbrowser.open, args=(url,), daemon=True).start()
    if threading.current_thread() is threading.main_thread():
        signal.signal(signal.SIGTERM, lambda *_: sys.exit())
    server.run()
    return 0
