"""What the reader of each format is given."""

from dataclasses import dataclass, field
from pathlib import Path

from estimation.notes import InputError, Note

ADVICE = "Use CSV, Excel, OpenDocument, SPSS, Stata, SAS, R or Parquet."
FEWER_COLUMNS = "Delete the columns that are not needed"
ALL_SHEETS = "*"
"""In place of a sheet's name, which cannot hold this sign."""


@dataclass(frozen=True)
class Source:
    path: Path
    name: str
    sheet: str | None
    encoding: str | None
    unpacked: list[int] = field(default_factory=list)
    """The sizes of all that has been unpacked from this file. An archive's members share the list."""

    @property
    def suffix(self) -> str:
        return Path(self.name).suffix.lower()

    def start(self) -> bytes:
        with self.path.open("rb") as file:
            return file.read(512)

    def without_sheets(self) -> tuple[Note, ...]:
        """For a format that has none, if one was asked for."""
        return (Note("no-sheets", "The file has no sheets to choose from, and was read whole."),) if self.sheet else ()

    def damaged(self) -> InputError:
        return InputError(f"“{self.name}” is damaged or cut short. Copy or save it again.")

    def locked(self) -> InputError:
        return InputError(f"“{self.name}” is locked with a password. Save a copy without one.")
