"""For a WSGI server other than the built-in one. It is set by the environment, and wants one process with threads."""

from dashboard.hosting.settings import Settings
from dashboard.web.app import create_app

__all__ = ["application"]

application = create_app(Settings.read()).server
