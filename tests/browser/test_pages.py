"""Every page of the four-paper site, as a browser shows it."""

import pytest

from seirdocs.papers.catalogue import folders

PARTS = [*folders(), "manual", "methods", "."]
PHONE = {"width": 390, "height": 800}
# The insides of a formula or a drawing hold thousands of elements, and nothing that axe tests.
AXE = """async () => {
  document.querySelectorAll("details").forEach((fold) => { fold.open = true; });
  await new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)));
  document.querySelectorAll("math, svg.sd-drawing").forEach((part) => part.replaceChildren());
  const {violations} = await axe.run({resultTypes: ["violations"]});
  return violations.filter((found) => ["serious", "critical"].includes(found.impact))
    .map(({id, nodes: [node]}) => `${id}: ${node.html.slice(0, 200)} ${node.failureSummary}`);
}"""
OVERHANG = """() => {
  document.querySelectorAll("details").forEach((fold) => { fold.open = true; });
  // The theme hides what overhangs, so the page's own width would not show it.
  const edge = document.documentElement.clientWidth;
  return document.querySelector("article").scrollWidth - edge;
}"""


def serious_findings(page):
    from axe_playwright_python.base import AXE_SCRIPT

    page.evaluate(AXE_SCRIPT)
    return page.evaluate(AXE)


@pytest.mark.parametrize("part", PARTS)
def test_every_page_loads_cleanly_fits_a_phone_and_is_accessible(
    part, built_site, site_url, new_page
):
    page = new_page(viewport=PHONE)
    files = [file for file in sorted((built_site / part).glob("*.html")) if file.stem != "404"]
    assert files
    faults = {}
    for file in files:
        page.goto(site_url + file.relative_to(built_site).as_posix())
        page.evaluate("document.fonts.ready")
        overhang = page.evaluate(OVERHANG)
        found = serious_findings(page) + [f"{overhang} px too wide"] * (overhang > 0)
        faults |= {file.name: found} if found else {}
    assert not faults, faults


@pytest.mark.parametrize(
    ("name", "light", "scheme"),
    [
        ("index", "light", "default"),
        ("index", "dark", "slate"),
        ("tuberculosis-treatment/analysis", "dark", "slate"),
        ("tuberculosis-treatment/errata", "dark", "slate"),
    ],
)
def test_wide_pages_follow_the_readers_colours_and_are_accessible(
    name, light, scheme, site_url, new_page
):
    page = new_page(color_scheme=light)
    page.goto(f"{site_url}{name}.html")
    assert page.get_attribute("body", "data-md-color-scheme") == scheme
    assert serious_findings(page) == []


def test_formulas_are_set_in_the_sites_own_font(site_url, page):
    page.goto(f"{site_url}tuberculosis-treatment/analysis.html")
    loaded = "document.fonts.ready.then((fonts) => [...fonts].map((f) => [f.family, f.status]))"
    assert page.evaluate(loaded) == [["STIX Two Math", "loaded"]]


def test_the_content_reads_without_javascript(site_url, new_page):
    page = new_page(java_script_enabled=False)
    page.goto(f"{site_url}tuberculosis-treatment/errata.html")
    assert page.locator(".compared math").first.is_visible()
    assert not page.locator("form.filters").is_visible()
    page.goto(f"{site_url}tuberculosis-treatment/simulations.html")
    assert page.locator("figure svg").first.is_visible()


def test_a_printed_page_has_its_proofs_and_no_controls(site_url, new_page):
    page = new_page(color_scheme="dark")
    page.goto(f"{site_url}tuberculosis-treatment/errata.html")
    folded = page.locator("details.proof > p").first
    assert not folded.evaluate("(part) => part.checkVisibility()")
    page.emulate_media(media="print")
    assert folded.evaluate("(part) => part.checkVisibility()")
    assert not page.locator("form.filters").is_visible()
    assert not page.locator(".md-header").is_visible()
    ink = page.locator("article math").first.evaluate("(part) => getComputedStyle(part).color")
    assert ink == "rgb(31, 37, 48)"
