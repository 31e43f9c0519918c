"""Single-source capture-recapture: the size of a hidden population from one register.

`read` makes a register from a file or a DataFrame. `summarise` answers "how many?", and `fit` uses one model.

>>> import pandas as pd, estimation
>>> table = pd.DataFrame({"times": [1, 2, 3, 4, 5, 6], "people": [1645, 183, 37, 13, 1, 1]})
>>> register = estimation.read(table, count="times", weight="people")
>>> round(estimation.fit(register, "poisson").estimate)
7080
"""

from estimation.bayes.planning import posterior
from estimation.bayes.results import Posterior
from estimation.catalogue import MODELS
from estimation.change import Change, Series, series
from estimation.comparison import Comparison, compare, compare_families, eliminate
from estimation.diagnostics import assumption_tests, goodness_of_fit, influence, ratio_plot
from estimation.fitting import fit
from estimation.notes import DarkfigureError, InputError, Note, Remedy
from estimation.registers import Register, read
from estimation.resampling import Bootstrap, bootstrap
from estimation.results import Fit
from estimation.simulation.interactions import simulate_interactions
from estimation.simulation.registers import simulate_register
from estimation.simulation.studies import Simulation, simulate
from estimation.spec import ModelSpec
from estimation.splitting import split
from estimation.summary import Summary, summarise
from estimation.supposing.linking import relinked
from estimation.supposing.recording import more_recording
from estimation.supposing.sizes import Supposed, assumed_variation, what_if
from estimation.timing.cycles import cycle_tests, cycles, time_tests
from estimation.timing.effects import cycle_curves, cycle_peaks, trend_effects
from estimation.timing.series import periodogram, recorded_events
from estimation.timing.shapes import shape_tests, with_better_shapes
from estimation.turnover.gaps import TimingTests, timing_tests
from estimation.turnover.presence import Presence

__all__ = [
    "MODELS",
    "Bootstrap",
    "Change",
    "Comparison",
    "DarkfigureError",
    "Fit",
    "InputError",
    "ModelSpec",
    "Note",
    "Posterior",
    "Presence",
    "Register",
    "Remedy",
    "Series",
    "Simulation",
    "Summary",
    "Supposed",
    "TimingTests",
    "assumed_variation",
    "assumption_tests",
    "bootstrap",
    "compare",
    "compare_families",
    "cycle_curves",
    "cycle_peaks",
    "cycle_tests",
    "cycles",
    "eliminate",
    "fit",
    "goodness_of_fit",
    "influence",
    "more_recording",
    "periodogram",
    "posterior",
    "ratio_plot",
    "read",
    "recorded_events",
    "relinked",
    "series",
    "shape_tests",
    "simulate",
    "simulate_interactions",
    "simulate_register",
    "split",
    "summarise",
    "time_tests",
    "timing_tests",
    "trend_effects",
    "what_if",
    "with_better_shapes",
]
