"""A lecture in Voilà."""

import re

from playwright.sync_api import expect
from test_browser import TOWNS, assert_draws

import sa_mst_core as sa
from tools.browser import server


def test_lecture_mode(tab, tmp_path):
    # Voilà links an icon font from the web. The lecture must do without it.
    tab.page.route(re.compile("^https://"), lambda route: route.fulfill(body=""))
    with server(tmp_path, "present", "3") as address:
        tab.page.goto(address)
        player = tab.page.locator(".sa-player")
        assert_draws(player, sa.anneal(TOWNS))
        tab.slide(tab.page.locator(".sa-panel").first, "a", "3")
        expect(player).to_contain_text(re.compile(r"With a = 3, \d+ edges entered late"))
        expect(tab.page.locator(".sa-figure")).to_be_visible()
        expect(tab.page.locator("mjx-container").first).to_be_visible()
        text = tab.page.locator("body").inner_text()
        assert "Heavy-edge lemma" in text and "Exercises" not in text and "sa_mst_core" not in text
        size = tab.page.locator(".jp-RenderedMarkdown p").first.evaluate(
            "p => parseFloat(getComputedStyle(p).fontSize)"
        )
        assert size >= 20
