"""The report in headless Chromium."""

import shutil
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

from fleetfront import read, solve
from fleetfront.inputs.registrations import Registration
from fleetfront.outputs.report import data
from fleetfront.outputs.report.html import report_html
from fleetfront.outputs.what_if import comparison_files
from fleetfront.solving.whatif import Scenario, compare
from problem.allocation import Allocation
from problem.network import Network
from tests.fleetfront.day_support import day, one_van_front
from tests.fleetfront.output_support import AWKWARD_NAMES, THROUGH_DC, awkward, front_of
from tests.instances import case, line

BROWSERS = ("chromium", "chromium-browser", "google-chrome")
CHROMIUM = next(filter(None, map(shutil.which, BROWSERS)), None)
QUIET = ["--disable-gpu", "--disable-background-networking", "--disable-component-update"]

pytestmark = pytest.mark.skipif(CHROMIUM is None, reason="there is no chromium on PATH")


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=QUIET)


@pytest.fixture
def open_report(browser, tmp_path):
    """Fails the test on any console message, script error or request beyond the page."""
    path, trouble = tmp_path / "report.html", []
    page = browser.new_page(viewport={"width": 1400, "height": 1000}, offline=True)
    page.on("console", lambda message: trouble.append(message.text))
    page.on("pageerror", trouble.append)
    page.on("request", lambda sent: sent.url == path.as_uri() or trouble.append(sent.url))

    def show(instance=None, front=None, registrations=(), html=None):
        path.write_text(html or report_html(instance, front, registrations), encoding="utf-8")
        page.goto(path.as_uri())
        page.wait_for_selector("body" if html else "body.ready")
        return page

    yield show
    page.close()
    assert trouble == []


def lane_rows(page):
    rows = page.locator("#lanes tbody tr").all()
    return [row.locator("td").all_text_contents() for row in rows]


def test_clicking_a_point_shows_its_plan_and_names_stay_text(open_report):
    instance, names = awkward(), AWKWARD_NAMES
    page = open_report(instance, solve(instance, "exact", complete=True, jobs=1))
    expect(page.locator("#service")).to_have_text("83.3%")
    drawn = page.locator("#map .scatterlayer .js-line").count()
    assert len(lane_rows(page)) > 1

    # The plans serve 0, 5, 10, 15 ... t on 0, 5, 7.5, 27.5 ... l.
    point = page.locator("#front .trace").nth(-2).locator(".point").nth(2)
    point.click(force=True)
    expect(page.locator("#service")).to_have_text("33.3%")
    expect(page.locator("#fuel")).to_have_text("7.5 l")
    expect(page.locator("#marginal")).to_have_text("4 l/t")
    expect(page.locator("#command")).to_contain_text("--service 0.33 ")
    assert lane_rows(page) == [[names["R"], "007", f"1 \u00d7 {names['big']}", "25", "1", "10"]]
    assert page.locator("#map .scatterlayer .js-line").count() == 1 < drawn
    in_use = page.locator("#fleet tbody td:nth-child(3)")
    assert in_use.all_text_contents() == ["1", "0"]

    page.get_by_role("button", name="Less service").click()
    expect(page.locator("#service")).to_have_text("16.7%")
    page.fill("#search", "nowhere")
    expect(page.locator("#lanes")).to_have_text("No lane of this plan matches.")

    expect(page.locator("h1")).to_have_text(instance.name)
    assert {names["P"], names["D"]} <= set(page.locator("#map .textpoint").all_text_contents())
    assert page.evaluate("window.ran") is None


def test_bases_supply_and_returns_are_shown(open_report):
    instance = case("rules-all-1")
    front = solve(instance, "exact", levels=[0.3], jobs=1)
    page, moves = open_report(instance, front), front.plans[-1].moves
    rows = [row.locator("td").all_text_contents() for row in page.locator("#bases tbody tr").all()]
    assert len(rows) == len(instance.bases)
    for site, kind, _, in_use, _ in rows:
        assert int(in_use) == sum(m.vehicles for m in moves if (m.origin, m.type) == (site, kind))
    expect(page.locator("#rdcs tbody td:nth-child(4)")).to_have_text(["18", "50"])
    expect(page.locator(".tiles")).to_contain_text("Fuel, with returns")


