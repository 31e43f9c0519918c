"""Give each column of a table its type, deciding from the whole column and asking where that cannot be done."""

import re
from functools import cached_property

import numpy as np
import pandas as pd

from estimation.arrays import Flags, Floats
from estimation.notes import InputError, Note, Remedy
from estimation.registers import values
from estimation.registers.columns import as_text, is_text, looks_like_identifier, recode, unify
from estimation.registers.names import suggests
from estimation.registers.settings import Preparation
from estimation.registers.table import Table
from estimation.wording import listed

POOLED = r"(?:>=|≥) ?(\d+)|(\d+) ?(?:\+|or more|and over|or over|of meer)"
LARGEST = 10**12


class Cells:
    """Reads the columns of one table, and gathers notes on what it changed."""

    def __init__(self, table: Table, preparation: Preparation) -> None:
        self.table = table
        self.frame = table.frame
        self.preparation = preparation
        self.notes: list[Note] = []

    def fault(
        self, name: str, bad: Flags, problem: str, *remedies: Remedy, settings: tuple[str, ...] = ()
    ) -> InputError:
        place = int(np.argmax(bad))
        text = str(as_text(self.frame[name].iloc[[place]])[0]).strip()[:60]
        others = f" (and {bad.sum() - 1:,} more)" if bad.sum() > 1 else ""
        message = f"“{text}” in column “{name}”, row {self.frame.index[place]}{others}, {problem}"
        return InputError(message, remedies, settings)

    def number(self, name: str, whole: bool = False) -> Floats:
        """NaN for an empty cell. Any other cell that is not a number is refused."""
        column = self.frame[name]
        if column.dtype.kind in "iuf":
            found = column.to_numpy(float)
            bad = np.isinf(found)
        else:
            text = as_text(column)
            texts = self._unpooled(name, text) if whole else text.categories.str.strip()
            read = self._numbers(name, texts, whole)
            found, bad = read[text.codes], (np.isnan(read) & ~values.blanks(texts))[text.codes]
        if bad.any():
            raise self.fault(name, bad, "is not a number. Correct it, or choose another column.")
        if whole and (bad := (found < 0) | (found > LARGEST) | (np.abs(found - np.rint(found)) > 1e-9)).any():
            raise self.fault(name, bad, "is not a whole number of zero or more. Correct it, or choose another column.")
        return np.rint(found) if whole else found

    def date(self, name: str) -> np.ndarray:
        column = self.frame[name]
        if column.dtype.kind == "M":
            return column.to_numpy().astype("datetime64[D]")
        text = as_text(column)
        texts = text.categories.str.strip()
        readings = dict(zip((True, False), values.dates(texts, bare_numbers=True), strict=True))
        faults = {order: np.isnat(days) & ~values.blanks(texts) for order, days in readings.items()}
        order = self.preparation.day_first
        differ = readings[True].view("i8") != readings[False].view("i8")
        if order is None and differ.any():
            order = (
                self._day_first
                if faults[True].sum() == faults[False].sum()
                else bool(faults[True].sum() < faults[False].sum())
            )
            if order is None and not faults[True].any():
                raise values.date_question(name, texts[differ][0])
            self.notes.append(
                Note("date-order", f"The dates in “{name}” were read with the {'day' if order else 'month'} first.")
            )
        if (bad := faults[bool(order)][text.codes]).any():
            raise self.fault(name, bad, "is not a date like the others. Write it as 2024-03-31, or empty the cell.")
        return readings[bool(order)][text.codes]

    def kind(self, name: str) -> str:
        """number, date, identifier or text."""
        column = self.frame[name]
        if looks_like_identifier(name, column):
            return "identifier"
        if column.dtype.kind == "M":
            return "date"
        texts = (
            column.cat.categories[:2000] if is_text(column) else as_text(column.iloc[:2000]).categories
        ).str.strip()
        texts = texts[~values.blanks(texts)]
        if not len(texts):
            return "text"
        day_first, month_first = values.dates(texts[:100], suggests(name, "date"))
        if (~np.isnat(day_first) | ~np.isnat(month_first)).mean() > 0.8:
            return "date"
        numeric = ~np.isnan(values.numbers(texts, ".")) | ~np.isnan(values.numbers(texts, ","))
        mostly = numeric.all() or (numeric.mean() > 0.8 and len(texts) > 12)
        return "number" if mostly and not texts.str.fullmatch(r"0\d+").any() else "text"

    def covariate(self, name: str) -> object:
        kind = self.kind(name)
        if kind == "identifier":
            raise InputError(
                f"“{name}” is an identifier: it names people and says nothing of them. Choose another column."
            )
        if kind == "date":
            return self.date(name).astype("datetime64[s]")
        if kind == "number":
            return self.number(name)
        text, merged = unify(as_text(self.frame[name]))
        if merged:
            message = f"In “{name}”, spellings that differ only in case, spaces or a full stop were merged"
            self.notes.append(Note("levels-merged", f"{message}: {listed(merged)}.", reveals=1, discreet=f"{message}."))
        return text

    def identifiers(self, name: str) -> pd.Categorical:
        """Text stays text, so that 007 is not 7. Case and outer spaces do not count; no identifier is the empty text."""
        text = as_text(self.frame[name])
        texts = text.categories.str.strip().str.lower()
        if (bad := np.asarray(texts.str.fullmatch(r"\d[.,]\d+e\+\d\d"))[text.codes]).any():
            raise self.fault(name, bad, "has lost digits in a spreadsheet. Export the identifiers again, as text.")
        found = recode(text, texts.where(~texts.isin(["na", "n/a", "null", "-"]), ""))
        if (found.categories != "").sum() < (text.categories.str.strip() != "").sum():
            self.notes.append(
                Note(
                    "ids-merged",
                    f"Identifiers in “{name}” that differ only in case or spaces were taken as one person.",
                )
            )
        return found

    def _unpooled(self, name: str, text: pd.Categorical) -> pd.Index:
        texts = text.categories.str.strip()
        pooled = np.asarray(texts.str.fullmatch(POOLED))
        if not pooled[text.codes].any():
            return texts
        example = texts[pooled][0]
        least = re.sub(r"\D", "", example)
        if not self.preparation.pooled_top:
            remedy = Remedy(f"Read {example} as {least}", {"preparation": {"pooled_top": True}})
            raise self.fault(
                name,
                pooled[text.codes],
                f"pools several counts. Give the exact counts, or read it as {least}.",
                remedy,
                settings=("pooled_top",),
            )
        self.notes.append(
            Note("pooled-top", f"The pooled count {example} was read as {least}, which understates the repeats.")
        )
        return texts.where(~pooled, texts.str.replace(r"\D", "", regex=True))

    def _numbers(self, name: str, texts: pd.Index, whole: bool) -> Floats:
        own = values.decimal_evidence(texts)
        if mark := self.preparation.decimal or (own and max(own)):
            return values.numbers(texts, mark)
        point, comma = values.numbers(texts, "."), values.numbers(texts, ",")
        unsure = ~np.isnan(point) & (point != comma)
        if not unsure.any():
            return point
        example = texts[unsure][0]
        mark = self._decimal
        if whole and not mark and (np.minimum(point, comma)[unsure] % 1).any():
            # People come in whole numbers, so the mark in 1,279 separates thousands.
            mark = "." if "," in example else ","
        mark = mark or self.table.decimal
        if not mark:
            raise values.decimal_question(name, example)
        read = point if mark == "." else comma
        if mark == "," or "," in example:
            other = Remedy("Read it the other way", {"preparation": {"decimal": "," if mark == "." else "."}})
            self.notes.append(
                Note("separator", f"In “{name}”, {example} was read as {read[unsure][0]:.12g}.", (other,), reveals=1)
            )
        return read

    @cached_property
    def _samples(self) -> list[pd.Index]:
        return [column.cat.categories[:2000].str.strip() for _, column in self.frame.items() if is_text(column)]

    @cached_property
    def _decimal(self) -> str:
        """The decimal mark that the other columns agree on."""
        marks = set[str]().union(*map(values.decimal_evidence, self._samples))
        return marks.pop() if len(marks) == 1 else ""

    @cached_property
    def _day_first(self) -> bool | None:
        """The order of day and month that the other columns agree on."""
        orders = set()
        for texts in self._samples:
            day, month = (np.isnat(days) for days in values.dates(texts, bare_numbers=False))
            orders |= {order for order, only in ((True, month & ~day), (False, day & ~month)) if only.any()}
        return orders.pop() if len(orders) == 1 else None
