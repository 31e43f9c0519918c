"""Menus and help marks by keyboard and by touch, and the browser's history."""

from playwright.sync_api import expect

from tests.browser.actions import assert_accessible, settled
from tests.servers import serving

MENU = ".dropdown-menu.show"


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def test_the_keyboard_switches_scenario_and_back_returns_without_a_reload(page, server):
    page.goto(f"{server}/models")
    switcher = page.locator(".switcher > button")
    switcher.press("Enter")
    page.evaluate("window.sameDocument = true")
    page.keyboard.press("ArrowDown")
    expect(page.locator(f"{MENU} a").first).to_be_focused()
    page.keyboard.press("Escape")
    expect(page.locator(MENU)).to_have_count(0)
    expect(switcher).to_be_focused()
    switcher.press("Enter")
    page.get_by_role("link", name="Drunk drivers").press("Enter")
    expect(switcher).to_contain_text("Drunk drivers")
    expect(page.locator(MENU)).to_have_count(0)
    page.go_back()
    expect(switcher).not_to_contain_text("Drunk drivers")
    assert page.evaluate("window.sameDocument")


def test_enter_saves_and_closes_the_menu(page, tmp_path):
    with serving(tmp_path) as url:
        page.goto(f"{url}/scenarios")
        button(page, "Save").press("Enter")
        page.keyboard.press("Tab")
        page.keyboard.type("By keyboard\n")
        expect(page.locator(".switcher > button")).to_have_text("By keyboard")
        expect(page.locator(MENU)).to_have_count(0)
        expect(button(page, "Save")).to_be_focused()
        page.close()


def test_the_export_menu_stays_open_while_its_settings_change(page, server):
    page.goto(server)
    button(page, "Export").click()
    deck = page.get_by_role("link", name="PowerPoint deck")
    before = deck.get_attribute("href")
    page.get_by_label("Withhold counts under").fill("20")
    page.keyboard.press("Enter")
    expect(deck).not_to_have_attribute("href", before)
    expect(deck).to_be_visible()


def test_help_follows_the_focus_also_after_a_redraw(page, server):
    page.goto(f"{server}/models")
    page.get_by_label("Model", exact=True).select_option(label="Geometric")
    expect(page.locator(".finding")).to_contain_text("Geometric")
    settled(page)
    for mark in (page.locator("main .field .help").first, page.locator("th .help").first):
        mark.focus()
        expect(page.get_by_role("tooltip")).to_have_text(mark.get_attribute("aria-label"))
        page.keyboard.press("Escape")
        expect(page.get_by_role("tooltip")).to_have_count(0)


def test_on_a_phone_everything_opens_by_touch_within_the_screen(new_page, server):
    page = new_page(390, 844, touch=True)
    page.goto(f"{server}/models")
    settled(page)
    for opener, opened in (
        (page.locator("main .help").first, page.get_by_role("tooltip")),
        (button(page, "Export"), page.locator(MENU)),
        (button(page, "Save"), page.locator(MENU)),
        (page.locator(".switcher > button"), page.locator(MENU)),
    ):
        opener.tap()
        expect(opened).to_be_in_viewport(ratio=0.99)
        assert_accessible(page)
        page.locator(".brand").tap()
        expect(opened).to_have_count(0)


def test_escape_closes_the_list_of_slides_before_it_leaves_the_presentation(page, server):
    page.goto(f"{server}/present")
    button(page, "Slides").press("Enter")
    expect(page.locator(MENU)).to_be_in_viewport(ratio=0.99)
    assert_accessible(page)
    page.keyboard.press("Escape")
    expect(page.locator(MENU)).to_have_count(0)
    assert "/present" in page.url
    page.keyboard.press("Escape")
    expect(page.locator(".sidebar")).to_be_visible()
