"""Single-source capture-recapture: the size of a hidden population from one register."""

from estimation.catalogue import MODELS
from estimation.comparison import Comparison, compare, compare_families, eliminate
from estimation.diagnostics import assumption_tests, goodness_of_fit, influence, ratio_plot
from estimation.events import simulate_register
from estimation.fitting import fit
from estimation.notes import DarkfigureError, InputError, Note, Remedy
from estimation.registers import Register, read
from estimation.results import Fit
from estimation.simulation.studies import Simulation, simulate
from estimation.spec import ModelSpec
from estimation.summary import Summary, summarise

__all__ = [
    "MODELS",
    "Comparison",
    "DarkfigureError",
    "Fit",
    "InputError",
    "ModelSpec",
    "Note",
    "Register",
    "Remedy",
    "Simulation",
    "Summary",
    "assumption_tests",
    "compare",
    "compare_families",
    "eliminate",
    "fit",
    "goodness_of_fit",
    "influence",
    "ratio_plot",
    "read",
    "simulate",
    "simulate_register",
    "summarise",
]
