import pandas as pd
import pytest

import estimation

TABLE = pd.DataFrame({"sex": [*"fffmmm"], "times": [1, 2, 3] * 2, "people": [366, 24, 6, 1279, 159, 31]})
REGISTER = estimation.read(TABLE, count="times", weight="people")


@pytest.mark.parametrize("blocked", ["no", "yes"])
def test_the_fit_is_the_answer(blocked):
    summary = estimation.summarise(REGISTER, repeats_blocked=blocked)
    result = estimation.fit(REGISTER, summary.model)
    assert result.estimate == summary.fit.estimate == pytest.approx(summary.central)
    assert list(result.subgroups("sex")["estimate"]) == pytest.approx(list(summary.subgroups("sex")["estimate"]))


def test_a_bootstrap_varies_about_as_much_as_the_standard_error_says():
    result = estimation.fit(REGISTER, "calibrated")
    low, high = estimation.bootstrap(result, 100).interval()
    assert low < result.estimate < high
    assert (high - low) / 3.92 == pytest.approx(result.se, rel=0.5)


def test_without_repeats_it_is_unbounded():
    assert estimation.fit(TABLE.query("times == 1"), "calibrated", count="times", weight="people").status == "unbounded"
