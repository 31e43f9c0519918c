import pytest

from tests.servers import BROWSER_FLAGS, chromium, serving


@pytest.fixture(scope="session")
def browser():
    if not chromium():
        pytest.skip("needs Chromium: put it on PATH, or set CHROMIUM to its path")
    from playwright.sync_api import expect, sync_playwright

    expect.set_options(timeout=30_000)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium(), args=BROWSER_FLAGS)


@pytest.fixture(scope="module")
def server(browser, tmp_path_factory):
    """One for each file, since what a test saves would otherwise show in whichever file ran next."""
    with serving(tmp_path_factory.mktemp("workspace")) as url:
        yield url


@pytest.fixture
def new_page(browser):
    """Opens a page in a fresh browser context. A console error or a request to another host fails the test."""
    contexts, faults = [], []

    def outside(request):
        if not request.url.startswith(("http://127.0.0.1:", "data:", "blob:")):
            faults.append(f"request to {request.url}")

    def note(message, expected):
        # Leaving a page cuts off its requests, which Dash reports in the same words as a server that is down.
        if (
            message.type == "error"
            and "the server did not respond" not in message.text
            and (expected is None or expected not in message.text)
        ):
            faults.append(message.text)

    def open_page(width=1280, height=720, expected=None, touch=False):
        contexts.append(browser.new_context(viewport={"width": width, "height": height}, has_touch=touch))
        page = contexts[-1].new_page()
        page.on("console", lambda message: note(message, expected))
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("request", outside)
        return page

    yield open_page
    found = list(faults)
    for context in contexts:
        context.close()
    assert not found


@pytest.fixture
def page(new_page):
    return new_page()
