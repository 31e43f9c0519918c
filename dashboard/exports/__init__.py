"""Reports, tables and charts as files. Nothing here needs a browser."""

import importlib

from dashboard.sections.report import Report

WRITERS = {"html": "document", "pptx": "deck", "xlsx": "workbook"}


def write_report(report: Report, suffix: str) -> bytes:
    """The report as the file type with this suffix. Each writer's library is slow to import, so it loads on use."""
    return importlib.import_module(f"{__name__}.{WRITERS[suffix]}").write(report)
