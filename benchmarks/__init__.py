"""Speed, measured beside the peers. Run with `python -m benchmarks`."""

import os

# As in the app, and for the peers too.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
