import pytest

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
