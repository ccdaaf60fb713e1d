"""The page, in a real browser."""

import base64
import io
import os
import shutil

import pytest
from pypdf import PdfReader
from selenium import webdriver

from tests.report import printed, runs

TABLES = """return [...document.querySelectorAll("table")].map(table => [
    table.caption.lastChild.textContent,
    [...table.rows].map(row => [...row.cells].map(cell => cell.innerText))])"""


@pytest.fixture(scope="module")
def browser():
    chromium, driver = (
        shutil.which("chromium") or shutil.which("chromium-browser"),
        shutil.which("chromedriver"),
    )
    if not (chromium and driver):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("chromium and chromedriver are not installed")
    options = webdriver.ChromeOptions()
    options.binary_location = chromium
    # No name resolves, so the browser's own background traffic goes nowhere either.
    offline = (
        "--disable-background-networking",
        "--no-proxy-server",
        "--host-resolver-rules=MAP * ~NOTFOUND",
    )
    for argument in "--headless=new", "--no-sandbox", "--disable-dev-shm-usage", *offline:
        options.add_argument(argument)
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    with webdriver.Chrome(options, webdriver.ChromeService(executable_path=driver)) as started:
        yield started


@pytest.fixture
def visit(browser, written):
    def open_page(name, width=1280):
        screen = {"width": width, "height": 900, "deviceScaleFactor": 1, "mobile": False}
        browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", screen)
        browser.get(written(name, ".html").as_uri())
        return browser.execute_script

    yield open_page
    assert browser.get_log("browser") == []


@pytest.mark.parametrize("name", ["simulated", "gateway", "tag"])
def test_tables_match_the_json(visit, written, name):
    tables = {
        printed.tidy(caption): [[printed.tidy(cell) for cell in row] for row in rows]
        for caption, rows in visit(name)(TABLES)
    }
    printed.check_tables(tables, printed.result_of(written, name))


def test_it_is_self_contained_and_its_pictures_and_links_work(visit):
    script = visit("simulated")
    assert script("return performance.getEntriesByType('resource').length + document.scripts.length") == 0
    assert script("return [...document.images].map(each => each.naturalWidth > 0)") == [True] * 3
    targets = script("return [...document.links].map(link => !!document.getElementById(link.hash.slice(1)))")
    assert targets and all(targets)


def test_nothing_is_clipped_on_a_desk_and_only_tables_scroll_on_a_phone(visit):
    spills = "return [...document.querySelectorAll(arguments[0])].some(e => e.scrollWidth > e.clientWidth)"
    assert visit("gateway")(spills, "html, .table") is False
    assert visit("gateway", width=380)(spills, "html") is False


def test_simulated_stays_in_view_and_is_on_every_printed_page(visit, browser):
    script = visit("simulated")
    assert "SIMULATED" in script("scrollTo(0, 3000); return document.elementFromPoint(600, 10).innerText")
    pages = PdfReader(io.BytesIO(base64.b64decode(browser.print_page()))).pages
    assert len(pages) > 3
    assert all("SIMULATED" in printed.squeezed(page.extract_text()) for page in pages)


def test_users_text_stays_text(visit):
    script = visit("awkward")
    assert script("return document.querySelector('.subject').innerText") == runs.AWKWARD
    assert script("return document.title").endswith(runs.AWKWARD)
    assert script("return document.querySelectorAll('i').length") == 0
    assert script("return [...document.images].map(each => each.naturalWidth > 0)") == [True] * 2
