"""A scripted listener takes each test in Chromium, by keyboard alone."""

import json
from importlib.resources import files

import pytest
from matplotlib.image import imsave

from browser import chromium, serving, visiting
from support import run_unitsel
from unitsel.listening.analysis.results import read_all_results, read_results
from unitsel.listening.app import create_app
from unitsel.listening.store import Store

FAST = """
const play = HTMLMediaElement.prototype.play;
HTMLMediaElement.prototype.play = function () { this.playbackRate = 16; return play.call(this); };
"""
PHONE = {"width": 360, "height": 640}
CHOICES = {"choices": ["kosz", "kos"], "pictures": {"kosz": "basket.png"}}
TWO_ITEMS = [{"id": "s0", "text": "Morze śpi."}, {"id": "s1", "text": "Lód pęka."}]


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


def consent(page):
    page.wait_for_selector("#agree:focus")
    page.keyboard.press("Space")
    page.keyboard.press("Enter")


def set_volume(page):
    page.wait_for_selector("#sample:focus")
    assert page.is_disabled("#begin")
    page.keyboard.press("Space")
    page.wait_for_selector("#begin:focus")
    page.keyboard.press("Enter")


def answer(page, position, keys):
    page.wait_for_selector(f"#trial[data-position='{position}']")
    for slot in range(page.locator("#trial .play").count()):
        assert page.is_disabled("#send")
        assert page.is_disabled("#response input >> nth=0")
        page.keyboard.press("Space")
        page.wait_for_selector(f"#trial .heard >> nth={slot}")
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    for key in [keys] if isinstance(keys, str) else keys:
        (page.keyboard.type if key is keys else page.keyboard.press)(key)
    page.keyboard.press("Enter")


@pytest.mark.parametrize(
    ("test", "keys", "typed", "kept"),
    [
        ("mos", {"scale": "tenths"}, ["3,7", "5"], ["3.7", "5.0"]),
        ("similarity", {"reference": "lowvoice"}, ["1", "4"], ["1", "4"]),
        ("ab", {}, ["b", "A"], ["b", "a"]),
        ("abx", {}, ["a", "b"], ["a", "b"]),
        ("intelligibility", {}, ["może śpi", ""], ["może śpi", ""]),
        ("ab", {"no_preference": True}, ["n", "b"], ["n", "b"]),
        ("cmos", {}, ["1", "6"], ["-3", "2"]),
        ("dmos", {"reference": "lowvoice"}, ["5", "2"], ["5", "2"]),
        ("mos", {"scales": "p85"}, ["1234543", "5555551"], list("12345435555551")),
        ("mos", {"labels": ["<i>cold", "warm", "hot"]}, ["3", "1"], ["3", "1"]),
        ("identification", CHOICES, ["2", "1"], ["kos", "kosz"]),
    ],
)
def test_each_type_can_be_completed(browser, prepared, tmp_path, test, keys, typed, kept):
    imsave(tmp_path / "basket.png", [[0, 1], [1, 0]])
    folder = prepared(test, items=TWO_ITEMS, **keys)
    with serving(create_app(Store(folder))) as url, visiting(browser, url, FAST) as page:
        page.set_viewport_size(PHONE)
        consent(page)
        set_volume(page)
        for position, each in enumerate(typed):
            answer(page, position, each)
        page.wait_for_selector("#done:has-text('L001')")
    assert [each.given for each in read_results(folder).answers] == kept


