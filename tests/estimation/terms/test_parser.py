import pytest

from estimation import InputError, ModelSpec
from estimation.terms import all_terms, columns_of, format_terms, parse_terms, quote, untimed, without


@pytest.mark.parametrize(
    ("text", "expanded"),
    [
        ("", ""),
        ("~ 1", ""),
        ("1 + a + a", "a"),
        ("a*b", "a + b + a:b"),
        ("a:b + c", "c + a:b"),
        ("a:b + b:a + a:a", "a + a:b"),
        ("a*b*c", "a + b + c + a:b + a:c + b:c + a:b:c"),
        ("(a + b)*c", "a + b + c + a:c + b:c"),
        ("(a + b):c", "a:c + b:c"),
        ("a*b:c", "a + b:c + a:b:c"),
        ("poly(x,2)+bands(x,-1.5,30)", "poly(x, 2) + bands(x, -1.5, 30)"),
        ("cycle(365.25,2)+weekday()+after(2005-07-01)", "cycle(365.25, 2) + weekday() + after(2005-07-01)"),
    ],
)
def test_terms_expand_as_in_r(text, expanded):
    assert format_terms(parse_terms(text)) == expanded


@pytest.mark.parametrize("name", ["a", "a b", "a`b", "1", "a+b", "größe", "%"])
def test_any_name_survives_quoting(name):
    assert columns_of(parse_terms(quote(name))) == [name]


def test_terms_can_be_picked_out():
    assert format_terms(without(parse_terms("a*b + log(a) + c"), "a")) == "b + c"
    assert untimed("a*trend() + age_bands(born, 18) + log(x)") == "a + log(x)"
    assert format_terms(all_terms(ModelSpec(terms="a", ones_terms="b", dispersion_terms="c"))) == "a + b + c"
    a, _, both = parse_terms("a*b")
    assert (a.within(both), a.within(a), both.within(a)) == (True, True, False)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("eval(x)", "not a function"),
        ("x +", "cannot be read at the end"),
        ("(a", "at the end"),
        ("a - b", "at “-”"),
        *(
            (text, "not written correctly")
            for text in (
                "poly(x)",
                "poly(x 2)",
                "poly(x, 1, 2)",
                "log(x, 2)",
                "factor(x, 2)",
                "bands(x)",
                "bands(x, inf)",
                "cycle()",
                "cycle(7, 1, 1)",
                "after(7)",
                "after()",
                "trend(1)",
                "weekday(1)",
                "age_bands(x)",
                "age_contrasts(x)",
            )
        ),
        ("*".join("abcdefgh"), "more than 200 terms"),
        ("(" * 300, "too many brackets"),
    ],
)
def test_bad_terms_get_a_plain_message(text, words):
    with pytest.raises(InputError, match=words):
        parse_terms(text)


@pytest.mark.parametrize(
    ("allowed", "refused"),
    [
        ("poly(x, 2)", "poly(x)"),
        ("poly(x, 2)", "poly(x, 2, 3)"),
        ("bands(x, 9)", "bands(x)"),
        ("cycle(7)", "cycle()"),
        ("cycle(7, 2)", "cycle(7, 2, 1)"),
        ("log(x)", "log(x, 2)"),
    ],
)
def test_a_function_takes_its_own_number_of_arguments(allowed, refused):
    assert len(parse_terms(allowed)) == 1
    with pytest.raises(InputError):
        parse_terms(refused)


@pytest.mark.parametrize("function", ["bands", "age_bands", "age_contrasts"])
def test_bands_take_one_to_thirty_cuts(function):
    def written(cuts):
        return f"{function}(x, {', '.join(map(str, range(cuts)))})"

    assert [format_terms(parse_terms(written(cuts))) for cuts in (1, 30)] == [written(1), written(30)]
    with pytest.raises(InputError, match="not written correctly"):
        parse_terms(written(31))


def test_a_model_has_up_to_200_terms_and_a_step_one_date():
    assert len(parse_terms("+".join(f"x{k}" for k in range(200)))) == 200
    for text in ("+".join(f"x{k}" for k in range(201)), "after(2005-07-01, 2006-07-01)"):
        with pytest.raises(InputError):
            parse_terms(text)


def test_a_name_of_one_sign_may_be_quoted_and_an_empty_one_may_not():
    assert columns_of(parse_terms("`%`")) == ["%"]
    with pytest.raises(InputError, match="at “`”"):
        parse_terms("``")
