"""Long computations in processes of their own, with cached results."""

from dashboard.jobs.runner import Jobs

__all__ = ["Jobs"]
