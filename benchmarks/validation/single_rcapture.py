"""Agreement with the reference cases, by where their figures come from: the R package singleRcapture, or ourselves."""

import json
import math
from typing import Any

import estimation
from benchmarks.harness import SHARED
from benchmarks.validation.markdown import page, paragraph

TOLERANCE = 1e-3
FROM_R_ALONE = ("chao", "zelterman")
R_ALONE = "Chao's and Zelterman's estimates, from singleRcapture alone"
CONFIRMED = "From our second implementation, and singleRcapture gives the same"
OURS_ALONE = "From our second implementation alone"
NO_ESTIMATE = "With no reference estimate: the fit must be unbounded, or in some cases fragile"


def section() -> str:
    cases = json.loads((SHARED / "reference/counts.json").read_text(encoding="utf-8"))
    outcomes = [_compare(case) for case in cases]
    rows = ["| Reference | Cases | Ours agrees |", "|---|--:|--:|"]
    for origin in (R_ALONE, CONFIRMED, OURS_ALONE, NO_ESTIMATE):
        agreed = [agrees for own, agrees in outcomes if own == origin]
        rows.append(f"| {origin} | {len(agreed)} | {sum(agreed)} |")
    return page(
        "## Against R, and a second implementation",
        paragraph(
            f"""These are {len(cases)} fits of count models to {len({case["file"] for case in cases})} real data sets.
            An estimate agrees if it is within {TOLERANCE:.1%}. Most reference figures are not R's: they come from a
            second implementation of our own, with numerical derivatives, and were then set against singleRcapture 1.1.0."""
        ),
        "\n".join(rows),
        paragraph(
            """The tests also hold reference figures for recurrent events, two clocks, occasions, pooled counts and the
            open models. Those are all our second implementation's, and R confirms none of them."""
        ),
    )


def _compare(case: dict[str, Any]) -> tuple[str, bool]:
    flags, values = case["args"][::2], case["args"][1::2]
    options = {flag[2:].replace("-", "_"): value for flag, value in zip(flags, values, strict=True)}
    roles = {role: options.pop(role) for role in ("count", "weight", "exposure") if role in options}
    result = estimation.fit(estimation.read(SHARED / case["file"], **roles), **options)
    if "estimate" not in case:
        return NO_ESTIMATE, result.status in case["status"]
    agrees = math.isclose(result.estimate or math.inf, case["estimate"], rel_tol=TOLERANCE)
    if result.spec.name in FROM_R_ALONE:
        return R_ALONE, agrees
    return CONFIRMED if case["confirmed"] else OURS_ALONE, agrees
