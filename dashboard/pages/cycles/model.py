"""The clicks that put patterns in time into the model."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from dash.development.base_component import Component

from dashboard import ui
from dashboard.access.viewer_rules import objection
from dashboard.analysis import Analysis
from dashboard.scenario import Patch
from dashboard.ui import controls
from estimation.events.time_terms import YEAR, period_name
from estimation.terms import Factor, Term, format_terms, parse_terms
from estimation.timing.loadings import period_of

WEEK, SEASON, TREND = Factor("cycle", arguments=(7.0,)), Factor("cycle", arguments=(YEAR,)), Factor("trend")
MOST_GROUPS = 12
AGES = (18.0, 30.0, 40.0, 50.0)
"""Where the age bands of Husken et al. begin."""


@dataclass(frozen=True)
class Choices:
    """The model's terms, with the factors that the chips stand for: the model's own where it has one of the kind."""

    analysis: Analysis
    terms: Sequence[Term]

    @property
    def factors(self) -> list[Factor]:
        return list(dict.fromkeys(factor for term in self.terms for factor in term.factors))

    def cycle(self, plain: Factor) -> Factor:
        own = (factor for factor in self.factors if factor.function in ("cycle", "weekday"))
        return next((f for f in own if period_name(period_of(f)) == period_name(period_of(plain))), plain)

    @property
    def groups(self) -> dict[Factor, str]:
        register = self.analysis.register
        births = [name for name, column in register.covariates.items() if column.dtype.kind == "M"]
        ages = {f.column: f for f in self.factors if f.function.startswith("age_")}
        found = {
            ages.get(name, Factor("age_contrasts", name, AGES)): f"Age from {name}" if births[1:] else "Age band"
            for name in births
            if name in ages or self._could_be_birth(name)
        }
        for name in register.groupings:
            column = register.column(name)
            if 1 < column.nunique() <= MOST_GROUPS:
                found[Factor("factor" if column.dtype.kind == "f" else "", name)] = name
        return found

    def chip(self, label: str, *factors: Factor) -> Component:
        """An interaction brings its main effects in, and a main effect takes its interactions out."""
        term = Term(factors)
        if on := self.has(term):
            terms = [other for other in self.terms if not term.within(other)]
        else:
            terms = self.adding([*(Term((factor,)) for factor in factors), term])
        reason = objection(self.analysis, term)
        why = reason and f"This {reason}, so only the data's uploader can add it."
        return controls.chip(label, _patch(terms), on, disabled=bool(reason), help=why)

    def has(self, term: Term) -> bool:
        return any(set(term.factors) == set(other.factors) for other in self.terms)

    def adding(self, terms: Iterable[Term]) -> list[Term]:
        return [*self.terms, *(term for term in dict.fromkeys(terms) if not self.has(term))]

    def _could_be_birth(self, name: str) -> bool:
        """Dates that spread over enough years to fill the age bands."""
        dates = self.analysis.register.column(name)
        return bool((dates.max() - dates.min()).days > AGES[0] * YEAR)


def patterns(analysis: Analysis) -> Component:
    own = _choices(analysis)
    chips = {"Weekly cycle": own.cycle(WEEK), "Yearly cycle": own.cycle(SEASON), "Trend": TREND}
    return controls.group("Patterns in time", *(own.chip(label, factor) for label, factor in chips.items()))


def refinements(analysis: Analysis) -> list[Component | None]:
    own = _choices(analysis)
    week, season, groups = own.cycle(WEEK), own.cycle(SEASON), own.groups

    def differs(label: str, factors: Sequence[Factor], partners: dict[Factor, str]) -> Component | None:
        chips = [own.chip(name, *factors, partner) for partner, name in partners.items()]
        return controls.group(label, *chips) if chips else None

    return [
        ui.panel(
            differs("The rate differs by", [], groups),
            differs("The week differs by", [week], groups),
            differs("The season differs by", [season], {TREND: "Year"} | groups),
            differs("The trend differs by", [TREND], groups),
        ),
        ui.panel(_weekdays(own), *([] if analysis.restricted else [_step(own), _husken(own)])),
    ]


def _choices(analysis: Analysis) -> Choices:
    return Choices(analysis, parse_terms(analysis.scenario.model.terms))


def _weekdays(own: Choices) -> Component:
    week, free = own.cycle(WEEK), Factor("weekday")
    other = WEEK if week == free else free
    terms = [Term(tuple(other if factor == week else factor for factor in term.factors)) for term in own.terms]
    chip = controls.chip(
        "Each weekday apart", _patch(Choices(own.analysis, terms).adding([Term((other,))])), week == free
    )
    return controls.group("Shape of the week", chip)


def _step(own: Choices) -> Component:
    """The box stands for the model's first step."""
    step = next((factor for factor in own.factors if factor.function == "after"), None)
    others = [term for term in own.terms if step not in term.factors]
    slot = f"after({controls.SLOT})"
    terms = format_terms(own.terms).replace(str(step), slot) if step else " + ".join([*map(str, others), slot])
    filled = {"model": {"name": "events", "terms": terms}}
    value = str(step.arguments[0]) if step else ""
    return controls.date_in_patch("step", "A step on this day", value, filled, _patch(others))


def _husken(own: Choices) -> Component | None:
    """The paper's terms, with whatever else the model has about people in place of its gender."""
    age = next((factor for factor in own.groups if factor.function.startswith("age_")), None)
    if age is None:
        return None
    contrasts = Factor("age_contrasts", age.column, age.arguments)
    paper = [(contrasts,), (WEEK,), (SEASON,), (TREND,), (WEEK, contrasts), (SEASON, TREND)]
    sexes = [Term((factor,)) for factor in own.groups if str(factor.column).lower() in ("sex", "gender")]
    fixed = dict.fromkeys([*(term for term in own.terms if not term.timed), *sexes])
    return controls.button("Use the model of Husken et al.", _patch([*fixed, *map(Term, paper)]))


def _patch(terms: Iterable[Term]) -> Patch:
    return {"model": {"name": "events", "terms": format_terms(parse_terms(format_terms(terms)))}}
