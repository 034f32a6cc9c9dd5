import httpx
import pytest
from starlette.applications import Starlette
from starlette.responses import HTMLResponse
from starlette.routing import Route

from browser import AUDIO_SPY, accessibility_faults, chromium, retype, serving, visiting
from unitsel.server.app import create_app
from unitsel.server.limits import Limits
from unitsel.server.voices import Voices
from unitsel.voice.locate import locate_voice
from unitsel.web.hosting import Access

expect = pytest.importorskip("playwright.sync_api").expect
expect.set_options(timeout=30_000)


@pytest.fixture(scope="module")
def app(tmp_path_factory):
    texts = tmp_path_factory.mktemp("texts")
    (texts / "Żółw & kot.md").write_text("# Żółw\n\nŻółw **śpi**.", "utf-8")
    voices = Voices(dict.fromkeys(["starter", "<b>drugi"], locate_voice("starter")), "starter")
    return create_app(voices, Limits(characters=100), Access(), texts)


@pytest.fixture(scope="module")
def url(app):
    with serving(app) as url:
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
    retype(page, "#text", text)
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
    retype(page, "#text", "😀")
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
    page.evaluate("audio.clock = 0")
    assert order_after(page, lambda: page.click("#from"))["span"][0] == 14
    page.evaluate("async () => { while ((await lit(audio.clock + 0.02))[0] !== 'kota'); }")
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


def read_until(page, word):
    page.evaluate("audio.clock = 0")
    page.click("#play")
    page.evaluate("async () => { while (!audio.starts.length) await frame(); }")
    page.evaluate(f"async () => {{ while ((await lit(audio.clock + 0.03))[0] !== '{word}'); }}")


def test_the_mouth_and_the_letters_follow_each_sound(page, url):
    enter(page, "Szafa muchy")
    choose(page, mouth=True, letters=True)
    order = {"text": "Szafa muchy"}
    words = httpx.post(f"{url}/v1/speech", json=order, trust_env=False).json()["words"]
    read_until(page, "Szafa")
    zero, seen = page.evaluate("audio.starts[0]") + 0.2, []
    for phone in (p for word in words for s in word["syllables"] for p in s["phones"]):
        letters = page.evaluate("lit", zero + (phone["start"] + phone["end"]) / 2)[1]
        seen.append(f"{letters}{page.get_attribute('#mouth', 'data-viseme')}")
    assert " ".join(seen) == "Sz16 a2 f18 a2 m21 u7 ch12 y6"


def test_with_reduced_motion_the_mouth_moves_only_for_a_chosen_word(page):
    page.emulate_media(reduced_motion="reduce")
    enter(page, "Ala")
    choose(page, mouth=True)
    read_until(page, "Ala")
    assert page.get_attribute("#mouth", "data-viseme") == "0"
    page.click("text=łącząc głoski")
    assert order_after(page, lambda: page.click(".word"))["mode"] == "blend"
    expect(page.locator("#pieces span")).to_have_text(["A", "l", "a"])
    page.evaluate("async () => { while ((await lit(audio.clock + 0.03))[1] !== 'A'); }")
    assert page.get_attribute("#mouth", "data-viseme") == "2"


def test_each_text_keeps_its_place_and_a_draft_outlasts_a_reload(page):
    for text, word in (("Ala ma małego kota.", "małego"), ("Ola ma psa.", "psa")):
        enter(page, text)
        read_until(page, word)
    page.click("#play")
    assert order_after(page, lambda: page.click("#from"))["span"][0] == 7
    page.click("#edit")
    retype(page, "#text", "Ala ma małego kota.")
    page.reload()
    expect(page.locator("#text")).to_have_value("Ala ma małego kota.")
    page.press("#text", "Escape")
    expect(page.locator(".word.current")).to_have_text("małego")
    page.reload()
    expect(page.locator(".word.current")).to_have_text("małego")


