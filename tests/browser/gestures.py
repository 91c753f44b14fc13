"""What a user does on a page, and what they then see."""

from pathlib import Path

from playwright.sync_api import expect

SLIDER = "#gamma-slider [role=slider]"
_TWO_FRAMES = (
    "() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))"
)
# The whole report lists every element that passed, and is slow to leave the browser.
_VIOLATIONS = "async () => (await axe.run({ resultTypes: ['violations'] })).violations"
RECORD_NOTICES = """
window.notices = [];
new MutationObserver((records) => {
  const added = records.flatMap(({ addedNodes }) => [...addedNodes]);
  notices.push(...added.filter((node) => node.matches?.(".notice")).map((n) => n.textContent));
}).observe(document, { childList: true, subtree: true });
"""


def wait_idle(page):
    """Wait until the session expects nothing more from the server, and has drawn what it has."""
    page.locator(".shell[data-state=idle]").wait_for(timeout=120_000)
    page.evaluate(_TWO_FRAMES)


def upload(page, path):
    """Choose a file, and wait until it is on screen."""
    with page.expect_response("**/api/view"):
        page.locator("input[type=file]").set_input_files(path)
    expect(chosen(page, "signal-source")).to_contain_text(Path(path).name)
    wait_idle(page)


def drag(page, to, *, steps=8, release=True):
    """Drag the slider's thumb to a share of its track: 0 is the mean, 1 the data."""
    page.locator(SLIDER).hover()
    track = page.locator("#gamma-slider .slider-track").bounding_box()
    overshoot = {0: -4, 1: 4}.get(to, 0)
    x, y = track["x"] + to * track["width"] + overshoot, track["y"] + track["height"] / 2
    page.mouse.down()
    page.mouse.move(x, y, steps=steps)
    if release:
        page.mouse.up()
        wait_idle(page)


def choose(page, menu, label):
    """Pick an option of the menu with the id `menu`."""
    page.locator(f"#{menu}").select_option(label=label)


def chosen(page, menu):
    """The option that the menu with the id `menu` shows."""
    return page.locator(f"#{menu} option:checked")


def wait_notice(page, text):
    """Wait until a message has said `text`, even one that has gone again by itself."""
    page.wait_for_function("(text) => notices.some((said) => said.includes(text))", arg=text)


def enter(page, label, text):
    """Type into the box with that label, and press Enter."""
    box = page.get_by_label(label, exact=True)
    box.fill(str(text))
    box.press("Enter")


def assert_accessible(page):
    from axe_playwright_python.sync_playwright import Axe

    page.evaluate(Axe().axe_script)
    violations = page.evaluate(_VIOLATIONS)
    found = [(v["id"], [node["html"][:160] for node in v["nodes"][:3]]) for v in violations]
    assert not found, found
