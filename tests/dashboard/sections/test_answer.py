from types import SimpleNamespace

from dashboard.analysis import Analysis
from dashboard.sections import models, uncertainty
from dashboard.sections.answer import moved, rounded, size_words

STANDARD = Analysis.of_sample("sample-dutch-sex")
PINNED = STANDARD.patched({"summary": {"pinned": True}})


def test_a_models_figure_names_its_model_and_says_why_the_answer_differs():
    for make in (models.nested, models.elimination, uncertainty.intervals):
        finding = make(STANDARD).finding
        assert "“Poisson with sex”" in finding
        assert f"The answer is higher, {size_words(STANDARD.answer)}, as people differ" in finding
        assert make(PINNED).finding.endswith("This model is the answer.")


def test_a_fragile_figure_is_marked_in_the_sentence_and_the_chart():
    section = models.nested(Analysis.of_sample("sample-dutch-origin"))
    assert "fragile" in section.finding
    assert [row.text.endswith("fragile") for row in section.blocks[1].rows[1:]] == [False, True]


def test_a_move_is_told_from_what_to_what():
    assert (
        moved(STANDARD.answer, PINNED.answer) == f"The answer moved from {size_words(STANDARD.answer)} to about 7,320."
    )
    assert moved(STANDARD.answer, STANDARD.patched({"model": {"name": "chao"}}).answer) == ""


def test_a_size_near_the_number_recorded_is_never_rounded_under_it():
    answer = SimpleNamespace(observed=44_062, pinned=False)
    sizes = [rounded(size, answer) for size in (44_062, 44_071.3, 45_648, 56_308)]
    assert sizes == ["44,062", "44,071", "45,600", "56,000"]
