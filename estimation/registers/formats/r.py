"""R's .rda and .rds files. They are parsed as data; nothing in them is run."""

import warnings
from typing import Any

import pandas as pd
import rdata

from estimation.notes import InputError
from estimation.registers.formats.source import Source
from estimation.registers.table import Table
from estimation.wording import listed


def read(source: Source) -> Table:
    classes: dict[Any, Any] = {
        **rdata.conversion.DEFAULT_CLASS_MAP,
        "Date": lambda days, _: pd.to_datetime(days, unit="D"),
        "POSIXct": _moments,
    }
    with warnings.catch_warnings(action="ignore"):
        found = rdata.conversion.convert(
            rdata.parser.parse_data(source.path.read_bytes(), extension=source.suffix), classes
        )
    objects = found if isinstance(found, dict) else {"": found}
    frames = {str(name): value for name, value in objects.items() if isinstance(value, pd.DataFrame)}
    if source.sheet in frames:
        return Table.from_frame(frames[source.sheet])
    if not frames:
        raise InputError("The R file holds no data frames. Save one with saveRDS().")
    if len(frames) > 1:
        raise InputError(
            f"The R file holds {len(frames)} data frames. Name one as the sheet: {listed(frames, 'or')}.",
            settings=("sheet",),
        )
    return Table.from_frame(*frames.values())


def _moments(seconds: Any, attributes: Any) -> Any:
    zone = next(iter(attributes.get("tzone", ())), "") or "UTC"
    return pd.to_datetime(seconds, unit="s", utc=True).tz_convert(str(zone))
