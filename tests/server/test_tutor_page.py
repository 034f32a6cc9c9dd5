import httpx
import pytest
from starlette.applications import Starlette
from starlette.responses import HTMLResponse
from starlette.routing import Route

from browser import AUDIO_SPY, accessibility_faults, chromium, serving, visiting
from unitsel.server.app import create_app
from unitsel.server.limits import Limits
from unitsel.server.voices import Voices
from unitsel.voice.locate import locate_voice
from unitsel.web.hosting import Access

expect = pytest.importorskip("playwright.sync_api").expect
expect.set_options(timeout=30_000)


@pytest.fixture(scope="module")
def url(tmp_path_factory):
    texts = tmp_path_factory.mktemp("texts")
    (texts / "Żółw & kot.md").write_text("# Żółw\n\nŻółw **śpi**.", "utf-8")
    voices = Voices(dict.fromkeys(["starter", "<b>drugi"], locate_voice("starter")), "starter")
    with serving(create_app(voices, Limits(characters=100), Access(), texts)) as url:
        yield url


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture
def page(browser, url):
    with visiting(browser, url, AUDIO_SPY, viewport={"width": 768, "height": 1024}) as page:
        yield page


def enter(page, text):
    page.click("#edit")
    page.fill("#text", text)
    page.click("#edit")


def choose(page, **settings):
    page.click("#aids")
    for name, value in settings.items():
        control = page.locator(f"[name={name}]")
        control.check() if value is True else control.select_option(value)
    page.keyboard.press("Escape")


def order_after(page, action):
    with page.expect_request("**/stream") as sent:
        action()
    return sent.value.post_data_json


def test_highlight_follows_the_audio_clock_past_emoji_and_sections(page, url):
    first = "😀😀 Dzieci chodziły z 3 kotami."
    enter(page, first + "\n\n" + "* " * 45 + "\n\n🐈 Ciasto stygnie bardzo długo.")
    page.evaluate("audio.clock = 0")
    page.click("#play")
    expect(page.locator("#note")).to_contain_text("Pominięto")
    words = httpx.post(f"{url}/v1/speech", json={"text": first}, trust_env=False).json()["words"]
    zero = page.evaluate("audio.starts[0]") + 0.2
    assert page.evaluate("lit()") == [None, None]
    for word in words:
        for syllable in word["syllables"]:
            letters = first[syllable["text_start"] : syllable["text_end"]]
            for time in (syllable["start"] + 0.002, syllable["end"] - 0.002):
                assert page.evaluate("lit", zero + time) == [word["text"], letters]
    seen = set()
    while "długo" not in seen:
        time += 0.1
        assert time < 14
        seen.update(page.evaluate("lit", zero + time))
    assert {"Ciasto", "Cia", "sto"} <= seen
    expect(page.locator("#error")).to_be_hidden()


def test_pause_resume_and_the_end_on_the_real_clock(page):
    enter(page, "Ala ma małego kota i dużego psa.")
    page.click("#play")
    page.evaluate(
        "async () => { while (!(await lit())[0]); reader().querySelector('#play').click(); }"
    )
    expect(page.locator("#play")).to_have_text("Czytaj dalej")
    page.evaluate("async () => { while (audio.context.state !== 'suspended') await frame(); }")
    held = page.evaluate("lit()")
    page.wait_for_timeout(400)
    assert page.evaluate("lit()") == held != [None, None]
    page.click("#play")
    expect(page.locator("#play")).to_have_text("Czytaj")
    assert page.evaluate("lit()") == [None, None]


def test_markup_stays_text(page):
    text = '<b>Ala</b> <img src=x onerror="document.title=1"> &amp; <script>kot</script>'
    enter(page, text)
    page.click(".word >> text=Ala")
    expect(page.locator("#pieces span")).to_have_text(["A", "la"])
    assert page.text_content("#blocks") == text
    assert page.locator("#reading p :not(.word, mark), #voice b").count() == 0
    assert page.title() == "Czytamy razem"


def test_keyboard_reaches_a_number_in_the_form_of_its_sentence(page):
    enter(page, "😀 Idę z 3 osobami.\nDom")
    page.focus(".word")
    for key in ("ArrowDown", "ArrowUp", "ArrowRight", "ArrowRight", "Enter"):
        page.keyboard.press(key)
    pieces = page.locator("#pieces span")
    expect(pieces).to_have_text(["trze", "ma"])
    page.click("text=głoskami")
    expect(pieces).to_have_text(["t", "rz", "e", "m", "a"])
    assert order_after(page, lambda: page.click("text=powoli"))["rate"] == 0.6
    page.click("text=literami")
    page.click(".word >> text=Dom")
    expect(pieces).to_have_text(["D", "o", "m"])
    page.keyboard.press("Space")
    expect(page.locator("#play")).to_have_text("Pauza")
    page.keyboard.press("Escape")
    expect(page.locator("#stop")).to_be_disabled()


