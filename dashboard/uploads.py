"""Uploads, as a plain route: dcc.Upload would hold the whole file in the browser as text."""

import shutil
import tempfile
from pathlib import Path

from flask import Blueprint, request

from dashboard.desk import current_desk
from dashboard.scenario import Scenario
from dashboard.ui.navigation import explain
from estimation.limits import Limits
from estimation.notes import InputError
from estimation.registers import read_table

blueprint = Blueprint("uploads", __name__)


@blueprint.post("/upload")
def upload() -> dict[str, str]:
    """The body is the file. The answer has a `scenario` if it was stored, and an `error` if it cannot be used yet."""
    desk, name, answer = current_desk(), request.args.get("name", "upload"), {}
    try:
        Limits.current().check(
            "megabytes", (request.content_length or 0) / 1e6, "Delete the columns that are not needed"
        )
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / "upload"
            with path.open("wb") as file:
                shutil.copyfileobj(request.stream, file, 1 << 20)
            table = read_table(path, name=name, sheet=request.args.get("sheet") or None)
        dataset = desk.workspace.add_dataset(table, name).id
        spells_of = request.args.get("spells_of")
        scenario = (
            desk.open(spells_of).scenario.patched({"spells": dataset}) if spells_of else Scenario(dataset=dataset)
        )
        analysis = desk.keep(scenario)
        answer["scenario"] = scenario.id
        _ = analysis.register
    except InputError as error:
        answer["error"] = str(error)
    except Exception as error:
        return {"error": explain(error)}
    return answer
