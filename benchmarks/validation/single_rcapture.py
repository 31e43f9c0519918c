"""Agreement with the reference estimates that the R package singleRcapture gave or confirmed."""

import json
import math
from typing import Any

import pandas as pd

import estimation
from benchmarks.harness import SHARED
from benchmarks.validation.markdown import page, paragraph

TOLERANCE = 1e-3
FROM_R_ALONE = ("chao", "zelterman")


def section() -> str:
    cases = json.loads((SHARED / "reference/counts.json").read_text(encoding="utf-8"))
    found = pd.DataFrame([_compare(case) for case in cases if "estimate" in case])
    in_r, others = found[found["in_r"]], found[~found["in_r"]]
    return page(
        "## Against R",
        paragraph(
            f"""Ours are within {TOLERANCE:.1%} of {in_r["agrees"].sum()} of the {len(in_r)} reference estimates that
            singleRcapture 1.1.0 gave or confirmed, on {in_r["file"].nunique()} real data sets, and of
            {others["agrees"].sum()} of the {len(others)} that it does not confirm."""
        ),
    )


def _compare(case: dict[str, Any]) -> dict[str, Any]:
    flags, values = case["args"][::2], case["args"][1::2]
    options = {flag[2:].replace("-", "_"): value for flag, value in zip(flags, values, strict=True)}
    roles = {role: options.pop(role) for role in ("count", "weight", "exposure") if role in options}
    result = estimation.fit(estimation.read(SHARED / case["file"], **roles), **options)
    return {
        "file": case["file"],
        "in_r": case["confirmed"] or result.spec.name in FROM_R_ALONE,
        "agrees": math.isclose(result.estimate or math.inf, case["estimate"], rel_tol=TOLERANCE),
    }
