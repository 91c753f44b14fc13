from collections import Counter

from playwright.sync_api import expect

from tests.browser.gestures import assert_accessible, chosen, wait_idle


def test_explore_is_accessible_in_both_themes_and_fits_a_phone(visit):
    page = visit("?n=64")
    ids = Counter(page.eval_on_selector_all("[id]", "all => all.map((one) => one.id)"))
    assert ids.most_common(1)[0][1] == page.locator("input[type=file]").count() == 1
    assert_accessible(page)
    page.locator("#theme-switch").press("Tab")
    expect(page.locator("#signal-source")).to_be_focused()

    page.get_by_label("Switch between light and dark").click()
    page.set_viewport_size({"width": 360, "height": 740})
    page.reload()
    expect(page.locator("html")).to_have_attribute("data-theme", "dark")
    page.locator("#plot-noisy .point").first.wait_for()
    wait_idle(page)
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    assert_accessible(page)


def test_a_bad_link_opens_on_blocks_without_the_grid_or_unused_kinds_of_trace(visit):
    page = visit("?example=nonsense")
    expect(page.get_by_role("alert")).to_contain_text("Unknown example")
    expect(chosen(page, "signal-source")).to_contain_text("Blocks")
    message, main = (page.locator(one).bounding_box() for one in (".notice", "main"))
    assert message["x"] + message["width"] <= main["x"]
    assert page.evaluate("typeof dash_ag_grid") == "undefined"
    kinds = page.evaluate("Object.keys(Plotly.PlotSchema.get().traces)")
    assert kinds == ["scatter", "bar", "box", "heatmap"]
    folder = page.get_by_role("button", name="Folder…")
    expect(folder).to_be_hidden()
    page.get_by_role("link", name="Plateaus").click()
    expect(folder).to_be_visible()
    expect(page.locator(".ag-root-wrapper")).to_be_attached()
