import io
import stat
import sys

import pytest

from dashboard.access.gateway import current_gateway
from dashboard.cli import main
from dashboard.hosting.settings import Settings
from dashboard.web.server import create_server
from dashboard.workspace import Workspace, accounts
from estimation import InputError

PASSWORD = "correct horse battery"


def client_of(folder, **settings):
    server = create_server(Settings(workspace=folder, **settings))
    server.add_url_rule(
        "/who", "who", lambda: f"{current_gateway().user.name} {current_gateway().user.editor}", methods=["GET", "POST"]
    )
    return server.test_client()


@pytest.fixture
def user(tmp_path, monkeypatch):
    def run(*words, password=PASSWORD):
        monkeypatch.setattr(sys, "stdin", io.StringIO(password + "\n"))
        return main(["user", *words, "--workspace", str(tmp_path)])

    assert run("add", "Ann", "--role", "editor") == 0
    return run


def sign_in(client, password=PASSWORD, name="ann", **form):
    return client.post("/sign-in", data={"name": name, "password": password, **form})


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"host": "0.0.0.0"}, "no sign-in"),
        ({"url": "https://example.org/figures"}, "no sign-in"),
        ({"access": "proxy"}, "--trusted-proxies"),
        ({"access": "proxy", "trusted_proxies": ("gateway",)}, "not names"),
        ({"access": "none"}, "Choose accounts"),
        ({"access": "public", "url": "example.org"}, "Write it as"),
    ],
)
def test_unsafe_settings_do_not_start(tmp_path, settings, words):
    with pytest.raises(InputError, match=words):
        client_of(tmp_path, **settings)


def test_a_flag_beats_the_environment(monkeypatch):
    monkeypatch.setenv("DARKFIGURE_PORT", "9000")
    monkeypatch.setenv("DARKFIGURE_EDITORS", "ann, bob")
    assert Settings.read({"port": "9001"}) == Settings(port=9001, editors=("ann", "bob"))


@pytest.mark.parametrize(
    ("request_", "status"),
    [
        ({}, 200),
        ({"headers": {"Origin": "http://localhost"}}, 200),
        ({"headers": {"Host": "other.example"}}, 403),
        ({"headers": {"Origin": "http://other.example"}}, 403),
        ({"headers": {"Origin": "null"}}, 403),
        ({"headers": {"Sec-Fetch-Site": "cross-site"}}, 403),
        ({"headers": {"X-Forwarded-For": "192.0.2.7"}}, 403),
        ({"environ_base": {"REMOTE_ADDR": "192.0.2.7"}}, 403),
    ],
)
def test_without_sign_in_only_its_own_pages_on_its_own_computer_are_answered(tmp_path, request_, status):
    answer = client_of(tmp_path).post("/who", **request_)
    assert answer.status_code == status
    assert "frame-ancestors 'none'" in answer.headers["Content-Security-Policy"]


@pytest.mark.parametrize(
    ("address", "name", "answer"),
    [
        ("192.0.2.1", "Ann", "ann True"),
        ("192.0.2.1", "bob", "bob False"),
        ("192.0.2.9", "ann", None),
        ("127.0.0.1", "ann", None),
        ("192.0.2.1", "", None),
        ("192.0.2.1", "ann, bob", None),
    ],
)
def test_the_header_is_believed_from_the_proxy_alone(tmp_path, address, name, answer):
    client = client_of(tmp_path, access="proxy", trusted_proxies=("192.0.2.0/30",), editors=("ANN",))
    headers = {"X-Forwarded-User": name, "X-Forwarded-For": "192.0.2.1"}
    response = client.get("/who", headers=headers, environ_base={"REMOTE_ADDR": address})
    assert response.text == answer if answer else response.status_code == 403


def test_the_public_may_look_but_not_edit(tmp_path):
    client = client_of(tmp_path, access="public", url="https://example.org")
    assert client.get("/who", headers={"Host": "example.org"}).text == " False"
    assert client.get("/who", headers={"Host": "other.example"}).status_code == 403


def test_signing_in_leads_back_to_the_link_with_a_safe_cookie(tmp_path, user):
    client = client_of(tmp_path, access="accounts", url="https://example.org/figures/")
    assert 'name="next" value="/models?s=1"' in client.get("/figures/models?s=1").text
    answer = sign_in(client, next="/models?s=1")
    assert answer.location == "/figures/models?s=1"
    assert {"Secure", "HttpOnly", "SameSite=Lax", "Path=/figures/"} <= set(answer.headers["Set-Cookie"].split("; "))
    assert client.get("/figures/who").text == "ann True"
    for elsewhere in ("//other.example", "/\\other.example", "/\t/other.example", "https://other.example"):
        assert sign_in(client, next=elsewhere).location == "/figures/"
    stored = (tmp_path / "catalogue.sqlite").read_bytes()
    assert PASSWORD.encode() not in stored
    assert client.get_cookie("darkfigure_session", path="/figures/").value.encode() not in stored


@pytest.mark.parametrize("end", ["sign-out", "expiry", "password", "remove"])
def test_a_session_ends(tmp_path, user, monkeypatch, end):
    client = client_of(tmp_path, access="accounts")
    if end == "expiry":
        monkeypatch.setattr(accounts, "SESSION_SECONDS", -1)
    sign_in(client)
    token = client.get_cookie("darkfigure_session").value
    assert (client.get("/who").status_code == 200) == (end != "expiry")
    if end == "sign-out":
        client.post("/sign-out")
    elif end != "expiry":
        user(end, "ann")
    client.set_cookie("darkfigure_session", token)
    assert client.get("/who").status_code == 401


def test_attempts_are_limited_across_restarts_until_a_new_password(tmp_path, user):
    for _ in range(5):
        assert "is wrong" in sign_in(client_of(tmp_path, access="accounts"), "a guess").text
    client = client_of(tmp_path, access="accounts")
    assert "too many attempts" in sign_in(client).text
    user("password", "ann", password="another long password")
    assert sign_in(client, "another long password").status_code == 303


def test_one_address_cannot_try_name_after_name(tmp_path, user, monkeypatch):
    monkeypatch.setattr(accounts, "ATTEMPTS_PER_ADDRESS", 2)
    client = client_of(tmp_path, access="accounts", trusted_proxies=("127.0.0.1",))
    for number, name in enumerate(("a", "b", "ann")):
        client.environ_base["HTTP_X_FORWARDED_FOR"] = f"198.51.100.{number}, 192.0.2.7"
        assert sign_in(client, name=name).status_code == 403
    client.environ_base["HTTP_X_FORWARDED_FOR"] = "192.0.2.8"
    assert sign_in(client).status_code == 303


def test_accounts_are_managed_from_the_command_line(user, capsys):
    assert [user("add", "bob", password="short"), user("add", "ann"), user("remove", "nobody")] == [2, 2, 2]
    assert [user("add", "bob"), user("role", "ann", "viewer"), user("role", "bob", "editor")] == [0, 0, 0]
    assert capsys.readouterr().out.endswith("ann\tviewer\nbob\teditor\n")


def test_the_workspace_is_closed_to_others(tmp_path):
    own, home = tmp_path / "own", tmp_path / "home"
    for folder in (own, home / "photos"):
        folder.mkdir(parents=True)
    for folder in (own, home):
        folder.chmod(0o755)
        Workspace(folder)
    opened = [path for path in tmp_path.rglob("*") if stat.S_IMODE(path.stat().st_mode) & 0o077]
    assert set(opened) - {home / "photos"} == {home}
