"""Nothing is lost or invented silently. The files in cases/ are model-written."""

import io
import time
import zipfile
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import unitsel
from support import run_synthesize, run_unitsel
from unitsel.formats.documents import extract_book
from unitsel.formats.documents.scripts import LEVEL, LOWERED, RAISED, settle_scripts

CASES = Path(__file__).with_name("cases")
WORD = 'xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main"'


def docx(body):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        spaces = f'{WORD} xmlns:m="math" xmlns:x="other"'
        archive.writestr(
            "word/document.xml", f"<w:document {spaces}><w:body>{body}</w:body></w:document>"
        )
    return file.getvalue()


def odt(body):
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "text", "style")
    )
    looks = {"up": 'style:text-position="super 58%"', "gone": 'text:display="none"'}
    styles = "".join(
        f'<style:style style:name="{name}"><style:text-properties {look}/></style:style>'
        for name, look in looks.items()
    )
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr(
            "content.xml",
            f"<office:d {spaces}>{styles}<office:body>{body}</office:body></office:d>",
        )
    return file.getvalue()


def pdf(*pages):
    """Each page is a list of (x, y, type size, text), in the order drawn."""
    objects = ["<</Type/Catalog/Pages 2 0 R>>", "", "<</Type/Font/Subtype/Type1/BaseFont/Courier>>"]
    for page in pages:
        drawn = "".join(f"BT /F {size} Tf {x} {y} Td ({text}) Tj ET\n" for x, y, size, text in page)
        objects.append(f"<</Length {len(drawn)}>>\nstream\n{drawn}endstream")
        box = "/MediaBox[0 0 600 800]/Resources<</Font<</F 3 0 R>>>>"
        objects.append(f"<</Type/Page/Parent 2 0 R{box}/Contents {len(objects)} 0 R>>")
    kids = " ".join(f"{5 + 2 * number} 0 R" for number in range(len(pages)))
    objects[1] = f"<</Type/Pages/Count {len(pages)}/Kids[{kids}]>>"
    body = "".join(f"{number} 0 obj\n{own}\nendobj\n" for number, own in enumerate(objects, 1))
    return f"%PDF-1.4\n{body}trailer\n<</Root 1 0 R>>\n%%EOF".encode()


@pytest.mark.filterwarnings("ignore::unitsel.UnitselWarning")
@pytest.mark.parametrize(
    ("name", "said", "chapters"),
    [
        ("angle.md", "lekcja znacznik title nadaje tytuł drugi akapit trzeci akapit", None),
        (
            "chapters.txt",
            "latawiec rozdział pierwszy wiał wiatr dzieci wyszły na łąkę rozdział drugi latawiec "
            "wzbił się nad las",
            "Latawiec|ROZDZIAŁ I|ROZDZIAŁ II",
        ),
        ("class.html", "jeden dwa trzy iks koniec", None),
        ("dialog.txt", "… dwa razy trzy razy cztery", None),
        ("document2.docx", "ala ma kota", None),
        ("dropcap.docx", "dawno temu żył król", None),
        ("dropimg.epub", "las dawno temu rósł las", None),
        ("equation.docx", "oblicz dwa plus trzy i zapisz wynik", None),
        ("heading-link.epub", "jeden pierwszy dwa drugi", "1|2"),
        ("hidden.docx", "ile to dwa i dwa", None),
        ("link-number.html", "… piąty ustawy z roku tysiąc dziewięćset", None),
        ("link-wordpad.rtf", "zobacz strona dalej drugi akapit", None),
        ("margin.html", "anna lis wieczór nad stawem cichnie wiatr", None),
        ("note-marks.epub", "… dąb obok stał buk a w tysiąc dziewięćset dwudziestym go", None),
        ("old-style-digits.txt", "prawo trwa siedemdziesiąt lat od śmierci autora", None),
        (
            "roman.epub",
            "jeden rósł las dwa pole rosło żyto pięć koniec dziesięć już",
            "I|II. Pole|V|X",
        ),
        ("sup.docx", "… czterysta dziesiątym lekcja o ósmej trzydzieści", None),
        (
            "sup.html",
            "… to dziesięć do potęgi szóstej … ha dwa o … o ósmej trzydzieści … trzy czwarte",
            None,
        ),
        ("toc.epub", "… śnieg stopniał", "Wiosna|Lato|Jesień"),
        ("tracked.rtf", "ala ma kota", None),
        ("youtube.vtt", "ala ma kota a kot śpi", None),
    ],
)
def test_what_is_said(voice, name, said, chapters):
    book = unitsel.read_document(CASES / name)
    spoken = " ".join(word.spoken for word in voice.synthesize(book).words)
    assert (
        all(part.strip() in spoken for part in said.split("…")) if "…" in said else spoken == said
    )
    assert not chapters or "|".join(chapter.title for chapter in book.chapters) == chapters


