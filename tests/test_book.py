"""The book from `make html`, in Chromium without a network."""

import inspect
import re
import shutil
import sys
from pathlib import Path
from urllib.parse import unquote, urldefrag, urlparse
from urllib.request import url2pathname

import pytest
from helpers import QUIET, ROOT, run
from nbformat import v4
from playwright.sync_api import expect, sync_playwright

import dacnb

pytestmark = pytest.mark.browser
BOOK = ROOT / "html"
ATTRIBUTES = r"Attributes\n-+\n(.*?)(?:\n\n|$)"
CLIPPED_FORMULAS = """[...document.querySelectorAll('math')]
    .filter(x => getComputedStyle(x).overflowY != 'visible' && x.scrollHeight > x.clientHeight + 1)
    .map(x => x.textContent)"""
TABLES_WITH_HIDDEN_COLUMNS = """[...document.querySelectorAll('article table')]
    .filter(x => x.offsetWidth > document.querySelector('article').offsetWidth + 1)
    .map(x => x.rows[0].innerText)"""
TABLES_WHOSE_NUMBERS_TOUCH = """[...document.querySelectorAll('.cell_output td')]
    .filter(x => parseFloat(getComputedStyle(x).paddingLeft) < 3).length"""


@pytest.fixture(params=[1200, 390])
def page(request):
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=QUIET)
        viewport = {"width": request.param, "height": 900}
        # An emulated colour scheme would reach into frames, whatever the page asks for.
        yield browser.new_context(offline=True, viewport=viewport, color_scheme="null").new_page()


def test_every_page_renders_its_formulas_and_pictures_and_its_links_hold(page):
    failed, formulas = [], 0
    page.on("requestfailed", lambda request: failed.append(request.url))
    for path in sorted([*BOOK.glob("*.html"), *BOOK.glob("[!_]*/**/*.html")]):
        page.goto(path.as_uri())
        width = page.viewport_size["width"]
        assert page.evaluate("document.documentElement.scrollWidth") <= width, path
        assert page.evaluate(
            "[...document.querySelectorAll('pre')].every(x => x.scrollWidth <= x.clientWidth + 1)"
        ), path
        assert page.evaluate(
            "[...document.images].every(x => x.naturalWidth && x.alt && !x.alt.endsWith('.png'))"
        ), path
        assert "<IPython" not in "".join(page.locator(".cell_output").all_inner_texts()), path
        assert "\\" not in "".join(page.locator("math").all_text_contents()), path
        assert page.evaluate(CLIPPED_FORMULAS) == [], path
        assert page.evaluate(TABLES_WHOSE_NUMBERS_TOUCH) == 0, path
        if width > 1000:  # on a phone, a wide table scrolls
            assert page.evaluate(TABLES_WITH_HIDDEN_COLUMNS) == [], path
        formulas += page.locator("math").count()
        for link in set(page.evaluate("[...document.links].map(x => x.href)")):
            if link.startswith("file:"):
                address, anchor = urldefrag(link)
                target = Path(url2pathname(urlparse(address).path))
                assert target.is_file(), (path, link)
                if anchor and target.name != "explorer.html":  # test_lesson follows those links
                    assert f'id="{unquote(anchor)}"' in target.read_text("utf-8"), (path, link)
        if path.stem in ("index", "02_method"):
            page.screenshot(path=ROOT / "figures" / "screenshots" / f"book_{path.stem}_{width}.png")
    assert (failed, formulas > 300) == ([], True)


@pytest.mark.parametrize(
    ("word", "title"),
    [("supermartingale", "The method"), ("0.8639", "The method"), ("Balint", "References")],
)
def test_a_search_finds_a_word_a_number_and_a_name_without_its_accent(page, word, title):
    page.goto(f"{(BOOK / 'search.html').as_uri()}?q={word}")
    expect(page.locator("#search-results a", has_text=title).first).to_be_visible()


