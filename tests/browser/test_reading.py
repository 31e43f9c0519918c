from playwright.sync_api import expect

from tests.browser.actions import assert_accessible, settled, upload


def uploaded(page, server, text):
    page.goto(f"{server}/data")
    upload(page, {"name": "export.csv", "mimeType": "text/csv", "buffer": text.encode()})


def test_a_question_shows_what_each_reading_gives(page, server):
    rows = zip([1] * 30 + [2] * 8 + [3] * 2, [0] * 10 + [1, 1, 1, 1, 2] * 6, strict=True)
    uploaded(page, server, "y,k\n" + "".join(f"{y},{k}\n" for y, k in rows))
    expect(page.get_by_role("button", name="(40 people)")).to_be_visible()
    assert_accessible(page)
    page.get_by_role("button", name="(30 people)").click()
    expect(page.locator(".finding")).to_contain_text("30 people, from 40 rows")
    settled(page)


def test_a_warning_stands_beside_the_answer_until_its_remedy_is_taken(page, server):
    ids = [f"AB{n}" for n in range(90)] + [f"AB{n}" for n in range(20)] + [f"AB-{n}" for n in range(10, 40)]
    uploaded(
        page,
        server,
        "id,date\n" + "".join(f"{who},2023-{1 + row // 20:02}-{1 + row % 20:02}\n" for row, who in enumerate(ids)),
    )
    expect(page.locator(".finding")).to_contain_text("120 people")
    expect(page.get_by_text("Replaced by codes in the stored data")).to_be_attached()
    page.get_by_role("link", name="See how many there are").click()
    expect(page.get_by_role("link", name="See how many there are")).to_have_count(0)
    settled(page)
    page.get_by_role("button", name="They are the same people").first.click()
    expect(page.get_by_role("button", name="They are the same people")).to_have_count(0)
    page.get_by_role("link", name="Data", exact=True).click()
    expect(page.locator(".finding")).to_contain_text("90 people, from 140 rows")
    settled(page)
