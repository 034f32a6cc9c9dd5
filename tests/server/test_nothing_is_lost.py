"""The tutor keeps what is the child's, and what is the teacher's."""

import shutil
from pathlib import Path

import httpx
import pytest

from browser import AUDIO_SPY, chromium, retype, serving, visiting
from unitsel.server.app import create_app
from unitsel.server.limits import Limits
from unitsel.server.texts.links import Links
from unitsel.server.voices import Voices
from unitsel.web.hosting import Access

expect = pytest.importorskip("playwright.sync_api").expect
expect.set_options(timeout=30_000)
OLD_LINK = "?text=49eb5e76a483"


@pytest.fixture(scope="module")
def links(tmp_path_factory):
    path = tmp_path_factory.mktemp("links") / "links.sqlite"
    return Links(shutil.copyfile(Path(__file__).with_name("links-0.2.0.sqlite"), path))


@pytest.fixture(scope="module")
def url(links, tmp_path_factory):
    (texts := tmp_path_factory.mktemp("texts")).joinpath("a.txt").write_bytes(b"Ala ma psa.\r\n")
    with serving(create_app(Voices.installed_and(), Limits(), Access(), texts, links=links)) as url:
        yield url


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture
def page(browser, url):
    tablet = {"has_touch": True, "viewport": {"width": 768, "height": 1024}}
    with visiting(browser, url, AUDIO_SPY, **tablet) as page:
        yield page


def write(page, text, finishes=True):
    page.tap("#edit")
    retype(page, "#text", text)
    if finishes:
        page.tap("#edit")


def test_a_link_of_release_0_2_0_opens_and_leaves_the_childs_text(page, url):
    write(page, "Mój kot.")
    page.goto(f"{url}/{OLD_LINK}")
    expect(page.locator("#blocks p")).to_have_text(["Żółw", "Żółw śpi."])
    page.tap("#texts")
    page.tap("text=a.txt")
    expect(page.locator("#blocks")).to_have_text("Ala ma psa.")
    page.go_back()
    page.go_back()
    expect(page.locator("#blocks")).to_have_text("Mój kot.")


def test_an_old_draft_does_not_cover_the_classs_text(page, url):
    write(page, "Niedokończ", finishes=False)
    page.goto(f"{url}/{OLD_LINK}")
    page.reload()
    expect(page.locator(".word").first).to_have_text("Żółw")
    expect(page.locator("#text")).to_be_hidden()
    page.goto(url)
    expect(page.locator("#text")).to_have_value("Niedokończ")


def test_a_removed_link_stays_removed_until_the_teacher_shares_it(browser, page, url, links):
    page.goto(f"{url}/?text={(name := links.add('Stary tekst', []))}")
    with visiting(browser, f"{url}/?text={name}#teacher={links.teacher_key}") as teacher:
        teacher.on("dialog", lambda dialog: dialog.accept())
        expect(teacher.locator("#blocks")).to_have_text("Stary tekst")
        teacher.click("#texts")
        teacher.click("#share")
        expect(teacher.locator("#code")).to_be_visible()
        teacher.click("#links li:has-text('Stary tekst') button")
        expect(teacher.locator("#code")).to_be_hidden()
        page.tap("#texts")
        page.tap("#share")
        expect(page.locator("#error")).to_contain_text("Nauczyciel usunął")
        assert not links.get(name)
        teacher.click("#share")
        expect(teacher.locator("#code")).to_be_visible()
        assert links.get(name)


def test_the_warning_of_a_private_link_is_in_view_on_a_phone(page):
    page.set_viewport_size({"width": 740, "height": 340})
    page.tap("#texts")
    page.tap("#share")
    expect(page.locator("#private")).to_be_in_viewport(ratio=0.9)


def test_the_place_outlasts_an_edit_that_changes_nothing(page, url):
    page.goto(f"{url}/?text=a.txt")
    page.tap(".word >> text=psa")
    page.evaluate("audio.clock = 0")
    page.tap("#from")
    expect(page.locator("#play")).to_have_text("Pauza")
    page.evaluate("async () => { while (!(await lit(audio.clock + 0.02))[0]); }")
    page.tap("#edit")
    page.tap("#edit")
    expect(page.locator(".word.current")).to_have_text("psa")


def test_a_failed_list_of_voices_leaves_the_saved_voice(page):
    page.tap("#aids")
    page.select_option("#voice", "alto")
    page.route("**/v1/voices", lambda route: route.abort(), times=1)
    with page.expect_event("requestfailed"):
        page.reload()
    page.tap("#aids")
    page.select_option("[name=theme]", "dark")
    page.reload()
    expect(page.locator("#voice")).to_have_value("alto")


def test_reading_from_a_word_finishes_the_edit(page):
    write(page, "Kot śpi.", finishes=False)
    with page.expect_request("**/stream") as sent:
        page.tap("#from")
    assert sent.value.post_data_json["text"] == "Kot śpi."
    expect(page.locator("#error")).to_be_hidden()


def test_a_double_tap_starts_the_reading(page):
    page.evaluate("audio.clock = 0")
    page.dblclick("#play")
    expect(page.locator("#play")).to_have_text("Pauza")
    page.wait_for_function("audio.starts.length")


def test_the_mouth_is_whole_on_a_phone_on_its_side(page):
    page.set_viewport_size({"width": 740, "height": 340})
    page.evaluate("document.querySelector('#reader').toggleAttribute('mouth')")
    expect(page.locator("#mouth")).to_be_in_viewport(ratio=1)


def test_a_lexicon_key_with_a_space_is_named_and_any_rate_of_the_engine_serves(page):
    page.evaluate("""() => {
      addEventListener("unitsel-error", ({ detail }) => (window.fault = detail.message));
      const reader = document.querySelector("#reader");
      reader.lexicon = { "Nowy Jork": "a", Zosia: "zo" };
      reader.setAttribute("rate", "4");
    }""")
    with page.expect_request("**/stream") as sent:
        page.tap("#play")
    order = sent.value.post_data_json
    assert (order["lexicon"], order["rate"]) == ({"Zosia": "zo"}, 4)
    assert "Nowy Jork" in page.evaluate("fault")


def test_a_characters_line_keeps_its_voice_where_the_text_is_cut(url):
    text = "— " + "Idę do domu, bo jest późno. " * 150 + "— rzekł."
    options = {"dialogue_voice": "alto"}
    passages = httpx.post(f"{url}/v1/plan", json={"text": text, **options}).json()["passages"]
    assert len(passages) > 1
    last = passages[-1]
    own = text[last.pop("text_start") : last.pop("text_end")]
    del last["pause"]
    words = httpx.post(
        f"{url}/v1/speech", json={"text": own, **options, **last}, timeout=60
    ).json()["words"]
    assert [word["voice"] for word in (words[0], words[-1])] == ["alto", "starter"]
