"""What the queue of jobs and the places where they run have in common."""

import hashlib
import hmac
import pickle
import threading
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any, Protocol

import estimation
from estimation.notes import DarkfigureError
from estimation.plans import Plan

CRASHED = (
    "The computation stopped unexpectedly. Run it again; if it stops again, use fewer replicates or a simpler model."
)


@dataclass
class Run:
    """A job that is waiting, running or has failed."""

    dataset: str
    asker: str | None = None
    job: str = ""
    scenario: str = ""
    """With the job's name, enough for a page to take the run up again."""
    progress: float | None = None
    error: str = ""
    cancelled: threading.Event = field(default_factory=threading.Event)


class Executor(Protocol):
    def compute(self, plan: Plan[Any], run: Run) -> Any:
        """The plan's result, or None if the run is cancelled first. Keeps the run's progress up to date."""


def message_of(error: Exception) -> str:
    if isinstance(error, OSError):
        return "The computation could not be started. Check the server's memory and disk space, and run it again."
    return str(error) if isinstance(error, DarkfigureError) else CRASHED


def seal(value: object, key: bytes) -> bytes:
    payload = pickle.dumps(value)
    return hmac.digest(key, payload, "sha256") + payload


def unseal(sealed: object, key: bytes) -> Any:
    """None unless it was sealed with this key: unpickling what someone else wrote would run their code."""
    if isinstance(sealed, bytes) and hmac.compare_digest(sealed[:32], hmac.digest(key, sealed[32:], "sha256")):
        return pickle.loads(sealed[32:])
    return None


@cache
def code_version() -> str:
    """Changes with the statistics' source, whatever line ends a checkout has."""
    sources = sorted(Path(estimation.__file__).parent.rglob("*.py"), key=Path.as_posix)
    return hashlib.sha256("".join(path.read_text(encoding="utf-8") for path in sources).encode()).hexdigest()[:12]
