"""Reports, tables and charts as files. Nothing here needs a browser."""

from dashboard.sections.report import Report


def _html(report: Report) -> bytes:
    from dashboard.exports import document

    return document.write(report)


def _pptx(report: Report) -> bytes:
    from dashboard.exports import deck

    return deck.write(report)


def _xlsx(report: Report) -> bytes:
    from dashboard.exports import workbook

    return workbook.write(report)


WRITERS = {"html": _html, "pptx": _pptx, "xlsx": _xlsx}
"""Each writer's library is slow to import, so it loads on use."""


def write_report(report: Report, suffix: str) -> bytes:
    """The report as the file type with this suffix."""
    return WRITERS[suffix](report)
