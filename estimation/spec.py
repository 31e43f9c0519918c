"""The request for one model."""

from dataclasses import dataclass
from typing import Literal

from estimation.choices import Checked

__all__ = ["ModelSpec"]

Link = Literal["logit", "cloglog"]
Covariance = Literal["information", "sandwich"]
EventCoding = Literal["none", "one-dummy", "two-dummies", "counts"]


@dataclass(frozen=True, kw_only=True)
class ModelSpec(Checked):
    """Which model to fit, and how."""

    name: str = "poisson"
    terms: str = ""
    """Terms for the rate of being recorded."""
    ones_terms: str = ""
    """Terms for the inflation or hurdle probability."""
    dispersion_terms: str = ""
    """Terms for the negative binomial's dispersion."""
    link: Link = "logit"
    """The link of the inflation or hurdle probability."""
    firth: bool = False
    covariance: Covariance = "information"
    event_coding: EventCoding = "none"
    """How a term whose column differs between one person's events enters; `none` leaves it out."""
