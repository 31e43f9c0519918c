"""The constants that are fitted on populations of known size, and how the rule did on them.

`python -m benchmarks.known_size --refit` writes both to calibration.json.
"""

import json
from pathlib import Path
from typing import NamedTuple

PATH = Path(__file__).with_name("calibration.json")


class Calibration(NamedTuple):
    shift: float
    slope: float
    """The log odds of being hidden become `shift + slope ×` those of the tempered fit."""
    down: float
    up: float
    """How far the range reaches from the central estimate, on the log scale, where nearly everyone is hidden."""


class TrackRecord(NamedTuple):
    """On real populations of known size, each judged with constants fitted without its source."""

    populations: int
    sources: int
    held: float
    """The share whose true size was in the range."""
    median_error: float

    @property
    def sentence(self) -> str:
        return (
            f"Ranges like this held the true size in {round(10 * self.held)} of 10 populations where it is known "
            f"({self.populations} were tested, mostly surveys and customer files)."
        )


_stored = json.loads(PATH.read_text())
CALIBRATION = Calibration(**_stored["calibration"])
TRACK_RECORD = TrackRecord(**_stored["track_record"])
