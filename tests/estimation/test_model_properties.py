import pandas as pd

import estimation
from estimation import MODELS


def having(attribute):
    return {name: getattr(info, attribute) for name, info in MODELS.items() if getattr(info, attribute)}


def test_every_model_that_another_names_exists():
    for attribute in ("simpler", "family", "inflated", "inside", "without_dates"):
        assert set(having(attribute).values()) <= set(MODELS)


def test_a_model_has_one_parameter_more_than_the_one_inside_and_fits_no_worse():
    table = pd.DataFrame({"times": [1, 2, 3, 4, 5, 6], "people": [500, 160, 80, 40, 18, 9]})
    register = estimation.read(table, count="times", weight="people")
    assert len(having("inside")) == 10
    for name, inside in having("inside").items():
        outer, inner = estimation.fit(register, name), estimation.fit(register, inside)
        assert outer.parameters == inner.parameters + 1
        assert outer.loglik > inner.loglik - 1e-4


def test_declared_properties():
    assert set(having("offers_firth")) == {"poisson", "geometric", "binomial", "events", "chao", "zelterman"}
    assert having("hidden_class") == {"poisson": "none", "poisson-mixture": "common"}
    assert set(having("needs_dates")) == set(having("without_dates")) == {"events", "open", "open-geometric"}
    assert set(MODELS) - set(having("has_profile")) == {"zelterman"}
    assert len(having("has_ones_share")) == 12
