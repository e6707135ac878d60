import os
import shutil

import pytest

from ftfvs.analysis.report.figure_index import Figures
from ftfvs.analysis.report.html_page import html_page
from tests.analysis.made_up import AWKWARD_NAMES, instance, run, tables

INSTANCE, WEIGHT = 1, 4  # columns of the table of runs
CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
playwright = pytest.importorskip("playwright.sync_api")
pytestmark = pytest.mark.skipif(CHROMIUM is None, reason="needs chromium on the PATH")


@pytest.fixture(scope="module")
def browser():
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=CHROMIUM, chromium_sandbox=os.geteuid() != 0)


@pytest.fixture
def open_on_phone(browser):
    """The page must load no other file and raise no error."""
    context = browser.new_context(offline=True, viewport={"width": 360, "height": 740}, is_mobile=True)
    page, errors = context.new_page(), []
    page.on("pageerror", lambda error: errors.append(error.message))
    page.on("console", lambda message: errors.append(message.text))
    page.on("request", lambda request: request.is_navigation_request() or errors.append(request.url))

    def opened(path):
        page.goto(path.as_uri())
        return page

    yield opened
    context.close()
    assert errors == []


def written(folder, *records, **manifest):
    path = folder / "report.html"
    path.write_text(html_page(tables(*records, **manifest), Figures([], [])), encoding="utf-8")
    return path


def column(page, number):
    return page.locator(f"#run-table td:nth-child({number})").all_text_contents()


def test_the_page_stands_alone_and_names_stay_text(awkward_folder, open_on_phone, tmp_path):
    shutil.copy(awkward_folder / "report.html", tmp_path)
    page = open_on_phone(tmp_path / "report.html")
    headings = ["Ranking", "Figures", "Tables", "Built-in claims", "Failed runs", "How to repeat", "All runs"]
    assert page.locator("h2").all_text_contents() == headings
    assert "cannot be tested by experiment" in page.text_content("#verdicts")
    assert page.locator("#verdicts .violated").count() == 1
    assert page.evaluate("document.images.length && [...document.images].every(image => image.naturalWidth)")
    assert page.text_content("h1") == AWKWARD_NAMES[0]
    assert page.locator("b, i").count() == 0
    assert set(column(page, INSTANCE)) == set(AWKWARD_NAMES)
    for section in ("#summaries", "#failures"):
        assert all(name in page.text_content(section) for name in AWKWARD_NAMES)
    page.evaluate("document.querySelectorAll('details').forEach(one => one.open = true)")
    assert page.evaluate("document.documentElement.scrollWidth") == 360


def test_50000_runs_sort_and_filter_with_one_page_in_the_document(open_on_phone, tmp_path):
    records = []
    for number in range(1, 10001):
        name = f"g{number}"
        records += [instance(name), run("ilp", "timeout", on=name)]
        records += [run("mine", "feasible", 4 * number + r, on=name, repeat=r, solution=[]) for r in range(4)]
    page = open_on_phone(written(tmp_path, *records))
    assert page.text_content("#shown").endswith("50 of 50,000")
    assert len(column(page, INSTANCE)) == 50

    page.click("th :text-is('Weight')")
    assert column(page, WEIGHT)[:8] == [str(weight) for weight in range(4, 12)]
    page.click("th :text-is('Weight')")
    assert column(page, WEIGHT)[0] == "40003"
    page.click("#next")
    assert column(page, WEIGHT)[0] == "39953"

    page.fill("#filter", "G999 time")
    assert set(column(page, INSTANCE)) == {"g999", *(f"g999{digit}" for digit in range(10))}
    page.select_option("[aria-label=Solver]", "mine")
    assert page.text_content("#shown") == "No run matches"
    page.fill("#filter", "")
    page.click("th :text-is('Instance')")
    assert column(page, INSTANCE)[:40:4] == [f"g{number}" for number in range(1, 11)]
    assert page.text_content("#shown").endswith("of 40,000")


def test_an_experiment_without_runs(open_on_phone, tmp_path):
    page = open_on_phone(written(tmp_path))
    assert "No claim was tested" in page.text_content(".headline")
    assert page.is_disabled("#next")


def test_a_users_page_starts_with_their_claims_and_folds_the_untested(open_on_phone, tmp_path):
    page = open_on_phone(
        written(
            tmp_path,
            instance(notes=["used the columns <a> and b"]),
            run("ilp", "optimal", 4),
            run("mine", "timeout", 5, warnings=["an odd line"]),
            config={"claims": {"<i>close": {"solver": "mine", "measure": "ratio", "at_most": 1.5}}},
            solver_git={"mine": {"commit": "abc123", "dirty": True}},
            partial={"runs": 2, "of": 3},
        )
    )
    assert page.locator("h2").all_text_contents()[:3] == ["Your claims", "Ranking", "Figures"]
    assert page.locator(".badge:visible").all_text_contents() == ["holds"]
    assert "<i>close" in page.inner_text("#claims")
    head = page.inner_text("header")
    assert all(part in head for part in ("2 of 3 runs", "columns <a> and b", "an odd line", "ftfvs check"))
    assert "abc123 with uncommitted changes" in page.inner_text("#repeat")
    assert page.evaluate("document.documentElement.scrollWidth") == 360
