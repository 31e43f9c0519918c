import pytest
from playwright.sync_api import expect

from dashboard.samples import SAMPLES
from tests.browser.actions import assert_accessible, choose, upload
from tests.servers import free_port, serving


def text_file(name, content):
    return {"name": name, "mimeType": "text/csv", "buffer": content}


def test_from_upload_to_a_link_that_outlives_the_server(new_page, shared, tmp_path):
    page, port = new_page(), free_port()
    with serving(tmp_path, port=port) as url:
        page.goto(f"{url}/data")
        upload(page, shared / "data/dutch_1995.csv")
        expect(page.locator(".finding")).to_contain_text("1,880 people, from 1,880 rows")
        page.get_by_role("link", name="Models").click()
        for name in ("gender", "age", "nation"):
            choose(page, name)
        expect(page.get_by_role("group", name="Nested models")).to_contain_text("12,690")
        expect(page.locator(".finding")).to_contain_text("lower bound")
        page.get_by_role("link", name="Subgroups").click()
        expect(page.locator(".finding")).to_contain_text("Surinam")
        link, finding = page.url, page.locator(".finding").inner_text()
        page.go_back()
        expect(page.locator(".finding")).to_contain_text("12,700")
        page.wait_for_load_state("networkidle")
        page.close()
    with serving(tmp_path, port=port):
        colleague = new_page()
        colleague.goto(link)
        expect(colleague.locator(".finding")).to_have_text(finding)
        expect(colleague.locator(".js-plotly-plot").first).to_be_visible()
        colleague.wait_for_load_state("networkidle")
        colleague.close()


def test_bad_input_gets_a_message_and_the_scenario_survives(page, server):
    page.goto(f"{server}/data")
    for content, words in [
        (b"", "empty"),
        (b"\x89PNG\r\n", "picture"),
        (b"count\n1\n1.5\n", "not a whole number"),
        (b"sex\nm\nf\n", "Which column"),
    ]:
        upload(page, text_file("bad.csv", content))
        expect(page.locator("#upload-status")).to_contain_text(words)
        assert page.url == f"{server}/data"
    upload(page, text_file("twins.csv", b"count,a,b\n" + b"1,x,p\n2,x,p\n1,y,q\n3,y,q\n" * 9))
    expect(page.locator(".finding")).to_contain_text("36 people")
    page.get_by_role("link", name="Models").click()
    choose(page, "a")
    link = page.url
    page.get_by_role("button", name="b", exact=True).click()
    expect(page.locator("#notices")).to_contain_text("collinear")
    assert page.url == link
    expect(page.locator("body.busy")).to_have_count(0)
    page.get_by_label("Model", exact=True).select_option(label="Geometric")
    expect(page.locator(".state")).to_contain_text("Geometric with a")


@pytest.mark.parametrize("sample", SAMPLES)
def test_every_page_draws_for_every_sample(page, server, sample):
    for path in (
        "?",
        "data?",
        "models?",
        "models?show=all&",
        "models?show=checks&",
        "models?show=elimination&",
        "subgroups?",
        "cycles?",
        "cycles?show=patterns&",
        "cycles?show=tests&",
        "simulation?",
        "uncertainty?",
        "scenarios?",
    ):
        page.goto(f"{server}/{path}s={SAMPLES[sample].scenario.id}")
        expect(page.locator("main h2").first).to_be_visible()
        assert page.locator(".empty .bi-exclamation-triangle").count() == 0, path
        page.wait_for_load_state("networkidle")
        if sample == "sample-dutch-origin":
            assert_accessible(page)
