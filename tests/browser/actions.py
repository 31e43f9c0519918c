"""What a user does on a page."""

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect


def upload(page, files):
    with page.expect_file_chooser() as chooser:
        page.locator(".drop-zone").click()
    chooser.value.set_files(files)


def choose(page, name):
    page.get_by_role("button", name=name, exact=True).first.click()
    expect(page.get_by_role("button", name=name, exact=True, pressed=True)).to_be_visible()


def settled(page):
    expect(page.locator("main h2").first).to_be_attached()
    expect(page.locator("body.busy")).to_have_count(0)


def assert_accessible(page):
    faults = [fault for fault in Axe().run(page).response["violations"] if fault["impact"] in ("serious", "critical")]
    assert not faults, [(page.url, fault["id"], fault["nodes"][0]["html"]) for fault in faults]
