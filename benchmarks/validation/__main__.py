"""Print docs/validation.md: python -m benchmarks.validation > docs/validation.md"""

import sys

from benchmarks.harness import SHARED
from benchmarks.validation import chlebicki, husken, puza, single_rcapture, timmers, van_der_heijden
from benchmarks.validation.markdown import page

INTRODUCTION = """
# Validation

Figures from the five papers behind darkfigure, beside its own. A table of theirs that is not shown here is not claimed.
Where a cell holds two, **the paper's is in brackets**.
Bold marks an exact figure that differs in its digits, or a simulated coverage that is off by over three standard errors.

`python -m benchmarks.validation > docs/validation.md` makes this page, from the real data in a `shared` folder beside
the clone. The papers' figures are typed from them; ours are computed, with seed 1 where chance comes in.
"""


def main() -> int:
    if not (SHARED / "data").is_dir():
        print(f"The validation needs the real data sets and reference results in {SHARED}.", file=sys.stderr)
        return 2
    sources = (single_rcapture, van_der_heijden, puza, chlebicki, husken, timmers)
    text = page(INTRODUCTION, *(source.section() for source in sources))
    # As bytes, so that the page is the same whatever the terminal's code page.
    sys.stdout.buffer.write(f"{text}\n".encode())
    return 0


if __name__ == "__main__":
    sys.exit(main())
