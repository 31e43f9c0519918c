import pytest

import estimation
from estimation import MODELS, InputError, fit
from tests.estimation.by_hand import (
    DUTCH,
    FEW,
)


@pytest.mark.parametrize(
    ("name", "settings", "basis", "simpler", "family"),
    [
        ("poisson", ("terms",), "all counts", "", "poisson"),
        ("geometric-hurdle-all", ("terms", "ones_terms"), "all counts", "geometric", "geometric"),
        (
            "negbin-inflated-seen",
            ("terms", "ones_terms", "dispersion_terms"),
            "all counts",
            "geometric-inflated-seen",
            "negbin",
        ),
        ("poisson-drop-ones", ("terms",), "counts above one", "poisson", "poisson"),
        ("chao", ("terms",), "ones and twos", "chao-corrected", "poisson"),
        ("ratio", (), "", "geometric", "poisson"),
    ],
)
def test_a_model_declares_what_it_takes_and_rests_on(name, settings, basis, simpler, family):
    info = MODELS[name]
    assert (info.settings, info.basis, info.simpler, info.family) == (settings, basis, simpler, family)


def test_titles_differ_and_simpler_models_exist():
    assert len({info.title for info in MODELS.values()}) == len(MODELS)
    assert {info.simpler for info in MODELS.values()} <= {"", *MODELS}


@pytest.mark.parametrize(("name", "words"), [("ZELTERMANN", "Try zelterman"), ("?", "Try poisson, geometric")])
def test_an_unknown_model_gets_a_suggestion(name, words):
    with pytest.raises(InputError, match=words):
        fit(DUTCH, name)


def test_a_model_may_be_just_its_name():
    register = estimation.read(FEW)
    whole = fit(register, "geometric", terms="group").estimate
    assert estimation.split(register, "group", "geometric").estimate.sum() == pytest.approx(whole)
    with pytest.raises(InputError, match="no model called"):
        estimation.split(register, "group", "poison")
