"""Tables 2, 4 and 6 of Timmers (2020), which are typed in `estimation.simulation.timmers` because the dashboard shows them."""

import pandas as pd

import estimation
from benchmarks.validation.markdown import coverages, number, page, paragraph, table

STUDIES = {
    "timmers-1": "Table 2, nobody moves",
    "timmers-2": "Table 4, everyone moves",
    "timmers-3": "Table 6, half move",
}


def section() -> str:
    studies = {title: estimation.simulate(name) for name, title in STUDIES.items()}
    results = pd.concat(coverages(study).assign(study=title) for title, study in studies.items())
    rows = [
        [f"{study}: `{method}`", *own["cell"]]
        for (study, method), own in results.groupby(["study", "method"], sort=False)
    ]
    (replicates,) = {study.replicates for study in studies.values()}
    return page(
        "## Timmers (2020)",
        paragraph(
            """*To Be Invariant or to Be Time-Varying*, bachelor's thesis, Utrecht University: ways to code the district
            of a record when people move between districts. Each cell is how often the normal 95% interval holds the
            true size, in percent, under one of the paper's nine conditions."""
        ),
        table(["Study: coding", *map(str, results["condition"].unique())], rows),
        paragraph(
            f"""With {replicates} simulated registers a cell, {(~results["beyond_chance"]).sum()} of the {len(results)}
            cells agree within chance. The largest gap is
            {number(100 * (results["coverage"] - results["printed"]).abs().max(), 1)} points."""
        ),
    )
