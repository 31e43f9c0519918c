import pytest

from estimation import InputError
from estimation.registers import Preparation, Roles


@pytest.mark.parametrize(
    ("settings", "given", "choices"),
    [
        (Roles, {"shape": "long"}, "people, frequencies"),
        (Preparation, {"same_day": "twice"}, "keep or once"),
        (Preparation, {"checks": {"sum-rows": "yes"}}, "mend or accept"),
    ],
)
def test_a_misspelt_choice_is_refused_with_those_that_there_are(settings, given, choices):
    with pytest.raises(InputError, match=choices):
        settings(**given)
