"""Where the files that ship with the app are."""

from pathlib import Path


def _folder(name: str) -> Path:
    """A wheel has the folder inside the `dashboard` package; a checkout has it beside the package."""
    package = Path(__file__).resolve().parents[1]
    return package / name if (package / name).is_dir() else package.parent / name


ASSETS = _folder("assets")
DATA = _folder("data")
