"""The teaching notebooks in real JupyterLab. Screenshots go to figures/screenshots/."""

import json
import os
import secrets
import shutil
import subprocess
import sys

import psutil
import pytest
from helpers import QUIET, ROOT, cells, entries, wait_until
from playwright.sync_api import expect, sync_playwright

pytestmark = pytest.mark.browser
SCREENSHOTS = ROOT / "figures" / "screenshots"
SETTINGS = {
    # Otherwise cells out of sight are not in the page.
    "notebook-extension/tracker": {"windowingMode": "none"},
    "apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
}


@pytest.fixture
def open_notebook(project, tmp_path):
    home, token = tmp_path / "jupyter", secrets.token_hex(16)
    for name, settings in SETTINGS.items():
        file = home / "lab" / "user-settings" / "@jupyterlab" / f"{name}.jupyterlab-settings"
        file.parent.mkdir(parents=True)
        file.write_text(json.dumps(settings))
    folders = {f"JUPYTER_{kind}_DIR": str(home) for kind in ("CONFIG", "DATA", "RUNTIME")}
    flags = [
        "--no-browser",
        "--allow-root",
        "--ip=127.0.0.1",
        "--port=0",
        "--expose-app-in-browser",
    ]
    server = psutil.Popen(
        [sys.executable, "-m", "jupyterlab", *flags, "--LabApp.extension_manager=readonly"],
        env=os.environ | folders | {"JUPYTER_TOKEN": token},
        stderr=subprocess.DEVNULL,
    )
    try:
        wait_until(lambda: any(file.read_text() for file in home.glob("jpserver-*.json")))
        port = json.loads(next(home.glob("jpserver-*.json")).read_text())["port"]
        with sync_playwright() as playwright:
            # Without a Chromium on the PATH, Playwright takes its own.
            browser = playwright.chromium.launch(
                executable_path=shutil.which("chromium"), args=QUIET
            )
            page = browser.new_page(viewport={"width": 1300, "height": 1000})
            page.set_default_timeout(120_000)

            def visit(name):
                page.goto(f"http://127.0.0.1:{port}/lab/tree/notebooks/{name}?token={token}")
                page.get_by_text("| Idle").wait_for()
                return page

            yield visit
    finally:
        for process in (*server.children(recursive=True), server):
            process.kill()
        server.wait()


def test_a_view_is_a_still_picture_until_its_cell_has_run_and_then_needs_no_kernel(open_notebook):
    page = open_notebook("02_method.ipynb")
    title = "Successes against r, and the interval that they give"
    expect(page.get_by_alt_text(title)).to_be_visible()  # the notebook is not trusted
    expect(page.locator("iframe")).to_have_count(0)

    for command in ("notebook:clear-all-cell-outputs", "notebook:run-all-cells"):
        page.evaluate("command => window.jupyterapp.commands.execute(command)", command)
    last_output = page.get_by_text("Saved figures/paper/coverage.pdf")
    expect(last_output).to_be_attached(timeout=150_000)
    expect(page.locator("[data-mime-type='application/vnd.jupyter.stderr']")).to_have_count(0)
    page.evaluate("window.jupyterapp.shell.currentWidget.sessionContext.shutdown()")

    page.get_by_title(title).scroll_into_view_if_needed()
    view = page.get_by_title(title).content_frame
    expect(view.get_by_text("margin ℓ = 14")).to_be_visible()
    view.locator("#ell").press("Home")
    expect(view.get_by_role("status")).to_contain_text("[0, 1]", timeout=60_000)
    page.screenshot(path=SCREENSHOTS / "02_view.png")


def test_an_edited_value_changes_the_output_and_a_wrong_one_gets_a_sentence(open_notebook):
    page = open_notebook("01_model.ipynb")
    editor = page.locator(".jp-CodeCell .cm-content")
    expect(editor.filter(has_text="figure_width: float")).to_be_visible()
    page.evaluate("window.jupyterapp.commands.execute('notebook:clear-all-cell-outputs')")

    def run_with(r):
        source = "".join(cells(ROOT / "notebooks" / "01_model.ipynb")[4]["source"])
        editor.filter(has_text="tiny = ").fill(source.replace("r = 0.5", f"r = {r}"))
        for command in ("run-all-above", "run-cell"):
            page.evaluate(f"window.jupyterapp.commands.execute('notebook:{command}')")

    run_with(1)
    expect(page.get_by_text("Saved figures/paper/model_square.pdf")).to_be_visible(timeout=60_000)
    assert entries("figures/paper")["model_square.pdf"]["r"] == 1
    run_with(50)
    errors = page.locator("[data-mime-type='application/vnd.jupyter.stderr']")
    expect(errors).to_have_text(
        "InputError: r = 50 is not a probability; use 0 to 1", timeout=60_000
    )
