"""Downloads. They reach data through the gateway, like a page, and always apply disclosure control."""

import io
import re
from collections.abc import Iterable

from flask import Blueprint, Response, request, send_file

from dashboard.access.compared import open_compared
from dashboard.access.gateway import current_gateway
from dashboard.analysis import Analysis
from dashboard.exports import write_report
from dashboard.sections import report
from dashboard.sections.blocks import Chart, Table
from dashboard.support.users import Refused
from estimation.notes import InputError

# Named here because Windows takes its guesses from the registry.
MEDIA_TYPES = {
    "html": "text/html",
    "pptx": "application/vnd.openxmlformats-officedocument.presentationml.presentation",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "json": "application/json",
    "csv": "text/csv",
    "png": "image/png",
    "svg": "image/svg+xml",
}
blueprint = Blueprint("exports", __name__)


@blueprint.get("/export/report.<any(html, pptx, xlsx):suffix>")
def whole_report(suffix: str) -> Response:
    analysis, compared = _requested()
    content, sources = report.build(analysis, compared), compared.values() or [analysis]
    return _download(write_report(content, suffix), content.title, suffix, sources)


@blueprint.get("/export/block/<section_key>/<block_key>.<any(csv, png, svg):suffix>")
def one_block(section_key: str, block_key: str, suffix: str) -> Response:
    analysis, compared = _requested()
    section = report.find_section(section_key, analysis, compared)
    block = next(
        (
            b
            for b in (section.blocks if section else ())
            if getattr(b, "key", "") == block_key and isinstance(b, Table if suffix == "csv" else Chart)
        ),
        None,
    )
    sources = compared.values() or [analysis]
    if isinstance(block, Table):
        from dashboard.exports.workbook import write_csv

        return _download(write_csv(block), block.title, suffix, sources)
    if isinstance(block, Chart):
        from dashboard.exports.pictures import picture

        source = " ".join(dict.fromkeys(map(report.source_line, sources)))
        return _download(picture(block, source, suffix), block.title, suffix, sources)
    raise InputError("This scenario has no such table or chart, or disclosure control withholds all of it.")


@blueprint.get("/export/scenario.json")
def scenario_file() -> Response:
    analysis = current_gateway().open(request.args.get("s") or None)
    if analysis.restricted:
        raise Refused("The settings may quote the data, so only its uploader can download them.")
    return _download(analysis.scenario.model_dump_json(indent=2).encode(), "scenario", "json", [analysis])


def _requested() -> tuple[Analysis, dict[str, Analysis]]:
    return current_gateway().open(request.args.get("s") or None), open_compared(request.args.get("compare", ""))


def _download(content: bytes, title: str, suffix: str, sources: Iterable[Analysis]) -> Response:
    stem = "-".join(re.findall(r"\w+", title.lower()))[:80] or "darkfigure"
    current_gateway().log_export([item.scenario for item in sources], request.path.removeprefix("/export/"))
    response = send_file(io.BytesIO(content), MEDIA_TYPES[suffix], as_attachment=True, download_name=f"{stem}.{suffix}")
    response.headers["Cache-Control"] = "no-store"
    return response
