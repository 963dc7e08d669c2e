"""The teaching page's mathematics and its lesson, in each browser whose driver is on the PATH."""

import os
import re
import shutil

import numpy as np
import pytest
from helpers import QUIET, ROOT, wait_until
from selenium import webdriver
from selenium.webdriver.common.keys import Keys
from selenium.webdriver.webkitgtk.service import Service as WebKitService

import dacnb
from dacnb import inference
from dacnb.box import SCALE, Box
from dacnb.explorer.assembly import LESSON
from dacnb.kernels.field import Field, words
from dacnb.lattices import LATTICES
from dacnb.model import Configuration, matching

pytestmark = pytest.mark.browser
BOX = """([name, turn, L, ell, p, r]) => {
  const lattice = supplied.lattices.find((each) => each.name === name);
  const grid = makeGrid(lattice, 2 * L, L, turn);
  const box = divide(grid, randomWords({seed: 4294967295, stream: 7, index: 3}, 2 * L, L), p);
  const isBlack = (site) => box.marks[site] < r * SCALE;
  return {
    clusters: [...box.clusters], marks: [...box.marks], sample: sampleOf(box, ell),
    black: blackPath(grid, isBlack), white: whitePath(grid, isBlack),
    positions: [...positionsOf(lattice, grid)],
  };
}"""


def chromium(program):
    options = webdriver.ChromeOptions()
    is_root = hasattr(os, "geteuid") and os.geteuid() == 0
    for flag in ("--headless", *QUIET, *["--no-sandbox"] * is_root):
        options.add_argument(flag)
    return webdriver.Chrome(options, webdriver.ChromeService(program))


def firefox(program):
    options = webdriver.FirefoxOptions()
    options.add_argument("-headless")
    return webdriver.Firefox(options, webdriver.FirefoxService(program))


def webkit(program):
    if "DISPLAY" not in os.environ:
        pytest.skip("WebKit needs a screen, which xvfb-run can give")
    return webdriver.WebKitGTK(service=WebKitService(program))


BROWSERS = {"chromedriver": chromium, "geckodriver": firefox, "WebKitWebDriver": webkit}


@pytest.fixture(scope="module", params=BROWSERS)
def driver(request):
    program = shutil.which(request.param) or pytest.skip(f"{request.param} is not installed")
    with BROWSERS[request.param](program) as started:
        started.get((ROOT / "figures" / "explorer.html").as_uri())
        yield started


def evaluate(driver, function, argument):
    """Call a function in the scope of the page's own script."""
    return driver.execute_script(
        "return window.eval(arguments[0])(arguments[1])", function, argument
    )


def test_clusters_thresholds_escapes_and_paths_equal_the_librarys_on_every_lattice(driver):
    rng, seen = np.random.default_rng(12), set()
    for lattice in LATTICES.values():
        for turn, drawing in enumerate(lattice.orientations):
            L, ell = int(rng.integers(20, 36)), int(rng.integers(1, 7))
            p, r = round(rng.choice([0, 0.3, 0.9]) * lattice.p_c, 3), rng.uniform(0.35, 0.85)
            found = evaluate(driver, BOX, [lattice.name, turn, L, ell, p, r])
            plain = Configuration(drawing, words(Field(SCALE - 1, 7, 3, 0), 2 * L, L), p)
            assert found["clusters"] == plain.clusters.ravel().tolist()
            assert found["marks"] == plain.marks.ravel().tolist()
            assert found["sample"] == plain.thresholds(Box(L, ell))._asdict()
            assert len(found["black"]) == len(plain.crossing(r, plain.outer, horizontal=True))
            seen.add((found["sample"]["escaped"], bool(found["black"])))
            if not found["black"]:
                assert_blocks(plain, r, found["white"])
            if turn == 0:
                true = lattice.positions(2 * L, L).reshape(-1, 2) / lattice.unit.scale
                assert np.allclose(found["positions"], (true - true[0]).ravel(), atol=1e-4)
    assert len(seen) == 4


def assert_blocks(plain, r, path):
    """Its sites are white, follow each other across faces, and stop black by themselves."""
    assert not plain.black(r).ravel()[path].any()
    ends = matching.links(plain.lattice, plain.outer, horizontal=False, fenced=False)
    ends = ends[plain.outer.contains(*ends.transpose(2, 0, 1)).all(axis=1)]
    links = set(map(frozenset, (ends @ (1, plain.outer.x1)).tolist()))
    assert all(frozenset(path[k : k + 2]) in links for k in range(len(path) - 1))
    others = np.ones(plain.marks.shape, bool)
    others.flat[path] = False
    sides = map(plain.within, plain.outer.sides(horizontal=True))
    assert not len(dacnb.model.graphs.path(plain.edges, others, *sides))


