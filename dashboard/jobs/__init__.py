"""Long computations in processes of their own, with cached results."""

from dashboard.jobs.runner import Job, Jobs

__all__ = ["Job", "Jobs"]
