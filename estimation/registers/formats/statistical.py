"""SPSS, Stata and SAS, with their value labels."""

import pyreadstat

from estimation.limits import Limits
from estimation.notes import Note
from estimation.registers.formats.source import Source
from estimation.registers.table import Table
from estimation.wording import listed


def read(source: Source) -> Table:
    readers = {".dta": "read_dta", ".por": "read_por", ".sas7bdat": "read_sas7bdat", ".xpt": "read_xport"}
    reader = getattr(pyreadstat, readers.get(source.suffix, "read_sav"))
    frame, about = reader(str(source.path), row_limit=Limits.current().rows + 1)
    # A number with a label or two, such as 99 for unknown, is still a number.
    labels = {
        name: found
        for name, found in about.variable_value_labels.items()
        if frame[name].dropna().isin(list(found)).all()
    }
    for name, found in labels.items():
        frame[name] = frame[name].map(found)
    partly = [name for name in about.variable_value_labels if name not in labels]
    note = Note(
        "labels",
        f"Only some values of {listed(partly)} have labels, so the values were kept. Check for codes such as 99.",
    )
    return Table.from_frame(frame, (note,) if partly else ())
