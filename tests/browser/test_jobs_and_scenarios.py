from playwright.sync_api import expect

from tests.browser.actions import choose
from tests.client import Client


def test_a_job_shows_progress_can_be_cancelled_and_is_cached(new_page, server):
    page = new_page()
    page.goto(f"{server}/uncertainty")
    page.get_by_label("Hidden class", exact=True).select_option(label="With covariates, common ratio")
    page.wait_for_url("**/uncertainty?s=*")
    expect(page.locator("body.busy")).to_have_count(0)
    page.get_by_role("button", name="Run the Bayesian model").click()
    expect(page.locator("progress")).to_be_visible()
    page.get_by_role("button", name="Cancel").click()
    expect(page.get_by_role("button", name="Run the Bayesian model")).to_be_visible()
    page.get_by_role("button", name="Run the bootstrap").click()
    expect(page.get_by_text("The bootstrap gives")).to_be_visible()
    colleague = new_page()
    colleague.goto(page.url)
    expect(colleague.get_by_text("The bootstrap gives")).to_be_visible()


def test_saved_scenarios_are_compared(page, server):
    page.goto(f"{server}/models")
    for name in ("With sex", "Without"):
        page.locator("summary", has_text="Save").click()
        page.get_by_label("Name of this scenario").fill(name)
        page.get_by_role("button", name="Save scenario").click()
        expect(page.locator(".switcher > summary")).to_have_text(name)
        if name == "With sex":
            page.get_by_role("button", name="sex", exact=True).first.click()
            expect(page.locator(".state")).to_contain_text("7,080")
    page.get_by_role("link", name="Scenarios").click()
    for done in (1, 2):
        page.get_by_role("link", name="Compare", exact=True).first.click()
        expect(page.get_by_role("link", name="Compared", exact=True)).to_have_count(done)
    expect(page.locator(".finding")).to_contain_text("7,080 to 7,320")
    deck = page.request.get(page.url.replace("/scenarios", "/export/report.pptx"))
    assert deck.body().startswith(b"PK")


def test_a_saved_scenario_is_renamed_deleted_and_restored(page, server):
    page.goto(f"{server}/scenarios")
    page.locator("summary", has_text="Save").first.click()
    page.get_by_label("Name of this scenario").fill("Draft")
    page.get_by_role("button", name="Save scenario").click()
    entry = page.locator("li[id^=saved-]").first
    expect(entry).to_contain_text("Draft")
    entry.get_by_text("Edit").click()
    entry.get_by_label("Name").fill("<b>Final</b>")
    entry.get_by_label("Name").press("Enter")
    link = page.locator("main").get_by_role("link", name="<b>Final</b>")
    expect(link).to_be_visible()
    entry.get_by_role("button", name="Delete").click()
    expect(link).to_have_count(0)
    page.get_by_role("button", name="Undo").click()
    expect(link).to_be_visible()


def test_a_simulation_runs_from_its_page(page, server):
    page.goto(f"{server}/simulation")
    page.get_by_role("button", name="Run the simulation").click()
    expect(page.locator(".js-plotly-plot").first).to_be_visible(timeout=90_000)


def test_markup_in_labels_stays_text(page, server):
    label = "<b>$5_$10</b> & over"
    table = "group,count,frequency\n" + "".join(f"{name},1,300\n{name},2,40\n" for name in ("=1+1", label))
    scenario = page.request.post(f"{server}/upload?name=markup.csv", data=table).json()["scenario"]
    page.goto(f"{server}/subgroups?s={scenario}")
    expect(page.locator(".ytick", has_text=label).first).to_be_visible()
    expect(page.get_by_role("cell", name=label)).to_be_visible()
    page.goto(f"{server}/present?s={Client(server).changed(scenario, {'by': ['group']})}")
    expect(page.locator("[data-topic=subgroups] .ytick", has_text=label)).to_be_attached()


def test_a_scenario_is_applied_to_other_data_and_imported(page, server):
    def stored(name, repeats):
        table = f"sex,count,frequency\nf,1,300\nf,2,{repeats}\nm,1,500\nm,2,90\n"
        return page.request.post(f"{server}/upload?name={name}", data=table).json()["scenario"]

    first, second = stored("this-year.csv", 40), stored("next-year.csv", 50)
    page.goto(f"{server}/models?s={first}")
    choose(page, "sex")
    file = page.request.get(page.url.replace("/models", "/export/scenario.json")).body()
    page.get_by_role("link", name="Scenarios").click()
    page.get_by_text("Apply to other data").click()
    page.get_by_label("Data set").select_option(label="next-year.csv")
    expect(page.locator(".switcher > summary")).to_have_text("next-year.csv")
    applied = page.locator(".state").inner_text()
    assert "Poisson with sex" in applied
    page.goto(f"{server}/scenarios?s={second}")
    page.get_by_text("Export, import and reproduce").click()
    with page.expect_file_chooser() as chooser:
        page.get_by_role("button", name="Apply a scenario file").click()
    chooser.value.set_files({"name": "own.json", "mimeType": "application/json", "buffer": file})
    expect(page.locator(".state")).to_have_text(applied, use_inner_text=True)
