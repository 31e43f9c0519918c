"""A queue of jobs, each computed once in a process of its own, whoever asks and however often."""

import hashlib
import hmac
import multiprocessing
import os
import pickle
import shutil
import sqlite3
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

import diskcache

import estimation
from dashboard.scenario import REGISTER_FIELDS
from estimation.notes import DarkfigureError
from estimation.plans import Plan

if TYPE_CHECKING:
    from dashboard.analysis import Analysis

CACHE_BYTES = 500 * 10**6
# Forking a threaded server can hang the child. A fork server is safe and quick; Windows can only spawn.
START_METHOD = "forkserver" if sys.platform == "linux" else "spawn"
CRASHED = (
    "The computation stopped unexpectedly. Run it again; if it stops again, use fewer replicates or a simpler model."
)
_PROCESSES = threading.Lock()
"""Starting a process polls the others, which races with a thread that is joining one."""


@dataclass(frozen=True)
class Job:
    name: str
    title: str
    plan: Callable[["Analysis"], Plan[Any]]
    fields: tuple[str, ...]
    """The fields of the scenario, beyond the register's, on which the result depends."""

    def key(self, analysis: "Analysis") -> str:
        return f"{self.name}-{analysis.scenario.fingerprint(*REGISTER_FIELDS, *self.fields)}-{_code_version()}"


@dataclass
class Run:
    """A job that is waiting, running or has failed."""

    dataset: str
    progress: float | None = None
    error: str = ""
    cancelled: threading.Event = field(default_factory=threading.Event)


class Jobs:
    def __init__(self, folder: Path, secret: bytes, most: int = 2, start_method: str = START_METHOD) -> None:
        self._context: Any = multiprocessing.get_context(start_method)
        if start_method == "forkserver":
            self._context.set_forkserver_preload([__name__])
        self._folder, self._secret = folder, secret
        self._slots = threading.Semaphore(most)
        self._lock = threading.Lock()
        self.runs: dict[str, Run] = {}

    def result(self, job: Job, analysis: "Analysis") -> Any:
        signed = self._cache(lambda store: store.get(job.key(analysis)))
        if isinstance(signed, bytes) and hmac.compare_digest(signed[:32], self._signature(signed[32:])):
            return pickle.loads(signed[32:])
        return None

    def start(self, job: Job, analysis: "Analysis") -> None:
        if self.result(job, analysis) is not None:
            return
        key, plan, run = job.key(analysis), job.plan(analysis), Run(analysis.scenario.dataset)
        if key in self.runs and self.runs[key].error:
            self.cancel(key)
        if self.runs.setdefault(key, run) is not run:
            return
        if self.result(job, analysis) is not None:
            # The same job finished while this one was being planned.
            self.runs.pop(key, None)
        else:
            threading.Thread(target=self._supervise, args=(key, plan, run), daemon=True).start()

    def cancel(self, key: str) -> None:
        if run := self.runs.pop(key, None):
            run.cancelled.set()

    def forget(self, dataset: str) -> None:
        for key, run in list(self.runs.items()):
            if run.dataset == dataset:
                self.cancel(key)
        self._cache(lambda store: store.evict(dataset))

    def _supervise(self, key: str, plan: Plan[Any], run: Run) -> None:
        try:
            with self._slots:
                payload = None if run.cancelled.is_set() else _compute(self._context, plan, run)
            if payload and not run.cancelled.is_set():
                if not self._cache(lambda store: store.set(key, self._signature(payload) + payload, tag=run.dataset)):
                    raise DarkfigureError("The result could not be stored. Free some disk space and run it again.")
                self.runs.pop(key, None)
        except Exception as error:
            run.error = str(error) if isinstance(error, DarkfigureError) else CRASHED

    def _signature(self, payload: bytes) -> bytes:
        return hmac.digest(self._secret, payload, "sha256")

    def _cache(self, action: Callable[[diskcache.Cache], Any]) -> Any:
        """A cache that is damaged is thrown away: it holds only what can be computed again."""
        for _ in range(2):
            try:
                self._folder.mkdir(mode=0o700, exist_ok=True)
                with self._lock, diskcache.Cache(str(self._folder), size_limit=CACHE_BYTES) as store:
                    return action(store)
            except (OSError, sqlite3.DatabaseError):
                shutil.rmtree(self._folder, ignore_errors=True)
        return None


def _compute(context: Any, plan: Plan[Any], run: Run) -> bytes | None:
    receiver, sender = context.Pipe(duplex=False)
    process = context.Process(target=_work, args=(plan, sender), daemon=True)
    run.progress = 0
    with _PROCESSES:
        process.start()
    sender.close()
    try:
        while not run.cancelled.is_set():
            message = receiver.recv() if receiver.poll(0.1) else run.progress
            if isinstance(message, bytes):
                return message
            if isinstance(message, str):
                raise DarkfigureError(message)
            run.progress = message
        return None
    finally:
        with _PROCESSES:
            process.kill()
            process.join()
        receiver.close()


def _work(plan: Plan[Any], sender: Any) -> None:
    with suppress(AttributeError, OSError):
        os.nice(10)
    try:
        sender.send(pickle.dumps(plan.run(lambda done, total: sender.send(done / total))))
    except Exception as error:
        sender.send(str(error) if isinstance(error, DarkfigureError) else CRASHED)


@cache
def _code_version() -> str:
    sources = sorted(Path(estimation.__file__).parent.rglob("*.py"))
    return hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()[:12]
