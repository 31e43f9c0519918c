"""How many people may move before a column no longer describes them: the simulation behind `MOST_MOVERS`.

Two areas differ in their rate. Movers spend half of the period in each. Everyone is given the area of their first
record, as the reader does, and the Poisson estimate with that covariate is compared with the true size.
The cut-off is the largest share of changers, among those who recur, at which keeping the column still halves the
worst error of leaving it out. Beyond it the gain is small, and the user should know that the column is about events.

Run: python -m benchmarks.movers
"""

from itertools import product

import numpy as np
import pandas as pd

from estimation import fit

SIZE = 2_000_000
RATES = (0.15, 0.5)
RATIOS = (1, 2, 4)
MOVERS = (0, 0.02, 0.04, 0.08, 0.12, 0.16, 0.24, 0.32, 0.5)
SHARES = (0.01, 0.02, 0.05, 0.1, 0.15, 0.2)


def errors(rate: float, ratio: float, movers: float, rng: np.random.Generator) -> tuple[float, float, float]:
    """The share of those who recur that change, and the relative error with the column and without it."""
    time = rng.choice([0, 0.5, 1], SIZE, p=[(1 - movers) / 2, movers, (1 - movers) / 2])
    quiet, busy = rng.poisson(rate * (1 - time)), rng.poisson(rate * ratio * time)
    quiet, busy = quiet[quiet + busy > 0], busy[quiet + busy > 0]
    count = quiet + busy
    first = np.where(rng.random(len(count)) * count < busy, "busy", "quiet")
    table = pd.DataFrame({"count": count, "area": first}).value_counts().reset_index(name="people")
    kept, left_out = (float(fit(table, terms=terms).estimate or np.nan) / SIZE - 1 for terms in ("area", ""))
    return np.count_nonzero(quiet * busy) / np.count_nonzero(count > 1), kept, left_out


def main() -> None:
    rng = np.random.default_rng(1)
    kept: list[np.ndarray] = []
    left_out: list[np.ndarray] = []
    for rate, ratio in product(RATES, RATIOS):
        shares, *both = np.array([errors(rate, ratio, movers, rng) for movers in MOVERS]).T
        for found, error in zip((kept, left_out), both, strict=True):
            found.append(np.abs(np.polyval(np.polyfit(shares, error, 2), SHARES)))
    worst = pd.DataFrame({"kept": np.max(kept, axis=0), "left out": np.max(left_out, axis=0)}, SHARES)
    print("The largest error in simulated registers, by the share that change:")
    print(worst.rename("{:.0%}".format).to_string(float_format="{:.2%}".format))
    print(f"Cut-off: {worst.index[worst['kept'] <= worst['left out'] / 2].max():.0%}")


if __name__ == "__main__":
    main()
