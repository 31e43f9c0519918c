import re

from playwright.sync_api import expect

from tests.browser.actions import choose, upload


def shelter(page, server, shared, name):
    page.goto(f"{server}/data")
    upload(page, shared / "data/shelter_intakes.csv")
    expect(page.locator(".finding")).to_contain_text("28,754")
    page.get_by_role("link", name=name, exact=True).click()
    return page.locator(".finding")


def test_the_shelter_through_the_years(page, server, shared):
    page.goto(f"{server}/change")
    expect(page.locator(".empty")).to_contain_text("no periods")
    finding = shelter(page, server, shared, "Change")
    expect(finding).to_contain_text("from 2023 to 2024, but the population did not clearly change")
    latest = page.locator("#section-change .scatterlayer .textpoint").last.text_content()
    page.get_by_label("To", exact=True).select_option(label="2020")
    expect(finding).to_contain_text(re.compile(r"The population fell by about .* from 2019 to 2020"))
    page.get_by_label("Group", exact=True).select_option(label="animal type: dog")
    expect(finding).to_contain_text("“dog”")
    choose(page, "Month")
    expect(page.locator("#section-change .notes")).to_contain_text("too few repeats")
    page.get_by_role("link", name="Summary", exact=True).click()
    page.get_by_role("button", name="Show 2024 alone").click()
    expect(finding).to_contain_text(latest)


def test_the_shelters_jurisdictions(page, server, shared):
    finding = shelter(page, server, shared, "Subgroups")
    choose(page, "jurisdiction")
    table = page.get_by_role("group", name="Sizes by jurisdiction")
    table.get_by_role("button", name="Recorded", exact=True).click()
    expect(table.locator("tbody td").first).to_have_text("Long Beach")
    table.get_by_role("button", name="Recorded", exact=True).click()
    expect(table.locator("tbody tr").last).to_contain_text("Long Beach")
    page.get_by_text("Reference populations").click()
    page.get_by_label("Long Beach", exact=True).fill("450000")
    page.keyboard.press("Enter")
    expect(table).to_contain_text("Per 100,000")
    page.get_by_role("link", name="Compare two").click()
    page.get_by_label("With", exact=True).select_option(label="Signal Hill")
    expect(finding).to_contain_text(re.compile("“Long Beach” and .* “Signal Hill”. The difference"))