def test_a_remote_listener_goes_through_sections_to_the_completion_address(browser, prepared):
    mushra = {"test": "mushra", "reference": "lowvoice", "checks": {"count": 1}}
    folder = prepared(
        items=TWO_ITEMS[:1],
        sections=[{"design": "latin"}, mushra],
        questionnaire=True,
        headphones=True,
        completion="https://panel.invalid/done?cc=X1",
    )
    sliders = ["End", "Tab", "Tab", "Home", "Tab", "Tab", "PageUp", "Tab", "Tab", "ArrowRight"]
    with (
        serving(create_app(Store(folder))) as url,
        visiting(
            browser, f"{url}/?PROLIFIC_PID=p9&STUDY_ID=s3", FAST, also="https://panel.invalid/"
        ) as page,
    ):
        page.set_viewport_size(PHONE)
        page.route("https://panel.invalid/**", lambda route: route.fulfill(body="Well done"))
        consent(page)
        set_volume(page)
        for position, keys in enumerate(["1213", *"123123", "4", "", "2", sliders]):
            answer(page, position, keys)
        page.wait_for_selector("#onward")
        assert page.is_hidden("#another")
        page.wait_for_url("https://panel.invalid/done?cc=X1")
    first, second = read_all_results(folder)
    assert first.labels == {"L001": "p9"}
    assert {"STUDY_ID": "s3", "age": "18–29"}.items() <= first.about["L001"].items()
    assert [each.given for each in second.answers if each.role == "test"] == ["100", "0", "10", "1"]


def test_mos_survives_a_lost_reply_and_a_reload(browser, prepared):
    folder = prepared(items=TWO_ITEMS, practice=1, checks=1, question="<b>How natural?</b>")

    def lose_reply(route):
        route.fetch()
        route.abort()

    with (
        serving(create_app(Store(folder))) as url,
        visiting(browser, f"{url}/?id=P7", FAST) as page,
    ):
        page.click("#language:has-text('English')")
        page.focus("#agree")
        consent(page)
        set_volume(page)
        page.route("**/api/answer", lose_reply, times=1)
        answer(page, 0, "2")
        page.wait_for_selector("#trouble:has-text('Trying again')")
        assert page.inner_text("#question") == "<b>How natural?</b>"
        answer(page, 1, "5")
        page.wait_for_selector("#question:has-text('beeps')")
        page.reload()
        set_volume(page)
        answer(page, 2, "3")
        answer(page, 3, "1")
        page.wait_for_selector("#done:has-text('Thank you')")
    results = read_results(folder)
    assert results.labels == {"L001": "P7"}
    given = [(each.role, each.given) for each in results.answers]
    assert given == [("practice", "2"), ("test", "5"), ("check", "3"), ("test", "1")]


def test_both_languages_have_every_text():
    texts = json.loads((files("unitsel.listening") / "static" / "texts.json").read_bytes())
    assert texts["pl"].keys() == texts["en"].keys()


# The sound goes on until the test ends it.
HELD = """
HTMLMediaElement.prototype.play = async function () { window.finish = () => this.onended(); };
"""


def test_a_limited_play_is_spent_once_and_typing_may_start_with_it(browser, prepared):
    folder = prepared("intelligibility", items=TWO_ITEMS, plays=1, completion="https://a.invalid/")
    with serving(create_app(Store(folder))) as url, visiting(browser, url, HELD, "https:") as page:
        page.route("https://a.invalid/**", lambda route: route.fulfill(body="Well done"))

        def begin():
            page.click("#sample")
            page.evaluate("finish()")
            page.click("#begin")

        consent(page)
        begin()
        page.wait_for_selector("#trial .play:focus")
        page.keyboard.press("Space")
        page.keyboard.type("morze ")
        page.evaluate("finish()")
        page.keyboard.type("śpi")
        page.keyboard.press("Enter")
        page.wait_for_selector("#trial[data-position='1'] .play:focus")
        page.keyboard.press("Enter")
        assert page.is_enabled("#trial .play")
        with page.expect_response("**/api/heard"):
            page.keyboard.press("Space")
        page.reload()
        begin()
        page.wait_for_selector("#trial .play:disabled")
        page.click("#send")
        page.wait_for_selector("#onward")
        assert "L001" not in page.inner_text("#done") and ":" not in page.inner_text("#done")
    assert [each.given for each in read_results(folder).answers] == ["morze śpi", ""]