def test_the_rank_equals_the_librarys(driver):
    cases = [(n, eps) for n in range(1, 801) for eps in (1e-9, 1e-6, 1e-3, 0.05, 0.5)]
    found = evaluate(driver, "all => all.map((x) => rank(...x, supplied.bound))", cases)
    assert found == [inference.one_sided_rank(n, eps / 2) for n, eps in cases]


def test_the_manual_has_the_links_of_the_page():
    manual = (ROOT / "docs" / "teaching.md").read_text("utf-8")
    links = re.findall(r"\[\d\. ([a-z ]+)\]\(\.\./figures/explorer\.html#(.*?)\)", manual)
    assert links == list(LESSON.items())


def test_each_step_of_the_lesson_shows_what_the_manual_promises(driver):
    def find(selector):
        return driver.find_element("css selector", selector)

    def sees(pattern, selector=".status"):
        text = "return document.querySelector(arguments[0]).textContent"
        matches = []  # the page may change again before a second look

        def look():
            matches.append(re.search(pattern, driver.execute_script(text, selector)))
            return matches[-1]

        wait_until(look, seconds=90)
        return matches[-1]

    def follow(step):
        find(f'footer a[href="#{LESSON[step]}"]').click()

    def press(label):
        driver.find_element("xpath", f"//button[text()='{label}']").click()

    def thresholds_of_new_samples(count):
        seen = [sees(r"threshold of this box is (0\.\d+)")[1]]
        for _ in range(count):
            press("New sample")
            seen.append(sees(rf"threshold of this box is (?!{seen[-1]})(0\.\d+)")[1])
        return np.array(seen, float)

    def interval():
        return np.array(sees(r"is in \[(0\.\d+), (0\.\d+)\]").groups(), float)

    follow("clusters")
    sees("bond clusters is 144")
    find("#p").send_keys(*[Keys.ARROW_RIGHT] * 46)
    sees(r"^The number of bond clusters is \d\d?\.$")
    find("#p").send_keys(Keys.END)
    sees(r"^The number of bond clusters is 1\.$")
    find("#show").send_keys("colours")
    find("canvas").send_keys(Keys.ARROW_UP)
    assert "threshold" not in sees(".*The cluster that you point at turns black.*")[0]

    follow("crossing")
    sees(r"^A white path blocks\.$")
    find("#r").send_keys(*[Keys.ARROW_RIGHT] * 90)
    sees(r"^A black path crosses\.$")
    press("Show the answer")
    sees("the cluster that decides", "figcaption")
    in_small_boxes = thresholds_of_new_samples(8)

    follow("large box")
    sees(r"blocks. The threshold of this box is 0\.5")
    assert thresholds_of_new_samples(4).std() < in_small_boxes.std() / 2

    follow("step")
    sees("Where will the step be")
    assert "critical value" not in sees(r".*0\.5.*", "svg")[0]
    press("Show the answer")
    sees(r"between 0\.54\d+ and 0\.54")

    follow("triangles")
    sees("Where will the step be")
    press("Show the answer")
    for _ in range(4):
        sees("is 1/2, by a theorem")
        find("#p").send_keys(Keys.ARROW_RIGHT)
    find("#p").send_keys(Keys.END)
    sees("a few huge clusters")

    follow("interval")
    sees("How many of these 200 boxes")
    assert "188" not in sees("(?s).*", "main")[0]
    press("Show the answer")
    sees("m = 188", "svg")
    lower, upper = interval()
    assert lower < 0.546 < upper
    find("#L").send_keys(Keys.END)
    wait_until(lambda: np.ptp(interval()) < upper - lower)

    follow("thin margin")
    sees("true but useless")


def test_a_link_is_followed_although_the_page_was_about_to_write_its_address(driver):
    def status():
        return driver.execute_script("return document.querySelector('.status').textContent")

    # After a slow frame both timers are due, so the page writes right after the link is followed.
    sample_then_follow = """
        setTimeout(() => (location.hash = arguments[0]), 100);
        document.querySelector("#seed").click();
        const end = performance.now() + 500;
        while (performance.now() < end);
    """
    for step, expected in (("step", "Where will the step be"), ("clusters", "clusters is 144")):
        driver.execute_script(sample_then_follow, LESSON[step])
        wait_until(lambda expected=expected: expected in status(), seconds=30)