def test_each_entry_of_the_reference_reads_as_it_was_written(page):
    page.goto((BOOK / "docs" / "reference.html").as_uri())
    article = page.locator("article")
    entries = set(map(str.strip, article.locator("dd strong").all_inner_texts()))
    written = [
        attribute.partition(" : ")[0]
        for name in dacnb.__all__
        for section in re.findall(ATTRIBUTES, inspect.getdoc(getattr(dacnb, name)) or "", re.DOTALL)
        for attribute in re.findall(r"^\w.*", section, re.MULTILINE)
    ]
    names = {name for line in written for name in line.split(", ")}
    shown = {name for entry in entries for name in entry.split(", ")}
    assert (len(names) > 30, names - shown) == (True, set())
    assert "Ellipsis" not in article.inner_text()
    page.evaluate("document.querySelectorAll('pre, code, .sig').forEach(x => x.remove())")
    assert not re.findall(r".{0,20}(?:\*\*.+\*\*|`|%\().{0,20}", article.inner_text())


def test_a_live_view_follows_the_theme_of_the_book(page):
    page.goto((BOOK / "notebooks" / "01_model.html").as_uri())
    page.locator("iframe").first.scroll_into_view_if_needed()
    body = page.locator("iframe").first.content_frame.locator("body")
    for theme in ("dark", "light"):
        page.evaluate(f"document.body.dataset.theme = '{theme}'")
        page.wait_for_timeout(200)
        red = int(re.findall(r"\d+", body.evaluate("x => getComputedStyle(x).color"))[0])
        assert (red > 128) == (theme == "dark")


def test_the_views_of_the_teaching_page_work_in_the_book(page):
    page.goto((BOOK / "notebooks" / "01_model.html").as_uri())
    expect(page.locator("iframe")).to_have_count(2)
    page.locator("iframe").first.scroll_into_view_if_needed()
    view = page.locator("iframe").first.content_frame
    for key, outcome in (("End", "A black path crosses"), ("Home", "A white path blocks")):
        view.locator("#r").press(key)
        expect(view.get_by_role("status")).to_contain_text(outcome)


def test_the_manual_is_typeset_and_a_link_of_the_lesson_sets_up_its_step(page):
    for name in ("reference", "method", "api"):
        page.goto((BOOK / "docs" / f"{name}.html").as_uri())
        page.evaluate(
            "document.querySelectorAll('pre, code, dt, dd strong').forEach(x => x.remove())"
        )
        assert not re.findall(r"\br_c\b|.{0,20}\^", page.locator("article").inner_text())
    page.reload()
    page.get_by_role("link", name="cylinder", exact=False).first.click()
    assert page.url.endswith("reference.html#dacnb.cylinder")
    page.goto((BOOK / "docs" / "teaching.html").as_uri())
    page.get_by_role("link", name="5. triangles").click()
    expect(page.locator("#lattice")).to_have_value("triangular")


def test_a_stray_note_and_a_saved_widget_leave_the_book_whole_and_offline(tmp_path):
    shutil.copytree(ROOT / "docs", tmp_path / "docs", ignore=shutil.ignore_patterns("*.md"))
    (tmp_path / "README.md").write_text("# Front")
    for note in ("notes.md", "docs/notes.md"):
        (tmp_path / note).write_text("no title")
    view = {"application/vnd.jupyter.widget-view+json": {"model_id": "a"}, "text/plain": "VBox()"}
    cell = v4.new_code_cell("widget", outputs=[v4.new_output("display_data", view)])
    state = {"widgets": {"application/vnd.jupyter.widget-state+json": {"state": {"a": {}}}}}
    (tmp_path / "notebooks").mkdir()
    notebook = v4.new_notebook(cells=[v4.new_markdown_cell("# One"), cell], metadata=state)
    (tmp_path / "notebooks" / "01_mine.ipynb").write_text(v4.writes(notebook))

    done = run(sys.executable, "-m", "sphinx", "-q", "-c", "docs", ".", "html", cwd=tmp_path)
    assert (done.returncode, "notes" in done.stderr) == (0, False)
    assert 'src="http' not in (tmp_path / "html" / "notebooks" / "01_mine.html").read_text("utf-8")