def test_on_a_phone_tones_play_once_and_a_slider_can_be_tapped_at_0(browser, prepared):
    folder = prepared("mushra", items=TWO_ITEMS[:1], reference="lowvoice", headphones=True)
    with (
        serving(create_app(Store(folder))) as url,
        visiting(browser, url, FAST, viewport=PHONE, has_touch=True, is_mobile=True) as page,
    ):
        consent(page)
        set_volume(page)
        for position in range(6):
            page.tap(f"#trial[data-position='{position}'] .play")
            page.wait_for_selector("#trial .play.heard:disabled")
            page.tap(".choice")
            page.tap("#send")
        page.wait_for_selector(".slider")
        for slot in range(page.locator("#trial .play").count()):
            page.tap(f"#trial .play >> nth={slot}")
            page.wait_for_selector(f"#trial .heard >> nth={slot}")
        page.tap(".slider input", position={"x": 8, "y": 19})
        assert page.inner_text(".slider output") == "0"
        size = page.evaluate("getComputedStyle(document.querySelector('.bands')).fontSize")
        assert float(size.removesuffix("px")) >= 12
        assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
        page.tap(".slider input >> nth=1", position={"x": 60, "y": 19})
        assert int(page.inner_text(".slider output >> nth=1")) > 10


def test_the_report_fits_a_phone(browser, prepared, listener_at):
    folder = prepared()
    with serving(create_app(Store(folder))) as url:
        list(listener_at(url).take(lambda *_: "3"))
    assert run_unitsel("listen", "report", folder).status == 0
    address = (folder / "report" / "report.html").as_uri()
    with visiting(browser, address, viewport=PHONE) as page:
        assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]


def test_on_a_phone_a_scroll_keeps_a_score_and_trouble_is_in_view(browser, prepared):
    folder = prepared("mushra", items=TWO_ITEMS, reference="lowvoice", anchors=[1000, 2000, 3500])
    phone = {"viewport": {"width": 360, "height": 400}, "has_touch": True, "is_mobile": True}
    with serving(create_app(Store(folder))) as url, visiting(browser, url, FAST, **phone) as page:
        consent(page)
        set_volume(page)
        page.wait_for_selector("#trial[data-position='0']")
        for slot in range(6):
            page.tap(f"#trial .play >> nth={slot}")
            page.wait_for_selector(f"#trial .heard >> nth={slot}")
        for slider in page.locator(".slider input").all():
            slider.press("End")
        slider.scroll_into_view_if_needed()
        box, top = slider.bounding_box(), page.evaluate("scrollY")
        finger = page.context.new_cdp_session(page)
        for kind, down in [("Start", 0), *(("Move", n) for n in range(10, 90, 10)), ("End", None)]:
            points = [] if down is None else [{"x": box["x"] + 40, "y": box["y"] + 15 + down}]
            finger.send("Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": points})
        page.wait_for_function(f"() => scrollY < {top}")
        assert (
            page.locator("output").all_inner_texts() == ["100"] * 5
            and slider.input_value() == "100"
        )
        page.route("**/api/answer", lambda route: route.abort())
        page.tap("#send")
        page.wait_for_selector("#trouble:visible")
        assert page.evaluate("scrollY") > 100 and page.locator("#trouble").bounding_box()["y"] >= 0


def test_a_reload_during_the_only_play_says_that_it_is_spent(browser, prepared):
    folder = prepared("intelligibility", items=TWO_ITEMS, page="en")
    with serving(create_app(Store(folder))) as url, visiting(browser, url, HELD) as page:
        consent(page)
        for is_reloaded in (False, True):
            page.click("#sample")
            page.evaluate("finish()")
            page.click("#begin")
            if not is_reloaded:
                with page.expect_response("**/api/heard"):
                    page.click("#trial .play")
                page.reload()
        page.wait_for_selector("#guidance:has-text('cannot be repeated')")
        assert page.is_disabled("#trial .play") and page.is_enabled("#send")
