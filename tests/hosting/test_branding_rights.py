import io

from PIL import Image

from dashboard.workspace import Workspace
from tests.client import Client
from tests.servers import serving

PASSWORD = "correct horse battery"


def test_an_editor_sets_the_branding_and_a_viewer_only_sees_it(tmp_path):
    workspace = Workspace(tmp_path)
    Image.new("RGB", (9, 9)).save(logo := io.BytesIO(), "PNG")
    with serving(tmp_path, "--access", "accounts") as url:
        for name, status in (("editor", 200), ("viewer", 403)):
            workspace.accounts.add(name, PASSWORD, editor=name == "editor")
            client = Client(url)
            client.sign_in(name, PASSWORD)
            client.call("apply-branding", 1, None, None, None, state=[f"The {name}'s office", "#7a1f5c"])
            assert client.post("/logo", data=logo.getvalue()).status_code == status
            assert "The editor's office" in client.text("/")
            assert client.get("/logo.png").content == workspace.branding.logo
            assert "#7a1f5c" in client.get("/export/block/least-visible/least-visible.svg").text
