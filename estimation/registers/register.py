"""The people in a register, ready for a model."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
import pandas as pd

from estimation.arrays import Flags, Floats, Ints
from estimation.limits import Limits
from estimation.notes import InputError, Note
from estimation.registers.columns import MISSING, in_use, is_text
from estimation.registers.names import find
from estimation.registers.settings import Roles
from estimation.registers.table import set_aside
from estimation.wording import counted, listed

FEW_NUMBERS = 12
MOST_GROUPS = 60


class Variation(NamedTuple):
    """Of the people recorded more than once, how many changed their value of a column."""

    changed: int
    recurring: int


@dataclass(frozen=True, eq=False)
class EventLog:
    person: Ints
    """Each event's row in the register."""
    columns: pd.DataFrame
    """Each event's values of the event-related columns."""
    day: Ints
    """Days after `start`; all zero where the log has no dates."""
    start: date | None = None
    days: int = 0
    spells: pd.DataFrame | None = None
    """Columns `person`, `first`, `last` and `at_risk`, then any values."""

    @property
    def dates(self) -> np.ndarray:
        return np.datetime64(self.start, "D") + np.arange(self.days)

    @property
    def end(self) -> date | None:
        return self.start and self.start + timedelta(self.days - 1)

    def select(self, people: Flags) -> Self:
        number, kept, spells = np.cumsum(people) - 1, people[self.person], self.spells
        if spells is not None:
            spells = spells[people[spells["person"]]].assign(person=lambda rest: number[rest["person"]])
        return replace(
            self, person=number[self.person[kept]], day=self.day[kept], columns=self.columns[kept], spells=spells
        )


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Register:
    """One row for each person, or for each group of alike people."""

    roles: Roles
    covariates: pd.DataFrame
    """Categories (the reference first), numbers and dates. The index is the row's number in the file."""
    counts: Ints
    weights: Floats
    exposure: Floats | None = None
    log: EventLog | None = None
    event_related: Mapping[str, Variation] = field(default_factory=dict)
    unusable: Mapping[str, InputError] = field(default_factory=dict)
    """Why each other column cannot be a covariate."""
    left_out: int = 0
    """People who were recorded, but lack a value that is needed."""
    notes: tuple[Note, ...] = ()

    def __repr__(self) -> str:
        return f"Register of {counted(self.observed, 'person', 'people')}, with {listed(self.covariates) or 'no covariates'}"

    @cached_property
    def observed(self) -> int:
        return round(self.weights.sum())

    @property
    def spell_columns(self) -> list[str]:
        return [] if self.log is None or self.log.spells is None else list(self.log.spells.columns[4:])

    @cached_property
    def groupings(self) -> tuple[str, ...]:
        """The columns that split people into a handful of groups."""

        def few(column: pd.Series) -> bool:
            if is_text(column):
                return len(column.cat.categories) <= MOST_GROUPS
            return (
                column.dtype.kind == "f"
                and column.iloc[:1000].nunique() <= FEW_NUMBERS
                and column.nunique() <= FEW_NUMBERS
            )

        return tuple(name for name, column in self.covariates.items() if few(column))

    def spelling(self, name: str) -> str:
        """The column that a name means, whatever its case and spacing."""
        usable = [*self.covariates, *self.event_related, *self.spell_columns]
        try:
            found = find(name, [*usable, *self.unusable])
        except InputError:
            found = find(name, usable)
        if found in self.unusable:
            error = self.unusable[found]
            raise InputError(str(error), error.remedies, error.settings)
        return found

    def column(self, name: str) -> pd.Series:
        name = self.spelling(name)
        if name not in self.covariates:
            raise InputError(
                f"“{name}” changes over time for the same person, so it cannot be used here. Choose another column."
            )
        return self.covariates[name]

    def frame(self, names: Iterable[str]) -> pd.DataFrame:
        return self.covariates[[self.column(name).name for name in names]]

    def levels(self, name: str) -> pd.Series:
        """A column as groups, in which people without a value are a group too."""
        column = self.column(name)
        values = column.array if is_text(column) else pd.Categorical(column)
        Limits.current().check_levels(column.name, len(values.categories))
        values = values.rename_categories(lambda value: f"{value:.15g}" if isinstance(value, float) else str(value))
        return pd.Series(values.add_categories(MISSING).fillna(MISSING) if column.hasnans else values, name=column.name)

    def grouped(self, column: str, other: str | None = None) -> tuple[Ints, pd.DataFrame]:
        """Each row's group, and the groups' names."""
        parts = [self.levels(name) for name in dict.fromkeys((column, other or column))]
        shape = [len(part.cat.categories) for part in parts]
        cells = np.ravel_multi_index([part.array.codes for part in parts], shape)
        used = np.bincount(cells) > 0
        names = [
            part.cat.categories[codes]
            for part, codes in zip(parts, np.unravel_index(np.flatnonzero(used), shape), strict=True)
        ]
        levels = pd.DataFrame(
            {"column": " × ".join(part.name for part in parts), "level": list(map(", ".join, zip(*names, strict=True)))}
        )
        return (np.cumsum(used) - 1)[cells], levels.assign(level_1=names[0], level_2=names[1]) if len(
            parts
        ) > 1 else levels

    def select(self, rows: Flags) -> Self:
        if not rows.any():
            raise InputError(
                "Nobody is left in the register. Loosen the filters, or leave out the column with no values."
            )
        covariates = self.covariates[rows]
        covariates = covariates.assign(
            **{name: in_use(c.array) for name, c in covariates.items() if is_text(c) and name != "self"}
        )
        return replace(
            self,
            covariates=covariates,
            counts=self.counts[rows],
            weights=self.weights[rows],
            exposure=None if self.exposure is None else self.exposure[rows],
            log=self.log and self.log.select(rows),
        )

    def complete(self, names: Iterable[str]) -> Self:
        """The people who have a value in all these columns."""
        gaps = self.frame(names).isna()
        return self.without(gaps.any(axis=1).to_numpy(), listed(gaps.columns[gaps.any()], "or"))

    def without(self, rows: Flags, lacking: str) -> Self:
        """Leave out people who lack a value, and say that the estimate does not cover them."""
        if not rows.any():
            return self
        people = round(self.weights[rows].sum())
        (aside,) = set_aside(
            "left-out", self.covariates.index, rows, f"with no value for {lacking}", people, warning=True
        )
        warning = f" The estimate leaves out these {people:,} recorded people and those hidden like them, so the whole population is larger."
        note = replace(
            aside,
            message=aside.message + warning,
            discreet=f"{aside.discreet} The whole population is larger than the estimate.",
        )
        return replace(self.select(~rows), left_out=self.left_out + people, notes=(*self.notes, note))
