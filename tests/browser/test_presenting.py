import zipfile

from playwright.sync_api import expect

SHOWN = ".slide[data-shown]"


def test_keys_move_through_the_slides_and_the_link_keeps_the_choice(page, new_page, server):
    page.goto(f"{server}/present")
    expect(page.locator(SHOWN)).to_contain_text("Undocumented immigrants")
    page.keyboard.press("ArrowRight")
    expect(page.locator(SHOWN)).to_contain_text("1,880")
    page.get_by_text("Slides", exact=True).click()
    page.locator("[data-choose=summary]").click()
    expect(page.locator(f"{SHOWN} .js-plotly-plot")).to_be_visible()

    colleague = new_page()
    colleague.goto(page.url)
    expect(colleague.locator(SHOWN)).to_have_attribute("data-topic", "range")
    colleague.keyboard.press("Escape")
    expect(colleague.locator(".sidebar")).to_be_visible()


def test_the_deck_and_a_chart_download(page, server):
    page.goto(server)
    page.get_by_text("Export", exact=True).click()
    # The title is typed and the deck asked for in one go, before the page has caught up.
    page.get_by_label("Who is counted").fill("People without papers")
    with page.expect_download() as deck:
        page.get_by_text("PowerPoint deck").click()
    assert deck.value.suggested_filename == "people-without-papers.pptx"
    assert any(name.startswith("ppt/charts/") for name in zipfile.ZipFile(deck.value.path()).namelist())
    page.get_by_text("Export", exact=True).click()
    with page.expect_download() as briefing:
        page.get_by_text("Word briefing").click()
    assert "word/document.xml" in zipfile.ZipFile(briefing.value.path()).namelist()
    with page.expect_download() as chart:
        page.get_by_label("Download Recorded and hidden people as PNG").click()
    assert chart.value.path().read_bytes().startswith(b"\x89PNG")
