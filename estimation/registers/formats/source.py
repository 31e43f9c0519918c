"""What the reader of each format is given."""

from dataclasses import dataclass
from pathlib import Path

ADVICE = "Use CSV, Excel, OpenDocument, SPSS, Stata, SAS, R or Parquet."


@dataclass(frozen=True)
class Source:
    path: Path
    suffix: str
    sheet: str | None
    encoding: str | None
