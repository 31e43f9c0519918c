"""The one place through which every section passes on its way to a page, a slide or an export."""

from dashboard.analysis import Analysis
from dashboard.sections.blocks import Section
from dashboard.sections.words import worded


def finished(section: Section, analysis: Analysis) -> Section:
    """The section as this analysis's reader may see it. Call it once, on the section as it was made."""
    return worded(section, analysis)