@pytest.mark.parametrize(
    ("name", "data", "text", "left_out"),
    [
        ("a.html", b"Ma <del>psa</del> <ins>kota</ins>", "Ma kota", ["deleted text"]),
        (
            "a.html",
            b"<div id=toc><a href=#a>Kot</a></div><p class=toc>Pies",
            "Pies",
            ["navigation"],
        ),
        ("a.html", b"<p>Menu<main>Kot</main>", "Kot", ["text outside <main>"]),
        ("a.html", b"<math><mfrac><mn>1</mn><mn>2</mn></mfrac></math>l", "1/2 l", []),
        ("a.html", b"x<sup>2</sup> i 25<sup>o</sup>C", "x² i 25°C", []),
        ("a.md", b"<script> to znacznik.\n\n2*3*4", "<script> to znacznik. 2*3*4", []),
        (
            "a.rtf",
            rb"{\rtf1 a{\footnote b\par c}\v d\v0  10{\super 6}\u380?}",
            "a 10⁶ż",
            ["footnotes", "hidden text"],
        ),
        (
            "a.rtf",
            rb"{\rtf1 a{\shp{\*\shpinst{\sp{\sn x}}{\shptxt b\par}}{\shprslt b}}}",
            "a\n\nb",
            [],
        ),
        (
            "a.odt",
            odt(
                '<text:p>8<text:span text:style-name="up">30</text:span>'
                '<text:span text:style-name="gone">x</text:span></text:p>'
            ),
            "8:30",
            ["hidden text"],
        ),
        (
            "a.docx",
            docx(
                "<w:p><w:r><w:t>a</w:t><x:shape><w:txbxContent><w:p><w:r><w:t>b</w:t></w:r></w:p></w:txbxContent></x:shape></w:r></w:p>"
            ),
            "a\n\nb",
            [],
        ),
        (
            "a.docx",
            docx(
                "<w:p><m:oMath><m:sSup><m:e><m:t>2</m:t></m:e><m:sup><m:t>5</m:t></m:sup></m:sSup></m:oMath></w:p>"
            ),
            "2⁵",
            [],
        ),
        ("a.srt", b"00:01,0 --> 00:02,0\nNie!\n\n00:02,0 --> 00:03,0\nNie!", "Nie!\n\nNie!", []),
    ],
    ids=range(12),
)
def test_what_is_left_out_is_named(name, data, text, left_out):
    book = extract_book(data, name)
    assert (book.text, [kind for kind, _ in book.left_out]) == (text, left_out)


def test_a_pdf_keeps_its_tasks_cells_and_drop_caps_and_loses_its_running_heads():
    def page(number):
        head = [(50, 770, 10, "Karta pracy"), (50, 730, 10, f"Zadanie {number}")]
        cells = [(50, 600, 10, "lewa"), (50, 588, 10, "strona"), (300, 600, 10, "prawa")]
        story = [(75, 500, 10, "awno temu"), (75, 488, 10, "byl las"), (50, 488, 36, "D")]
        return [*head, *cells, *story, (300, 30, 10, str(number))]

    book = extract_book(pdf(page(1), page(2)), "a.pdf")
    words = "Zadanie {} lewa strona prawa Dawno temu byl las"
    assert book.text.split() == f"{words.format(1)} {words.format(2)}".split()
    assert {kind for kind, _ in book.left_out} == {"running heads", "page numbers"}


def test_powers_in_a_pdf_stay_powers_however_many_their_digits():
    terms = [
        [(x, 500, 10, "5"), (x + 6, 504, 7, "12"), (x + 16, 500, 7, " ")] for x in (50, 75, 99)
    ]
    assert extract_book(pdf([own for term in terms for own in term]), "a.pdf").text == "5¹² 5¹² 5¹²"


