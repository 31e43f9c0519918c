"""The zero-truncated recurrent events model (Husken, Cruyff and van der Heijden, 2017)."""

from estimation.events.simulated import simulate_register

__all__ = ["simulate_register"]
