"""File formats, told apart by their first bytes. A new one needs a module with `read`, and a branch in `_reader`."""

from collections.abc import Callable
from pathlib import Path

from estimation.limits import Limits
from estimation.notes import DarkfigureError, InputError
from estimation.registers.formats.source import ADVICE, Source
from estimation.registers.table import Table

STATISTICAL_SUFFIXES = (".sav", ".zsav", ".por", ".dta", ".sas7bdat", ".xpt")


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
    try:
        return _reader(start, suffix)(Source(path, suffix, sheet, encoding))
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


def _reader(start: bytes, suffix: str) -> Callable[[Source], Table]:
    """A format's library is slow to import and may not be installed, so it loads on use."""
    if start.startswith(b"PAR1"):
        from estimation.registers.formats.parquet import read
    elif start.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        from estimation.registers.formats.workbook import read
    elif start.startswith((b"$FL2", b"$FL3", b"<stata_dta>")) or suffix in STATISTICAL_SUFFIXES:
        from estimation.registers.formats.statistical import read
    elif start.startswith((b"RDX2", b"RDX3")) or suffix in (".rda", ".rdata", ".rds"):
        from estimation.registers.formats.r import read
    else:
        from estimation.registers.formats.text import read
    return read
