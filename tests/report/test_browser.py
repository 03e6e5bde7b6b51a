"""The report in a real browser: every page draws, without errors and without the network."""

import re

import polars as pl
import pytest
from playwright.sync_api import expect

from tests.browsing import chromium, every_page, opened
from tests.projects import analyse, write_project


@pytest.fixture(scope="module")
def browser():
    with chromium() as launched:
        yield launched


def test_the_first_screen_answers_for_the_whole_business(browser, heat_pumps):
    reserve = heat_pumps.value("select sum(reserve) from marts.reserves where component is null")
    with opened(browser, heat_pumps, width=1366) as page:
        expect(page.locator(".tile").first).to_contain_text(f"€{round(reserve, -3):,.0f}")
        for words in (
            "Claims, next 12 months",
            "Cost, next 12 months",
            "Since the last run",
            "Tessaro",
        ):
            expect(page.get_by_text(words).first).to_be_in_viewport()
        expect(page.locator(".chart").first).to_be_in_viewport()
        expect(
            page.locator("tbody tr", has_text="HP-9").first.locator(".sparkline")
        ).to_be_in_viewport()


def test_search_back_and_a_link_that_is_sent(browser, heat_pumps):
    with opened(browser, heat_pumps) as page:
        page.get_by_role("searchbox").fill("wh compressor")
        page.keyboard.press("Enter")
        expect(page.locator("h1")).to_have_text("Compressor")
        page.get_by_role("link", name="Builds and causes").click()
        expect(page.get_by_text("Claims per 1,000, by build period")).to_be_visible()
        place = page.evaluate("location.hash")
        page.go_back()
        page.go_back()
        expect(page.locator("h1")).to_have_text("Heat pumps (simulated data)")
    with opened(browser, heat_pumps, place=place) as page:
        expect(page.locator("tr", has_text="Tessaro")).to_contain_text("Driver")
    with opened(browser, heat_pumps, place="#product=gone") as page:
        expect(page.locator("h1")).to_have_text("This report has no such page")


def test_a_table_sorts_by_keyboard(browser, heat_pumps):
    names = sorted(name for (name,) in heat_pumps.tuples("select component from marts.components"))
    with opened(browser, heat_pumps, place="#page=components") as page:
        page.get_by_role("button", name="Component", exact=True).focus()
        page.keyboard.press("Enter")
        assert page.locator("tbody a[href*='component=']").all_inner_texts() == names
        page.keyboard.press("Enter")
        assert page.locator("tbody a[href*='component=']").all_inner_texts() == names[::-1]


@pytest.mark.parametrize("example", ["heat_pumps", "air_conditioner"])
def test_the_summary_prints_on_two_pages_with_its_charts(browser, request, example):
    with opened(browser, request.getfixturevalue(example)) as page:
        assert 1 <= len(re.findall(rb"/Type /Page\b", page.pdf(format="A4"))) <= 2
        page.emulate_media(media="print")
        expect(page.locator(".chart .bar").last).to_be_attached()
        assert page.locator(".chart").first.bounding_box()["height"] > 100


def test_a_forecast_far_above_the_past_claims_says_why(browser, air_conditioner, heat_pumps):
    for results, is_said in ((air_conditioner, True), (heat_pumps, False)):
        with opened(browser, results) as page:
            assert ("past claims are not in the data" in page.inner_text("main")) == is_said


def test_a_model_without_uncertainty_shows_no_interval(browser, air_conditioner):
    with opened(browser, air_conditioner) as page:
        headline = page.inner_text(".headline")
        assert headline.startswith("About 31.8% of units fail within the 156-week warranty.")
        assert "No range can be given, as the figures for 14 of its 15 components" in headline
        assert "Based on claims for condenser, and on figures given" in headline


@pytest.mark.parametrize(
    "example", ["heat_pumps", "air_conditioner", "farm_machine", "people_mover", "fleet"]
)
def test_every_page_fits_a_phone_and_is_in_plain_words(browser, request, example):
    with opened(browser, request.getfixturevalue(example), width=390) as page:
        for place in every_page(page):
            assert page.evaluate("document.documentElement.scrollWidth") <= 390, place
            slips = r"\b(NaN|undefined|null|Infinity|weibull3|unguarded|default:|1 failures)\b"
            assert re.findall(slips, page.inner_text("main")) == [], place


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
        assert page.inner_text("h1") == evil
        for _ in every_page(page):
            assert (
                page.locator("main img, main i, main a:not([href^='#']), main svg a").count() == 0
            )
