import pytest

from estimation import InputError
from estimation.registers.formats.encodings import as_utf8


@pytest.mark.parametrize(
    ("words", "encoding"),
    [
        ("Łódź Kraków Gdańsk", "cp1250"),
        ("Poznań Kraków", "cp1250"),
        ("mężczyzna kobieta", "cp1250"),
        ("Wrocław", "cp1250"),
        ("Plzeň Třebíč Děčín", "cp1250"),
        ("Győr Pécs", "cp1250"),
        ("Logroño Málaga ¿Sí?", "cp1252"),
        ("Besançon Nîmes Sète sœur", "cp1252"),
        ("Köln Gießen Curaçao België São Tromsø", "cp1252"),
        ("£5 m² 1º ’s-Hertogenbosch", "cp1252"),
        ("£5 €3", "cp1252"),
        ("Москва Санкт-Петербург Новосибирск мужчина женщина", "cp1251"),
    ],
)
def test_the_code_page_that_spells_a_language_is_taken(words, encoding):
    text = "town;count\n" + "".join(f"{word};1\n" for word in words.split()) * 3
    assert as_utf8(text.encode(encoding), None)[0].decode() == text


@pytest.mark.parametrize("encoding", ["utf-16-le", "utf-16-be", "utf-16", "utf-32"])
def test_wide_text_is_known_by_its_mark_or_its_zeros(encoding):
    assert as_utf8("town,count\nŁódź,1\n".encode(encoding), None) == ("town,count\nŁódź,1\n".encode(), ())


def test_the_encoding_that_the_user_names_is_used_or_refused():
    assert as_utf8(b"\xe6", "cp1250") == ("ć".encode(), ())
    with pytest.raises(InputError, match="cannot be read as utf-8"):
        as_utf8(b"\xe6", "utf-8")


def test_a_stray_byte_is_named_by_its_line_after_an_empty_one():
    with pytest.raises(InputError, match="line 3"):
        as_utf8("\néé\n".encode() + b"\xe9,", None)


def test_the_first_letter_and_one_far_down_decide_the_code_page():
    for text in ("Łomza;1\n", "a;1\n" * 200_000 + "Łomza;1\n"):
        assert as_utf8(text.encode("cp1250"), None)[0].decode() == text
