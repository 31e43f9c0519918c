"""A floor, a central estimate and a plausible range across models."""

from estimation.summary.summarising import Summary, summarise

__all__ = ["Summary", "summarise"]
