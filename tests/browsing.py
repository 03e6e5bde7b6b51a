"""Open a report in a real browser. Any error, or any request for another file, fails the test."""

import shutil
from contextlib import contextmanager

import pytest
from playwright.sync_api import sync_playwright

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
OFFLINE = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]


@contextmanager
def chromium():
    if not CHROMIUM:
        pytest.skip("Chromium is not installed")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=OFFLINE)


@contextmanager
def opened(browser, results, width=1200, place=""):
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
            not request.url.startswith(address)
            and not request.url.startswith("data:")
            and faults.append(request.url)
        ),
    )
    page.goto(address + place)
    yield page
    page.close()
    assert faults == []


def every_page(page, most=45):
    """Follow the links from page to page, and yield at each."""
    seen, waiting = set(), ["#"]
    while waiting and len(seen) < most:
        seen.add(place := waiting.pop())
        page.evaluate("place => { location.hash = place; showPage(); }", place)
        yield place
        links = page.eval_on_selector_all("a", "all => all.map((a) => a.getAttribute('href'))")
        waiting += [
            link for link in dict.fromkeys(links) if link not in seen and link not in waiting
        ]


@contextmanager
def reading(results):
    with chromium() as browser, opened(browser, results) as page:
        yield page
