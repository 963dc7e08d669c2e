"""The teaching page: as a file, and in Chromium without a network."""

import shutil

import pytest
from helpers import QUIET, ROOT
from playwright.sync_api import expect, sync_playwright

import dacnb
from dacnb import explorer, inference
from dacnb.box import Box
from dacnb.explorer.assembly import LESSON
from dacnb.kernels.field import Field, words
from dacnb.lattices import LATTICES
from dacnb.model import Configuration
from dacnb.notebook import demos
from dacnb.presentation.wording import down, up

FILE = ROOT / "figures" / "explorer.html"
SCREENSHOTS = ROOT / "figures" / "screenshots"
VIEWS = "model", "transition", "interval"


def test_the_committed_page_is_current_small_and_self_contained():
    text = FILE.read_text("utf-8")
    assert text == explorer.page()
    assert FILE.stat().st_size < 300_000
    assert "http" not in text.replace("http://www.w3.org/2000/svg", "")


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"), args=QUIET)


@pytest.fixture
def visit(browser):
    """Open the page. No test may leave an error in its console."""
    errors, contexts = [], []

    def open_page(address="", file=FILE, width=1024, height=768, **options):
        size = {"width": width, "height": height}
        contexts.append(browser.new_context(offline=True, viewport=size, **options))
        page = contexts[-1].new_page()
        page.on("pageerror", lambda error: errors.append(error))
        page.on("console", lambda message: errors.append(message.text))
        page.on("requestfailed", lambda request: errors.append(request.url))
        page.goto(f"{file.as_uri()}#{address}")
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert errors == []


def says(page, text):
    expect(page.get_by_role("status")).to_contain_text(text, timeout=60_000)


def pixels(page):
    page.evaluate("new Promise((done) => requestAnimationFrame(() => setTimeout(done)))")
    return page.locator("canvas").evaluate("canvas => canvas.toDataURL()")


