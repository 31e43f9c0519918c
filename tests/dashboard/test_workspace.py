import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from dashboard.server import create_server
from dashboard.workspace import Workspace
from estimation import DarkfigureError


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(Path(__file__).with_name("workspace_format_1"), tmp_path / "workspace")


def desk_of(folder):
    return create_server(folder, list).extensions["darkfigure"]


def test_format_1_opens_whole(folder):
    desk = desk_of(folder)
    (dataset,), (saved,) = desk.workspace.datasets(), desk.workspace.saved()
    analysis = desk.open(saved.scenario_id)
    assert (dataset.name, saved.name, analysis.scenario.id) == ("dutch_by_sex.csv", "By sex", saved.scenario_id)
    assert saved.note == "With a level renamed"
    assert round(analysis.fit.estimate) == 7319
    assert list(analysis.fit.subgroups("sex").level) == ["Male", "Women"]


def test_a_link_to_deleted_data_says_so(folder):
    desk = desk_of(folder)
    (saved,) = desk.workspace.saved()
    desk.delete_dataset(desk.workspace.datasets()[0].id)
    assert not list((folder / "datasets").iterdir())
    with pytest.raises(DarkfigureError, match="deleted"):
        desk.open(saved.scenario_id)


def test_a_newer_workspace_is_refused_untouched(folder):
    with closing(sqlite3.connect(folder / "catalogue.sqlite")) as catalogue:
        catalogue.execute("PRAGMA user_version = 99")
    before = (folder / "catalogue.sqlite").read_bytes()
    with pytest.raises(DarkfigureError, match="newer"):
        Workspace(folder)
    assert (folder / "catalogue.sqlite").read_bytes() == before


@pytest.mark.parametrize(
    ("headers", "status"), [({}, 200), ({"Host": "other.example"}, 403), ({"Origin": "http://other.example"}, 403)]
)
def test_only_its_own_pages_are_answered(folder, headers, status):
    assert create_server(folder, list).test_client().get("/healthz", headers=headers).status_code == status
