"""The folder that holds what users would miss: data sets in Parquet, and a SQLite catalogue."""

import os
import secrets
import sqlite3
import uuid
from collections.abc import Iterator
from contextlib import closing, contextmanager
from datetime import UTC, datetime
from pathlib import Path
from typing import Any, NamedTuple

from dashboard.scenario import Scenario
from estimation.notes import DarkfigureError
from estimation.registers import Table

FORMAT = 1
SCHEMA = """
CREATE TABLE settings (name TEXT PRIMARY KEY, value BLOB NOT NULL);
CREATE TABLE datasets (id TEXT PRIMARY KEY, name TEXT NOT NULL, rows INTEGER NOT NULL, added TEXT NOT NULL);
CREATE TABLE scenarios (id TEXT PRIMARY KEY, dataset TEXT NOT NULL, document TEXT);
CREATE TABLE saved (id TEXT PRIMARY KEY, name TEXT NOT NULL, scenario_id TEXT NOT NULL, added TEXT NOT NULL,
                    note TEXT NOT NULL, removed INTEGER NOT NULL DEFAULT 0)
"""
DELETED = "The data behind this link has been deleted. Upload it again, or choose other data."


class Dataset(NamedTuple):
    id: str
    name: str
    rows: int
    added: str


class Saved(NamedTuple):
    id: str
    name: str
    scenario_id: str
    added: str
    note: str


class Workspace:
    """Every write is one transaction or one rename, so a crash leaves nothing half-written."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        with self._storing():
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            (folder / "catalogue.sqlite").touch(mode=0o600, exist_ok=True)
        with self._catalogue() as catalogue:
            catalogue.execute("BEGIN IMMEDIATE")
            (version,) = catalogue.execute("PRAGMA user_version").fetchone()
            if version > FORMAT:
                raise DarkfigureError(
                    "This workspace was made by a newer darkfigure. Upgrade, or choose another folder."
                )
            if not version:
                for statement in SCHEMA.split(";"):
                    catalogue.execute(statement)
                catalogue.execute("INSERT INTO settings VALUES ('secret', ?)", (secrets.token_bytes(32),))
                catalogue.execute(f"PRAGMA user_version = {FORMAT}")
            (self.secret,) = catalogue.execute("SELECT value FROM settings WHERE name = 'secret'").fetchone()
        (folder / "datasets").mkdir(mode=0o700, exist_ok=True)

    def add_dataset(self, table: Table, name: str) -> Dataset:
        table = table.pseudonymised(self.secret)
        dataset = Dataset(table.fingerprint(), name[:200], len(table.frame), _now())
        draft = self.folder / "datasets" / f"{uuid.uuid4().hex}.part"
        with self._storing():
            try:
                table.save(draft)
                with draft.open("rb+") as file:
                    os.fsync(file.fileno())
                draft.replace(self._path(dataset.id))
            finally:
                draft.unlink(missing_ok=True)
        self._run("INSERT OR REPLACE INTO datasets VALUES (?, ?, ?, ?)", *dataset)
        return dataset

    def datasets(self) -> list[Dataset]:
        return [Dataset(*row) for row in self._run("SELECT id, name, rows, added FROM datasets ORDER BY added DESC")]

    def dataset(self, dataset_id: str) -> Dataset:
        for row in self._run("SELECT id, name, rows, added FROM datasets WHERE id = ?", dataset_id):
            return Dataset(*row)
        raise DarkfigureError(DELETED)

    def table(self, dataset_id: str) -> Table:
        with self._storing():
            return Table.load(self._path(self.dataset(dataset_id).id))

    def delete_dataset(self, dataset_id: str) -> None:
        """Its scenarios may quote its levels, so only their ids are kept, to say what became of a link."""
        path = self._path(self.dataset(dataset_id).id)
        with self._catalogue() as catalogue:
            catalogue.execute("PRAGMA secure_delete = ON")
            catalogue.execute(
                "DELETE FROM saved WHERE scenario_id IN (SELECT id FROM scenarios WHERE dataset = ?)", (dataset_id,)
            )
            catalogue.execute("UPDATE scenarios SET document = NULL WHERE dataset = ?", (dataset_id,))
            catalogue.execute("DELETE FROM datasets WHERE id = ?", (dataset_id,))
        path.unlink(missing_ok=True)

    def put(self, scenario: Scenario) -> None:
        if not self._run("SELECT 1 FROM scenarios WHERE id = ? AND document IS NOT NULL", scenario.id):
            self._run(
                "INSERT OR REPLACE INTO scenarios VALUES (?, ?, ?)",
                scenario.id,
                scenario.dataset,
                scenario.model_dump_json(),
            )

    def get(self, scenario_id: str) -> Scenario:
        for (document,) in self._run("SELECT document FROM scenarios WHERE id = ?", scenario_id):
            if document is None:
                raise DarkfigureError(DELETED)
            return Scenario.model_validate_json(document)
        raise DarkfigureError(
            "This link is not known here. Check that all of it was copied, and that it is for this server."
        )

    def save(self, scenario: Scenario, name: str, note: str = "") -> Saved:
        self.put(scenario)
        return self.rewrite(Saved(uuid.uuid4().hex, name, scenario.id, _now(), note))

    def rewrite(self, saved: Saved) -> Saved:
        if not saved.name.strip():
            raise DarkfigureError("The scenario has no name. Type one and try again.")
        saved = saved._replace(name=saved.name.strip())
        self._run("INSERT OR REPLACE INTO saved VALUES (?, ?, ?, ?, ?, 0)", *saved)
        return saved

    def saved(self) -> list[Saved]:
        rows = self._run("SELECT id, name, scenario_id, added, note FROM saved WHERE NOT removed ORDER BY added DESC")
        return [Saved(*row) for row in rows]

    def set_removed(self, saved_id: str, removed: bool) -> None:
        self._run("UPDATE saved SET removed = ? WHERE id = ?", removed, saved_id)

    def _path(self, dataset_id: str) -> Path:
        return self.folder / "datasets" / f"{dataset_id}.parquet"

    def _run(self, query: str, *values: object) -> list[Any]:
        with self._catalogue() as catalogue:
            return catalogue.execute(query, values).fetchall()

    @contextmanager
    def _catalogue(self) -> Iterator[sqlite3.Connection]:
        with (
            self._storing(),
            closing(sqlite3.connect(self.folder / "catalogue.sqlite", timeout=30)) as catalogue,
            catalogue,
        ):
            yield catalogue

    @contextmanager
    def _storing(self) -> Iterator[None]:
        try:
            yield
        except (OSError, sqlite3.Error) as error:
            reason = getattr(error, "strerror", None) or error
            raise DarkfigureError(
                f"The workspace cannot be used: {reason}. Check the disk's free space and the folder's permissions."
            ) from None


def _now() -> str:
    return datetime.now(UTC).isoformat()