def test_a_sign_that_its_font_does_not_name_is_reported():
    book = extract_book(pdf([(50, 500, 10, "Oblicz \\001 i zapisz")]), "a.pdf")
    assert book.text == "Oblicz i zapisz"
    assert [kind for kind, _ in book.left_out] == ["signs with no letter"]


@pytest.mark.parametrize("line_end", ["\r\n", "\r"])
def test_a_plain_book_has_its_title_author_and_chapters_and_no_licence(line_end):
    text = (
        "Anna Lis\r\n\r\nNad stawem\r\n\r\nISBN 978-83-000-0000-1\r\n\r\nROZDZIAŁ I\r\n\r\nKot.\r\n"
    )
    text += (
        "\r\nRozdział drugi\r\n\r\nPies.\r\n\r\n-----\r\nTa lektura, podobnie jak inne, jest wolna."
    )
    text = text.replace("\r\n", line_end)
    book = extract_book(text.encode("cp1250"), "a.txt")
    assert (book.title, book.author) == ("Nad stawem", "Anna Lis")
    assert book.text.split()[4:] == ["ROZDZIAŁ", "I", "Kot.", "Rozdział", "drugi", "Pies."]
    assert [text[own.text_start :][:3] for own in book.chapters] == ["Ann", "ROZ", "Roz"]


def test_a_docx_over_the_limit_is_refused_before_it_is_converted(monkeypatch):
    monkeypatch.setattr("mammoth.convert_to_html", lambda *_, **__: time.sleep(60))
    data = docx(f"<w:p><w:r><w:t>{'kot ' * 1000}</w:t></w:r></w:p>" * 2600)
    with pytest.raises(unitsel.TextError, match=r"a\.docx: the text is longer than 10,000,000"):
        extract_book(data, "a.docx")


def test_the_check_before_a_render_is_a_lexicon(tmp_path):
    page = "<h1>Raz</h1>Rawlison i Gebhr. Rawlison i Kasia.<h1>Dwa</h1>Kot<del>ek mały</del>"
    (source := tmp_path / "a.html").write_text(page, "utf-8")
    report = run_unitsel("inspect", source).out
    names = [line for line in report.splitlines() if line[0] != "#"]
    assert [(line.split()[0], line.split()[-1]) for line in names] == [
        ("Rawlison", "2"),
        ("Gebhr", "1"),
    ]
    assert "words  Dwa" in report and "deleted text: ek mały" in report
    (lexicon := tmp_path / "names.txt").write_text(report, "utf-8")
    assert "Gebhr" not in run_unitsel("inspect", source, "--lexicon", lexicon).out
    assert "deleted text (2 words)" in run_synthesize("-i", source, "-o", tmp_path / "a.wav").err


@given(
    st.lists(
        st.sampled_from(
            [
                *"{}\\ a'0*-",
                *[
                    r"\u",
                    r"\uc",
                    r"\v",
                    r"\par",
                    r"\bin",
                    r"\'e",
                    r"\ud",
                    r"\upr",
                    r"\f",
                    r"\super",
                ],
            ]
        )
    )
)
def test_any_rtf_is_read_or_has_no_text(pieces):
    try:
        assert extract_book(("{\\rtf1 " + "".join(pieces)).encode(), "a").text
    except unitsel.TextError as error:
        assert "has no text" in str(error)


@given(st.text(f"{RAISED}{LOWERED}{LEVEL}019 ma/", max_size=14))
def test_no_marker_of_a_script_is_left_in_the_text(text):
    assert not {RAISED, LOWERED, LEVEL} & set(settle_scripts(text + LEVEL)[0])


def test_words_hollow_bullet_is_no_preposition():
    source = rb"{\rtf1{\listtext\f2 o\tab}kot\par o kocie\par}"
    assert extract_book(source, "a.rtf").text.split() == ["kot", "o", "kocie"]


def test_markdown_names_its_author():
    book = extract_book(b"---\nauthor: 'Anna Lis'\ntitle: Staw\n---\n\nKot.", "a.md")
    assert (book.title, book.author, book.text) == ("Staw", "Anna Lis", "Kot.")
