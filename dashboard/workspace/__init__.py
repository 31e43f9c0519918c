"""The folder that holds what users would miss: data sets in Parquet, and a SQLite catalogue."""

import hmac
import os
import shutil
import sqlite3
import tempfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import NamedTuple

from dashboard.scenario import Scenario
from dashboard.workspace import audit
from dashboard.workspace.accounts import Accounts
from dashboard.workspace.catalogue import Catalogue, now, storing
from dashboard.workspace.scenarios import DELETED, Scenarios
from estimation.notes import DarkfigureError, InputError
from estimation.registers import Table

CATALOGUE = "catalogue.sqlite"
SCRATCH = "darkfigure-"
FOLDERS = ("datasets", "incoming", "cache")


class Dataset(NamedTuple):
    id: str
    name: str
    rows: int
    added: str
    owner: str

    @property
    def scenario(self) -> Scenario:
        """The data with every setting at its default."""
        return Scenario(dataset=self.id)


class Workspace:
    """Every write is one transaction or one rename, so a crash leaves nothing half-written."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        with storing():
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            self.catalogue = Catalogue(folder / CATALOGUE)
            self._close_to_others()
        ((self.secret,),) = self.catalogue.run("SELECT value FROM settings WHERE name = 'secret'")
        self.scenarios, self.accounts = Scenarios(self.catalogue), Accounts(self.catalogue)

    def add_dataset(self, table: Table, name: str, owner: str) -> Dataset:
        table = table.pseudonymised(self.secret)
        # Two people who upload one file get a data set each, and neither can tell that the other has it.
        key = hmac.digest(self.secret, f"{table.fingerprint()}{owner}".encode(), "sha256").hex()[:24]
        dataset = Dataset(key, name[:200], len(table.frame), now(), owner)
        # First, so that every data set that is listed has a link.
        self.scenarios.put(dataset.scenario)
        with self.scratch_file() as draft:
            table.save(draft)
            draft.chmod(0o600)
            with draft.open("rb+") as file:
                os.fsync(file.fileno())
            with self.catalogue.transaction() as tables:
                if tables.execute("SELECT 1 FROM datasets WHERE id = ? AND owner != ?", (key, owner)).fetchone():
                    raise InputError("This data was handed over to someone else. Ask them to share it.")
                draft.replace(self._path(key))
                tables.execute("INSERT OR REPLACE INTO datasets VALUES (?, ?, ?, ?, ?)", dataset)
                audit.record(tables, owner, "upload", key, dataset.name)
        return dataset

    def datasets(self, owner: str) -> list[Dataset]:
        rows = self.catalogue.run("SELECT * FROM datasets WHERE owner = ? ORDER BY added DESC", owner)
        return [Dataset(*row) for row in rows]

    def dataset(self, dataset_id: str) -> Dataset:
        for row in self.catalogue.run("SELECT * FROM datasets WHERE id = ?", dataset_id):
            return Dataset(*row)
        raise DarkfigureError(DELETED)

    def table(self, dataset_id: str) -> Table:
        path = self._path(self.dataset(dataset_id).id)
        try:
            return Table.load(path)
        except InputError:
            raise
        except (OSError, ValueError):
            raise DarkfigureError(
                "The stored copy of this data is missing or damaged. Upload the file again, or restore a backup."
            ) from None

    def delete_dataset(self, dataset_id: str, user: str) -> None:
        """Its scenarios may quote its levels, so only their ids are kept, to say what became of a link."""
        dataset = self.dataset(dataset_id)
        with self.catalogue.transaction() as tables:
            for statement in (
                "DELETE FROM saved WHERE scenario_id IN (SELECT id FROM scenarios WHERE dataset = ?)",
                "UPDATE scenarios SET document = NULL WHERE dataset = ?",
                "DELETE FROM shares WHERE dataset = ?",
                "DELETE FROM datasets WHERE id = ?",
            ):
                tables.execute(statement, (dataset.id,))
            audit.record(tables, user, "delete", dataset.id, dataset.name)
        self._path(dataset.id).unlink(missing_ok=True)

    def hand_over(self, old: str, new: str) -> int:
        """Give one user's data sets and saved scenarios to another. Says how many data sets there were."""
        with self.catalogue.transaction() as tables:
            for (key,) in tables.execute("SELECT id FROM datasets WHERE owner = ?", (old,)).fetchall():
                audit.record(tables, "", "hand-over", key, new)
            tables.execute("UPDATE saved SET owner = ? WHERE owner = ?", (new, old))
            return tables.execute("UPDATE datasets SET owner = ? WHERE owner = ?", (new, old)).rowcount

    @contextmanager
    def scratch_file(self) -> Iterator[Path]:
        """A path for records that are on their way in. It is gone afterwards, or after a crash at the next start."""
        with storing(), tempfile.TemporaryDirectory(prefix=SCRATCH, dir=self.folder / "incoming") as folder:
            yield Path(folder) / "file"

    def sweep(self) -> None:
        """Finish what a crash cut short: an upload that was never acknowledged, or a deletion."""
        with self.catalogue.transaction() as tables:
            for folder in (self.folder / "incoming").iterdir():
                if folder.name.startswith(SCRATCH):
                    shutil.rmtree(folder, ignore_errors=True)
            query = "SELECT dataset FROM audit WHERE action = 'delete' EXCEPT SELECT id FROM datasets"
            for (key,) in tables.execute(query):
                self._path(key).unlink(missing_ok=True)

    def back_up(self, target: Path) -> list[str]:
        """Make `target` a workspace like this one, and name the data sets whose file is missing.

        Writes wait meanwhile, so the copy is of one moment.
        """
        missing = []
        if target.exists():
            raise InputError(f"{target} exists already. Name a new folder for the backup.")
        with storing():
            target.parent.mkdir(parents=True, exist_ok=True)
            with tempfile.TemporaryDirectory(dir=target.parent) as scratch:
                copy = Workspace(Path(scratch) / "copy")
                with self.catalogue.transaction() as tables:
                    with self.catalogue.connection() as source, closing(sqlite3.connect(copy.catalogue.path)) as into:
                        source.backup(into)
                    for key, name in tables.execute("SELECT id, name FROM datasets"):
                        if self._path(key).exists():
                            shutil.copy2(self._path(key), copy._path(key))
                        else:
                            missing.append(name)
                copy.catalogue.run("DELETE FROM sessions")
                copy.folder.rename(target)
        return missing

    def _path(self, dataset_id: str) -> Path:
        return self.folder / "datasets" / f"{dataset_id}.parquet"

    def _close_to_others(self) -> None:
        """A folder that also holds other things, such as a home folder, keeps its own permissions."""
        self.catalogue.path.chmod(0o600)
        for name in FOLDERS:
            (self.folder / name).mkdir(exist_ok=True)
            (self.folder / name).chmod(0o700)
        if all(entry.name in FOLDERS or entry.name.startswith(CATALOGUE) for entry in self.folder.iterdir()):
            self.folder.chmod(0o700)
