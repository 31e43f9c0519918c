"""The one answer: a floor, a central estimate and a plausible range, with its subgroups and caveats."""

from estimation.calibrated.calibration import TRACK_RECORD
from estimation.summary.answer import Summary
from estimation.summary.groups import Difference
from estimation.summary.rule import METHOD
from estimation.summary.summarising import summarise

__all__ = ["METHOD", "TRACK_RECORD", "Difference", "Summary", "summarise"]