def test_reading_keeps_its_place_and_fetches_a_long_text_bit_by_bit(page):
    orders = []
    page.on("request", lambda request: request.method == "POST" and orders.append(request))
    enter(page, "Ala ma małego kotka, a Ola ma dużego pieska i chomika. " * 200)
    page.evaluate("audio.clock = 0")
    page.click("#play")
    page.evaluate("async () => { while (!audio.starts.length) await frame(); }")
    page.evaluate("async () => { while ((await lit(audio.clock + 0.05))[0] !== 'małego'); }")
    slower = order_after(page, lambda: choose(page, rate="0.5"))
    assert (slower["rate"], slower["span"][0]) == (0.5, 7)
    page.click(".word >> nth=0")
    choose(page, voice="<b>drugi")
    expect(page.locator("#pieces span")).to_have_text(["A", "la"])
    resumed = order_after(page, lambda: page.click("text=Czytaj dalej"))
    assert (resumed["voice"], resumed["span"][0]) == ("<b>drugi", 7)
    assert len(orders) < 20
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")


def test_errors_are_shown_in_polish(page):
    error = page.locator("#error")
    enter(page, " ")
    expect(error).to_contain_text("wpisz lub wklej")
    page.fill("#text", "😀")
    page.click("#play")
    expect(error).to_contain_text("Nie ma tu nic")
    enter(page, "Ala")
    page.route("**/stream", lambda route: route.abort(), times=1)
    page.click("#play")
    expect(error).to_contain_text("Brak połączenia")
    page.route(
        "**/stream", lambda r: r.fulfill(status=429, json={"error": {"code": "busy"}}), times=1
    )
    page.click(".word")
    expect(page.locator("#pieces span")).to_have_count(2)
    expect(error).to_be_hidden()


def test_the_text_the_place_and_the_settings_outlast_a_reload(page):
    enter(page, "Ala ma małego kota i dużego psa.")
    choose(page, theme="dark", size="1.3", coloured=True)
    page.click(".word >> text=kota")
    assert order_after(page, lambda: page.click("#from"))["span"][0] == 14
    expect(page.locator(".word.current")).to_have_text("kota")
    page.click("#play")
    page.reload()
    expect(page.locator("#frame")).to_have_attribute("data-theme", "dark")
    expect(page.locator(".word .other")).to_have_text(["la", "łe", "ta", "że"])
    assert order_after(page, lambda: page.click("text=Czytaj dalej"))["span"][0] >= 14


def test_a_child_gets_time_to_repeat_each_sentence(page):
    enter(page, "Ala ma kota. Kot śpi.")
    choose(page, echo=True)
    page.evaluate("audio.clock = 0")
    page.click("#play")
    page.wait_for_function("() => audio.starts.length === 2")
    first, second = page.evaluate("audio.starts")
    assert second - first > 2.5


def test_a_class_gets_texts_from_the_folder_a_file_and_a_link(page, browser):
    page.click("#texts")
    page.click("text=Żółw & kot.md")
    expect(page.locator("#blocks p")).to_have_text(["Żółw", "Żółw śpi."])
    expect(page.locator("#blocks [role=heading]")).to_have_text("Żółw")
    page.click("#texts")
    file = {"name": "a.html", "mimeType": "text/html", "buffer": "<p>Mój <b>kot</b>".encode()}
    page.set_input_files("#file", file)
    expect(page.locator("#blocks")).to_have_text("Mój kot")
    page.click("#texts")
    page.click("#share")
    expect(page.locator("#code")).to_be_visible()
    with visiting(browser, page.get_attribute("#link", "href")) as pupils:
        expect(pupils.locator("#blocks")).to_have_text("Mój kot")


def test_a_notice_takes_no_room_on_a_small_screen(page):
    page.set_viewport_size({"width": 1024, "height": 600})
    box = page.locator("#reading").bounding_box()
    enter(page, "😀")
    page.click("#play")
    expect(page.locator("#error")).to_be_visible()
    assert page.locator("#reading").bounding_box() == box
    assert box["height"] > 400


@pytest.mark.parametrize("theme", ["cream", "blue", "dark", "contrast"])
def test_the_page_is_accessible(page, theme):
    choose(page, theme=theme, coloured=True)
    page.click(".word")
    expect(page.locator("#pieces span")).to_have_count(2)
    assert accessibility_faults(page) == []
    for dialog in ("#aids", "#texts"):
        page.click(dialog)
        assert accessibility_faults(page) == []
        page.keyboard.press("Escape")


def test_another_site_embeds_the_reader_with_one_tag(browser):
    content = []

    def site(request):
        return HTMLResponse(content[0])

    with serving(Starlette(routes=[Route("/", site)])) as origin:
        access = Access.of(origins=[origin])
        with serving(create_app(Voices.installed_and(), Limits(), access)) as server:
            content.append(
                f'<meta charset="utf-8"><script src="{server}/unitsel-reader.js"></script>'
                "<unitsel-reader>Ala ma 2 koty.</unitsel-reader>"
            )
            listen = (
                "heard = []; addEventListener('unitsel-word', (e) => heard.push(e.detail.text))"
            )
            with visiting(browser, origin, listen, also=server) as page:
                page.click("#play")
                page.wait_for_function("() => heard.length === 4")
                assert page.evaluate("heard") == ["Ala", "ma", "2", "koty"]
