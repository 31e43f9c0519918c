"""File formats, told apart by their first bytes. A new one needs a module with `read`, and one line here."""

import importlib
from dataclasses import dataclass
from pathlib import Path

from estimation.limits import Limits
from estimation.notes import DarkfigureError, InputError
from estimation.registers.table import Table

# Each format: its module, how its files may start, and endings that mark it.
FORMATS: tuple[tuple[str, tuple[bytes, ...], tuple[str, ...]], ...] = (
    ("parquet", (b"PAR1",), ()),
    ("workbook", (b"PK\x03\x04", b"\xd0\xcf\x11\xe0"), ()),
    ("statistical", (b"$FL2", b"$FL3", b"<stata_dta>"), (".sav", ".zsav", ".por", ".dta", ".sas7bdat", ".xpt")),
    ("r", (b"RDX2", b"RDX3"), (".rda", ".rdata", ".rds")),
)
ADVICE = "Use CSV, Excel, OpenDocument, SPSS, Stata, SAS, R or Parquet."


@dataclass(frozen=True)
class Source:
    path: Path
    suffix: str
    sheet: str | None
    encoding: str | None


def read_table(path: str | Path, *, name: str = "", sheet: str | None = None, encoding: str | None = None) -> Table:
    """Read a file of any known format. `name` is what the user calls it, if that is not its path."""
    path = Path(path)
    name = name or path.name
    try:
        Limits.current().check("megabytes", path.stat().st_size / 1e6, "Delete the columns that are not needed")
        with path.open("rb") as file:
            start = file.read(16)
    except OSError as error:
        raise InputError(f"“{name}” cannot be opened: {error.strerror}. Check the name and the folder.") from None
    if start.startswith((b"\x89PNG", b"\xff\xd8\xff", b"GIF8", b"%PDF", b"RIFF")):
        raise InputError(f"“{name}” is a picture or a PDF, not a table. {ADVICE}")
    suffix = Path(name).suffix.lower()
    module = next(
        (module for module, starts, endings in FORMATS if start.startswith(starts) or suffix in endings), "text"
    )
    try:
        return importlib.import_module(f"{__name__}.{module}").read(Source(path, suffix, sheet, encoding))
    except ModuleNotFoundError as error:
        raise InputError(
            f"Reading “{name}” needs {error.name}. Install darkfigure with its “all” extra, or save the file as CSV."
        ) from None
    except DarkfigureError:
        raise
    except Exception as error:
        # Each library has errors of its own for a damaged file.
        raise InputError(
            f"“{name}” is damaged, locked with a password, or not a table. Save it again. {ADVICE}"
        ) from error
