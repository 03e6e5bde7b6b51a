"""The report in a real browser: charts appear, without errors and without the network."""

import shutil
from contextlib import contextmanager

import polars as pl
import pytest
from playwright.sync_api import sync_playwright

from tests.projects import analyse, write_project

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
pytestmark = pytest.mark.skipif(not CHROMIUM, reason="Chromium is not installed")
OFFLINE = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=OFFLINE)


@contextmanager
def opened(browser, results, width=1200):
    page, faults = browser.new_page(viewport={"width": width, "height": 900}), []
    address = (results.out / "report.html").as_uri()
    page.on(
        "console",
        lambda message: message.type in ("error", "warning") and faults.append(message.text),
    )
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on("dialog", lambda dialog: faults.append(dialog.message))
    page.on(
        "request",
        lambda request: (
            request.url != address
            and not request.url.startswith("data:")
            and faults.append(request.url)
        ),
    )
    page.goto(address)
    yield page
    page.close()
    assert faults == []


def draw_everything(page, components=4):
    for component in page.locator(".component:not([open]) > summary").all()[:components][::-1]:
        component.click()
    page.wait_for_function(
        "[...document.querySelectorAll('.component[open]')].every((each) =>"
        " each.querySelector('.pair'))"
    )
    charts = page.locator(".chart").all()
    for chart in charts:
        chart.scroll_into_view_if_needed()
        chart.locator(".trace, .hm").first.wait_for(state="attached")
    return {chart.get_attribute("data-chart") for chart in charts}


def test_the_air_conditioner(browser, air_conditioner):
    with opened(browser, air_conditioner) as page:
        answer = page.inner_text("#answers")
        assert "31.8% of units fail within the 156-week warranty" in answer
        assert "Most critical at 52 weeks: tubing" in answer
        assert page.locator(".chart:not([data-drawn])").count() > 5
        assert draw_everything(page) >= {
            "system",
            "pareto",
            "cohortLines",
            "cohortMap",
            "forecast",
            "paper",
            "hazard",
            "fits",
        }
        assert "so it holds 60 in all" in page.inner_text("main")
        assert "The whole product includes 5 more" in page.inner_text("main")  # 15, less 10 shown.
        assert "Extrapolated" not in page.inner_text("#audit")
        for paper in ("lognormal", "normal", "exponential"):
            page.select_option("figcaption select", paper)
            assert f"one {paper}" in page.locator("[data-chart=paper]").text_content()


@pytest.mark.parametrize("example", ["farm_machine", "people_mover", "fleet"])
def test_other_projects_fit_a_phone(browser, request, example):
    with opened(browser, request.getfixturevalue(example), width=390) as page:
        assert "system" in draw_everything(page, components=2)
        assert page.evaluate("document.documentElement.scrollWidth") <= 390


def test_every_bar_is_named_on_a_phone(browser, air_conditioner):
    with opened(browser, air_conditioner, width=390) as page:
        chart = page.locator("[data-chart=pareto]")
        chart.scroll_into_view_if_needed()
        chart.get_by_text("8 others").wait_for()
        assert [name.is_visible() for name in chart.locator(".xtick text").all()] == [True] * 8


def test_every_chart_in_view_is_drawn_without_further_scrolling(browser, air_conditioner):
    with opened(browser, air_conditioner) as page:
        page.set_viewport_size({"width": 1200, "height": 12_000})
        page.wait_for_function("!document.querySelector('.chart:not([data-drawn])')")
        assert (
            page.locator(".chart .main-svg:first-child").count() == page.locator(".chart").count()
        )


def test_plotly_is_marked_to_be_parsed_once(air_conditioner):
    page = (air_conditioner.out / "report.html").read_text(encoding="utf-8")
    assert "self : this, (() => {" in page


def test_printing_draws_the_charts_not_yet_seen(browser, air_conditioner):
    with opened(browser, air_conditioner) as page:
        assert page.pdf().startswith(b"%PDF")
        assert page.locator(".chart:not([data-drawn])").count() == 0


def test_hostile_names_stay_text_in_every_section(browser, tmp_path):
    evil = "</script><img src=x onerror=alert(1)>"
    other = "<a href='x'>\"b\"</a>"
    life = [
        (evil, name, t, t if t < 90 else None, group)
        for name in (evil, other)
        for t in range(5, 120, 5)
        for group in (evil, "b")
    ]
    files = {
        "life": pl.DataFrame(
            life, ["product", "component", "age_from", "age_to", "plant"], orient="row"
        ).write_csv(),
        "links": pl.DataFrame(
            {"from": ["in", "in", evil, other], "to": [evil, other, "out", "out"]}
        ).write_csv(),
    }
    settings = f"""
        [analysis]
        title = "{evil}"
        unit = "<i>h"
        horizons = [20]
        compare = ["plant"]
        [allocation]
        target = 0.999
        at = 20
        [in_service]
        age = 10
        [what_if."{evil}"]
        halve = ["{evil}"]
        [components."{evil}"]
        repair_time = 1
        split_at = 30
        improvement_cost = 3
    """
    with opened(browser, analyse(write_project(tmp_path, settings, **files))) as page:
        assert "groups" in draw_everything(page)
        assert page.inner_text("h1") == evil
        assert evil in page.locator("[data-chart=groups]").first.text_content()
        assert page.locator("main img, main i, main a:not([href^='#']), main svg a").count() == 0
