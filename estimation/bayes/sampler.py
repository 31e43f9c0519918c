"""Metropolis chains run side by side, and the checks that they have mixed."""

from collections.abc import Callable

import numpy as np
from scipy.special import ndtri

from estimation.arrays import Floats

CHAINS, WARM_UP, STEPS, THIN = 16, 1500, 6000, 10


@np.errstate(all="ignore")
def sample(log_density: Callable[[Floats], Floats], start: Floats, seed: np.random.SeedSequence, length: int) -> Floats:
    """Draws by step, chain and parameter. A proposal is the difference of two states from the warm-up."""
    warm_up, thin = length * WARM_UP, length * THIN
    rng = np.random.default_rng(seed)
    state = start + 0.05 * rng.standard_normal((CHAINS, len(start)))
    height = log_density(state)
    archive, kept = [state.copy()], list[Floats]()
    pool = archive[0]
    scales = 2.38 / np.sqrt(2 * len(start)) * np.array([1, 1, 1, 0.5, 0.2])
    for step in range(warm_up + length * STEPS):
        pair = rng.integers(len(pool), size=(2, CHAINS))
        trial = state + scales[step % len(scales)] * (pool[pair[0]] - pool[pair[1]])
        found = log_density(trial)
        moved = found - height > -rng.standard_exponential(CHAINS)
        state[moved], height[moved] = trial[moved], found[moved]
        if step % thin == 0:
            (archive if step < warm_up else kept).append(state.copy())
            if step < warm_up:
                pool = np.concatenate(archive[len(archive) // 2 :])
    return np.array(kept)


def mixing(draws: Floats) -> tuple[float, float]:
    """Rank-normalised split R-hat, and the effective number of draws, for draws by step and chain."""
    half = len(draws) // 2
    split = np.hstack([draws[:half], draws[half : 2 * half]])
    scores = ndtri((np.searchsorted(np.sort(split, axis=None), split) + 0.5) / split.size)
    within = scores.var(axis=0, ddof=1).mean()
    if within < 1e-12:
        return 1.0, float(split.size)
    pooled = within * (half - 1) / half + scores.mean(axis=0).var(ddof=1)
    spectrum = np.abs(np.fft.rfft(scores - scores.mean(axis=0), 2 * half, axis=0)) ** 2
    correlation = 1 - (within - np.fft.irfft(spectrum, axis=0)[:half].mean(axis=1) / half) / pooled
    pairs = correlation[: half // 2 * 2].reshape(-1, 2).sum(axis=1)
    time = 2 * pairs[np.logical_and.accumulate(pairs > 0)].sum() - 1
    return float(np.sqrt(pooled / within)), float(split.size / max(time, 1))
