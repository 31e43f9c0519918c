"""The report as one HTML file that needs nothing else and prints on A4."""

import base64
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from dashboard.exports.pictures import picture
from dashboard.sections import style
from dashboard.sections.blocks import Block, Chart
from dashboard.sections.formats import cell
from dashboard.sections.report import Report
from dashboard.support.resources import ASSETS

_TEMPLATES = Environment(
    loader=FileSystemLoader(Path(__file__).parent), autoescape=True, undefined=StrictUndefined, trim_blocks=True
)


def write(report: Report) -> bytes:
    def drawing(chart: Chart) -> str:
        return _address("image/svg+xml", picture(chart, report.source, "svg"))

    font = _address("font/woff2", (ASSETS / "vendor/inter/inter-latin-wght-normal.woff2").read_bytes())
    template = _TEMPLATES.get_template("document.html")
    return template.render(report=report, style=style, font=font, cell=cell, drawing=drawing, kind=_kind).encode()


def _kind(block: Block) -> str:
    return "Chart" if isinstance(block, Chart) else type(block).__name__


def _address(media_type: str, content: bytes) -> str:
    return f"data:{media_type};base64,{base64.b64encode(content).decode()}"
