"""The chapters as ``zmlib lab`` serves them, in headless Chromium."""

import json
import os
import secrets
import socket
import subprocess
import sys
import time

import pytest

pytestmark = pytest.mark.browser

PICTURE = ".jupyter-widgets.widget-output img"


@pytest.fixture(scope="module")
def lab_url(tmp_path_factory):
    home, token = tmp_path_factory.mktemp("lab"), secrets.token_hex()
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    offline = {"news_url": None, "check_for_updates_class": "jupyterlab.NeverCheckForUpdate"}
    settings = {
        "ServerApp": {"port": port, "port_retries": 0},
        "LabApp": {"open_browser": False, "expose_app_in_browser": True, "extension_manager": "readonly"}
        | offline,
    }
    (home / "CONFIG").mkdir()
    (home / "CONFIG" / "jupyter_lab_config.json").write_text(json.dumps(settings))
    private = {f"JUPYTER_{name}_DIR": str(home / name) for name in ("CONFIG", "DATA", "RUNTIME")}
    environment = {name: value for name, value in os.environ.items() if name != "MPLBACKEND"}
    server = subprocess.Popen(
        [sys.executable, "-m", "zmlib", "lab", home / "chapters"],
        env=environment | private | {"JUPYTER_TOKEN": token},
    )
    try:
        for _ in range(240):
            with socket.socket() as probe:
                if server.poll() is not None or probe.connect_ex(("127.0.0.1", port)) == 0:
                    break
            time.sleep(0.25)
        yield lambda chapter: f"http://127.0.0.1:{port}/lab/tree/{chapter}?reset&token={token}"
    finally:
        server.terminate()
        server.wait(30)


@pytest.fixture
def page(browser):
    page = browser.new_page(
        viewport={"width": 1300, "height": 20000}
    )  # JupyterLab draws only what is in view
    page.set_default_timeout(120_000)
    yield page
    page.close()


def run_all(page, url):
    page.goto(url)
    notebook = "window.jupyterapp?.shell.currentWidget"
    page.wait_for_function(f"{notebook}?.sessionContext?.session?.kernel?.status === 'idle'")
    page.evaluate("window.jupyterapp.commands.execute('notebook:run-all-cells')")
    assert page.locator("[data-mime-type='application/vnd.jupyter.stderr']").count() == 0


def test_moving_a_slider_changes_the_picture(lab_url, page):
    from playwright.sync_api import expect

    run_all(page, lab_url("01-the-problem.ipynb"))
    before = page.locator(PICTURE).get_attribute("src")
    page.locator(".widget-slider .noUi-handle").first.drag_to(page.locator(".widget-readout").first)
    expect(page.locator(".widget-readout").first).to_have_text("4.00")
    expect(page.locator(PICTURE)).not_to_have_attribute("src", before, timeout=60_000)
    assert page.locator(PICTURE).get_attribute("src").startswith("data:image/png")


def test_an_uploaded_file_is_solved(lab_url, page, tmp_path):
    (tmp_path / "links.csv").write_text("user,tower\n<b>Ada</b>,hill\nBo,hill\nCy,hill\n")
    run_all(page, lab_url("07-your-own-network.ipynb"))
    with page.expect_file_chooser() as chooser:
        page.locator(".widget-upload").first.click()
    chooser.value.set_files(tmp_path / "links.csv")
    page.locator(PICTURE).first.wait_for()
    report = page.locator(".widget-output").inner_text()
    assert "2 of 3 users can be served" in report and "<b>Ada</b>, Bo, Cy" in report