@pytest.mark.browser
class TestInABrowser:
    def test_the_interval_that_it_states_is_the_librarys_on_those_samples(self, visit):
        page = visit(
            "view=interval&answer=shown&lattice=kagome&p=0.1&L=32&ell=7&n=50&eps=0.05&seed=9"
        )
        ends = []
        for stream, drawing in enumerate(LATTICES["kagome"].orientations):
            fields = (Field(9, stream, index, 0) for index in range(50))
            boxes = (Configuration(drawing, words(field, 66, 33), 0.1) for field in fields)
            samples = dacnb.Samples.of([box.thresholds(Box(33, 7)) for box in boxes])
            ends += inference.ends(samples, dacnb.rank(50, 0.05))
        says(page, f"is in [{down(min(ends), 3)}, {up(max(ends), 3)}]")
        says(page, "L is rounded up to 33")

    @pytest.mark.parametrize(
        ("address", "reason"),
        [
            ("L=16&ell=20", "leave no room"),
            ("n=25&eps=1e-6", "needs 100 samples or more"),
            ("p=0.6", "outgrow every margin"),
            ("ell=1&L=24&n=100", "true but useless"),
        ],
    )
    def test_a_setting_that_cannot_work_is_explained(self, address, reason, visit):
        says(visit(f"view=interval&answer=shown&{address}"), reason)

    def test_each_control_of_the_model_redraws_on_the_same_random_numbers(self, visit):
        page = visit()
        pictures = [pixels(page)]
        for control in ("#size", "#p", "#r", "#lattice", "#show"):
            keys = ("PageUp", "PageDown") if control == "#r" else ("ArrowDown", "ArrowUp")
            for key, is_back in zip(keys, (False, True), strict=True):
                page.locator(control).press(key)
                assert (pixels(page) == pictures[0]) == is_back, control
        page.locator("#seed").press("Enter")
        pictures.append(pixels(page))
        page.locator("canvas").press("ArrowUp")
        says(page, "that you point at")
        pictures.append(pixels(page))
        page.locator("canvas").hover(position={"x": 250, "y": 200})
        assert len({*pictures, pixels(page)}) == 4

    def test_the_address_keeps_the_setting_and_nonsense_in_it_does_no_harm(self, visit):
        page = visit("view=x&lattice=<b>&p=two&r=7&size=1e9&seed=-1.5&show=")
        says(page, "A black path crosses")
        expect(page.get_by_text("sites across = 256")).to_be_visible()
        page.locator("#lattice").select_option("cairo")
        page.locator("#size").press("Home")
        page.wait_for_url("**lattice=cairo*size=8*")
        assert pixels(visit(page.url.partition("#")[2])) == pixels(page)

    def test_the_transition_marks_a_stored_result_and_follows_a_slider_while_it_samples(
        self, visit
    ):
        page = visit("view=transition&p=0&answer=shown")
        says(page, "between 0.5923 and 0.5932")
        expect(page.get_by_role("status")).to_have_attribute("aria-busy", "true")
        page.locator("#p").press("End")
        says(page, "a few huge clusters")

    def test_p_stays_in_every_view_and_one_that_cannot_show_it_offers_another(self, visit):
        page = visit("lattice=triangular&p=0.97&n=100")
        for view in VIEWS:
            page.locator(f"#{view}").click()
            expect(page.get_by_text("open edges p = 0.97")).to_be_visible()
        page.get_by_text("Use p = 0.15").click()
        page.get_by_text("Show the answer").click()
        says(page, "The critical value is in [0.")
        expect(page.locator("#offer")).to_be_hidden()

    @pytest.mark.parametrize("view", VIEWS)
    def test_a_view_fits_a_projector_and_a_phone(self, view, visit):
        page = visit(f"view={view}&lattice=kagome")
        says(page, ".")
        page.wait_for_timeout(1500)
        assert page.evaluate("document.documentElement.scrollHeight") <= 768
        assert page.evaluate("document.documentElement.scrollWidth") <= 1024
        page.screenshot(path=SCREENSHOTS / f"explorer_{view}.png")
        page.close()

        mobile = {"has_touch": True, "is_mobile": True, "color_scheme": "dark"}
        phone = visit("size=128", width=375, height=667, **mobile)
        phone.locator(f"#{view}").tap()
        if view == "model":
            phone.locator("canvas").tap()
            says(phone, "that you point at")
        phone.wait_for_timeout(1500)
        assert phone.evaluate("document.documentElement.scrollWidth") <= 375
        for control in phone.locator(".controls :is(input, #seed)").all():
            control.tap()  # it fails if something covers the control
            for result in (phone.locator("figure"), phone.get_by_role("status")):
                expect(result).to_be_in_viewport(ratio=0.99)
        phone.screenshot(path=SCREENSHOTS / f"explorer_{view}_phone.png")

    def test_a_lattice_is_named_in_any_case_and_an_unknown_one_is_pointed_out(self, visit):
        expect(visit("lattice=Maple+Leaf").locator("#lattice")).to_have_value("maple-leaf")
        expect(visit("lattice=kagoma").get_by_role("alert")).to_contain_text("called kagoma")

    @pytest.mark.parametrize(("width", "height"), [(375, 667), (844, 340)])
    def test_on_a_phone_each_link_of_the_lesson_uncovers_the_control_of_its_step(
        self, width, height, visit
    ):
        phone = visit(width=width, height=height, has_touch=True, is_mobile=True)
        for address in LESSON.values():
            phone.locator(f'footer a[href="#{address}"]').tap()
            phone.wait_for_timeout(300)
            name = address.rpartition("control=")[2]
            expect(phone.locator(f"#{name}")).to_be_in_viewport(ratio=0.99)
            box = phone.locator(f"#{name}").bounding_box()
            middle = [box["x"] + box["width"] / 2, box["y"] + box["height"] / 2]
            assert phone.evaluate("xy => document.elementFromPoint(...xy)?.id", middle) == name

    def test_on_a_phone_held_sideways_step_6_has_all_that_it_asks_for_on_screen(self, visit):
        phone = visit(LESSON["interval"], width=667, height=375, has_touch=True, is_mobile=True)
        says(phone, "How many")
        for selector in ("#answer", "#L", "figure", ".status"):
            expect(phone.locator(selector)).to_be_in_viewport(ratio=0.99)

    def test_a_users_lattice_is_explored_under_its_own_name(self, visit, tmp_path):
        name = "</script><b>$x & 'y'"
        mine = dacnb.Lattice([(1, 0), (0, 1)], [(0, 0), (0.5, 0), (0, 0.5)], name=name)
        file = tmp_path / "output.html"
        file.write_text(demos.explorer(3, mine, p=0.123, r=1)._repr_html_(), encoding="utf-8")
        view = visit(file=file).locator("iframe").content_frame
        says(view, "A black path crosses")
        expect(view.locator("#lattice")).to_have_value(name)
        expect(view.get_by_text("p = 0.123")).to_be_visible()
        expect(visit(file=file, java_script_enabled=False).locator("img")).to_be_visible()
