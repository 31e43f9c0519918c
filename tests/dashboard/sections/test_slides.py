from dataclasses import replace

from dashboard.analysis import Analysis
from dashboard.sections import slides
from dashboard.sections.blocks import Notes
from dashboard.sections.report import build
from estimation.notes import Note


def test_the_story_keeps_to_eight_slides_however_many_warnings_it_has():
    report = build(Analysis.of_sample("sample-dutch-sex"))
    warnings = [Note("doubt", f"Doubt {number}. " * 20, warning=True) for number in range(30)]
    trust = replace(report.story[-1], blocks=[Notes(warnings)])
    told = slides.story(replace(report, story=[*report.story[:-1], trust]))
    assert 1 + len(told) == 8
    assert [note for slide in told if slide.section is trust for note in slide.block.notes] == warnings


def test_the_evidence_is_only_in_the_annex():
    report = build(Analysis.of_sample("sample-dutch-sex"))
    assert [slide.section.key for slide in slides.story(report)] == [
        "summary",
        "range",
        "subgroups",
        "caveats",
        "points",
    ]
    assert "shares" not in {getattr(slide.block, "key", "") for slide in slides.annex(report)}
    assert "models-behind" in {slide.section.key for slide in slides.annex(report)}