def test_the_first_releases_place_and_settings_still_open(page):
    stored = {"unitsel-text": {"text": "a b"}, "unitsel-reader:settings": {"theme": "dark"}}
    stored["unitsel-reader:place"] = {"text": (97 * 31 + 32) * 31 + 98, "from": 2}
    page.evaluate(
        "(own) => Object.keys(own).map((k) => localStorage[k] = JSON.stringify(own[k]))", stored
    )
    page.reload()
    expect(page.locator(".word.current")).to_have_text("b")
    expect(page.locator("#frame")).to_have_attribute("data-theme", "dark")


def test_a_link_that_fails_stays_a_link_and_shows_no_other_text(page, url):
    page.route("**/page/text?*", lambda route: route.abort(), times=1)
    page.goto(f"{url}/?text=Żółw %26 kot.md")
    expect(page.locator("#error")).to_contain_text("Brak połączenia")
    expect(page.locator(".word")).to_have_count(0)
    page.reload()
    expect(page.locator(".word").first).to_have_text("Żółw")


def test_a_request_that_hangs_is_reported(page):
    page.clock.install()
    page.route("**/stream", lambda route: None)
    order_after(page, lambda: page.click("#play"))
    page.clock.fast_forward(21_000)
    expect(page.locator("#error")).to_contain_text("nie odpowiada")
    page.clock.fast_forward(1000)
    expect(page.locator("#play")).not_to_have_text("Pauza")


def test_a_bad_file_is_refused_in_polish_alone(page):
    page.click("#texts")
    page.set_input_files("#file", {"name": "a.pdf", "mimeType": "x/y", "buffer": b"%PDF-1.4 kot"})
    expect(page.locator("#error")).to_contain_text("Nie udało się odczytać")
    assert "damaged" not in page.text_content("#error")


def test_the_teacher_removes_a_shared_text(browser, app, url):
    name = app.state.service.library.links.add("Stary tekst", [])
    with visiting(browser, f"{url}/#teacher={app.state.service.library.links.teacher_key}") as page:
        page.on("dialog", lambda dialog: dialog.accept())
        page.click("#links li:has-text('Stary tekst') button")
        expect(page.locator("#links")).not_to_contain_text("Stary")
        assert "teacher" not in page.url and not app.state.service.library.links.get(name)


def test_a_long_book_has_chapters_and_makes_elements_only_for_what_is_near(page):
    chapter = "Rozdział\n\n" + ("Ala ma małego kotka, a Ola pieska. " * 12 + "\n\n") * 30
    headings = [{"from": number * len(chapter), "level": 1} for number in range(45)]
    show = "([text, headings]) => document.querySelector('#reader').show(text, headings)"
    page.evaluate(show, [chapter * 45, headings])
    page.select_option("#chapters", index=40)
    expect(page.locator(".word.current")).to_be_in_viewport()
    assert page.locator(".word").count() < 10_000
    order = order_after(page, lambda: page.click("#play"))
    assert order["text"][order["span"][0] :].startswith("Rozdział")
    assert order["headings"] == order["span"][:1]


@pytest.mark.parametrize("size", [(360, 640), (740, 340)])
def test_on_a_phone_buttons_are_large_and_nothing_covers_the_text(page, size):
    page.set_viewport_size(dict(zip(("width", "height"), size, strict=True)))
    enter(page, "😀")
    page.click("#play")
    expect(page.locator("#error")).to_be_visible()
    assert min(own.bounding_box()["height"] for own in page.locator("button:visible").all()) >= 44
    assert page.evaluate("document.documentElement.scrollHeight <= innerHeight")
    text, notice = (page.locator(name).bounding_box() for name in ("#reading", "#error"))
    assert size[0] < size[1] or notice["y"] >= text["y"] + text["height"] - 1


def test_a_missing_microphone_is_explained(page):
    choose(page, listen=True)
    page.click("#play")
    expect(page.locator("#error")).to_contain_text("mikrofonu")
    expect(page.locator("#play")).to_have_text("Pauza")


def test_the_text_box_takes_typing_pasting_and_tab(page):
    page.click("#edit")
    retype(page, "#text", "Ala ")
    for key in ("ControlOrMeta+a", "ControlOrMeta+c", "End", "ControlOrMeta+v"):
        page.keyboard.press(key)
    expect(page.locator("#text")).to_have_value("Ala Ala ")
    page.keyboard.press("Tab")
    expect(page.locator("#text")).not_to_be_focused()