def test_no_coordinates_no_dcs_and_only_the_empty_plan(open_report):
    instance = line(
        rdcs=[{"id": "R"}], dcs=[], demand_points=[{"id": "P", "demand_t": 4}], lanes=[]
    )
    page = open_report(instance, front_of(instance))
    expect(page.locator("#limits")).to_contain_text("No truck can supply 1 demand point in time")
    expect(page.locator("#unserved tbody td")).to_have_text(["P", "Out of reach", "4", "4"])
    expect(page.get_by_text("this is a diagram, not a map")).to_be_visible()
    assert page.locator("#map .point").count() == 2


def through_dc():
    return front_of(line(), [Allocation.of_moves(Network.of(line()), THROUGH_DC.moves)])


def test_each_trucks_day_is_on_a_time_line(open_report):
    page = open_report(line(), through_dc(), [Registration("<AB 1>", "small", None)])
    rows = page.locator("#timeline details")
    labels = ["Truck 1 big · R → D", "<AB 1> small · D → P", "Truck 2 small · D → P"]
    expect(rows.locator("summary")).to_have_text(labels)
    rows.last.click()
    expect(rows.last.locator("li").last).to_be_visible()
    expect(rows.last.locator("li").last).to_have_text(
        "3 t to P: leaves 09:00, arrives 10:00, back 11:00"
    )
    hour = page.locator(".hours").get_by_text("10:00").bounding_box()
    bar = rows.last.locator(".out").last.bounding_box()
    assert bar["x"] + bar["width"] == pytest.approx(hour["x"] + hour["width"] / 2, abs=2)
    page.fill("#truck-search", "ab 1")
    expect(rows).to_have_count(1)


def test_sites_that_get_nothing_come_first_and_are_red_on_the_map(open_report, monkeypatch):
    monkeypatch.setattr(data, "MOST_TRIPS", 5)
    page = open_report(line(), through_dc())
    expect(page.locator("#timeline")).to_contain_text("this plan has no time line")
    expect(page.locator("#nothing h2")).to_have_text(
        "1 of 2 demand points gets nothing; 1 gets only a part"
    )
    expect(page.locator("#nothing li")).to_have_text(["Q 10 t"])
    assert page.locator("#nothing").bounding_box()["y"] < page.locator("#map").bounding_box()["y"]
    expect(page.locator("#unserved td:first-child")).to_have_text(["Q", "P"])
    expect(page.locator("#map .point").last).to_have_css("fill", "rgb(224, 0, 24)")


# The words in tables and labels that a line break cuts in two.
BROKEN_WORDS = """() => [...document.querySelectorAll("td, th, li, summary *")]
  .flatMap((cell) => [...cell.childNodes].filter((node) => node.nodeType === Node.TEXT_NODE))
  .flatMap((node) => [...node.data.matchAll(/\\w+/g)].filter((word) => {
    const span = new Range();
    span.setStart(node, word.index);
    span.setEnd(node, word.index + word[0].length);
    return span.getClientRects().length > 1;
  }).map((word) => word[0]))"""


@pytest.mark.parametrize("name", ["report", "what-if"])
def test_a_page_fits_a_phone_and_keeps_its_words_whole(open_report, name):
    instance = read(Path(__file__).parents[4] / "examples" / "depot-fleet.xlsx")
    if name == "report":
        page = open_report(instance, solve(instance, "exact", levels=[0.3], jobs=1))
    else:
        scenario = Scenario(name=AWKWARD_NAMES["big"], fuel_use=0.8)
        files = comparison_files(
            *compare(instance, [scenario], "exact", levels=[0.3]), {"base": []}
        )
        page = open_report(html=files["what-if.html"].decode())
        expect(page.locator(".scenario h2")).to_have_text(scenario.name)
        expect(page.locator(".headline")).to_contain_text("20% less fuel")
        assert page.evaluate("[...document.images].map((each) => each.naturalWidth)") == [650] * 2
    page.set_viewport_size({"width": 390, "height": 800})
    page.wait_for_function("() => document.documentElement.scrollWidth === 390")
    assert page.evaluate(BROKEN_WORDS) == []


def test_a_truck_on_two_lanes_counts_once_and_the_front_is_in_money(open_report):
    page = open_report(day(), one_van_front(day(), bounds={1.0: 200}))
    tiles = {"trucks": "1", "cost": "240", "fuel": "20 l", "co2e": "51.4 kg", "duty": "4.5 h"}
    for name, text in (tiles | {"gap-note": "no plan needs under 200"}).items():
        expect(page.locator(f"#{name}")).to_have_text(text)
    expect(page.locator("#front .ytitle")).to_have_text("Cost")
    expect(page.locator("#timeline summary")).to_have_text("Truck 1 van · R → A, B")
    expect(page.locator("footer")).to_contain_text("covers the exhaust")
