from pathlib import Path

from benchmarks.validation import chlebicki, van_der_heijden

PAGE = Path(__file__).parents[1] / "docs/validation.md"


def test_the_page_holds_the_tables_that_the_command_gives(shared):
    page = PAGE.read_text(encoding="utf-8")
    for tables in (van_der_heijden.fitted_tables(shared), chlebicki.fitted_tables()):
        for block in tables.split("\n\n"):
            assert block in page, "Run: python -m benchmarks.validation > docs/validation.md"
