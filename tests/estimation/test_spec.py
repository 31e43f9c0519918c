import pytest

from estimation import InputError, ModelSpec, fit
from tests.estimation.by_hand import DUTCH


def test_the_default_is_van_der_heijdens_poisson_model():
    assert round(fit(DUTCH, ModelSpec()).estimate) == 7080


@pytest.mark.parametrize(
    ("settings", "words"), [({"link": "probit"}, "logit or cloglog"), ({"term": "sex"}, "Did you mean “terms”")]
)
def test_a_mistake_is_refused_as_soon_as_it_is_written(settings, words):
    with pytest.raises(InputError, match=words):
        ModelSpec(**settings)
