"""The app, the command line, storage, jobs and exports. The statistics are in `estimation`."""

import os

# The matrices are small, and requests and jobs already share the cores: threads inside NumPy only slow them down.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
