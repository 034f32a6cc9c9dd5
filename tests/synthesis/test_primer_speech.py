"""The whole alphabet and every open syllable, in every mode, against tables that are typed out."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import unitsel
from unitsel.options import MODES
from unitsel.synthesis.phone_marks import share_letters
from unitsel.voice.recordings import read_recordings


def table(rows):
    return dict(row.strip().split("=") for row in rows.split(","))


SOUNDS = table("""a=a, ą=o w~, b=b, c=t^s, ć=t^s', d=d, e=e, ę=e w~, f=f, g=g, h=x, i=i, j=j, k=k,
    l=l, ł=w, m=m, n=n, ń=n', o=o, ó=u, p=p, q=k, r=r, s=s, ś=s', t=t, u=u, v=v, w=v, x=k s, y=y,
    z=z, ź=z', ż=Z, ch=x, cz=t^S, dz=d^z, dź=d^z', dż=d^Z, rz=Z, sz=S""")
NAMES = table("""a=a, ą=o w~, b=b e, c=t^s e, ć=t^s' e, d=d e, e=e, ę=e w~, f=e f, g=J j e, h=x a,
    i=i, j=j o t, k=k a, l=e l, ł=e w, m=e m, n=e n, ń=e n', o=o, ó=o s k r e s k o w~, p=p e,
    q=k u, r=e r, s=e s, ś=e s', t=t e, u=u, v=f a w, w=v u, x=i k s, y=i g r e k, z=z e t,
    ź=z' e t, ż=Z e t""")
# Names that are said together share their voicing, and a word that is said apart keeps its own.
EXCEPTIONS = {
    ("sz", "normal"): "e z z e t",
    ("sz", "words"): "e z z e t",
    ("ó", "syllables"): "o z k r e s k o w~",
}
SOFTENED = table("c=t^s', dz=d^z', n=n', s=s', z=z'")
CONSONANTS = "b c ch cz d dz dż f g h j k l ł m n p r rz s sz t w z ż"
SYLLABLES = {
    consonant + vowel: f"{(SOFTENED if vowel == 'i' else {}).get(consonant, SOUNDS[consonant])} "
    + SOUNDS[vowel]
    for consonant in CONSONANTS.split()
    for vowel in "aeiouóyą"
} | {f"{c}i{vowel}": f"{soft} {SOUNDS[vowel]}" for c, soft in SOFTENED.items() for vowel in "aeouó"}


@pytest.fixture(scope="module", params=["starter", "alto"])
def teacher(request):
    return unitsel.Voice.load(request.param)


def phones_of(speech):
    return [phone for word in speech.words for s in word.syllables for phone in s.phones]


def said(voice, text, **options):
    """Without the brief vowel that releases a consonant."""
    symbols = (phone.symbol for phone in phones_of(voice.synthesize(text, **options)))
    return " ".join(symbol for symbol in symbols if symbol != "@")


def names(letters):
    return " ".join(NAMES[letter] for letter in letters)


@pytest.mark.parametrize("case", [str.lower, str.upper])
@pytest.mark.parametrize("mode", MODES)
def test_the_alphabet_and_the_digraphs(voice, mode, case):
    is_sounded = mode in ("sounds", "school-sounds", "blend")
    for letters, sound in SOUNDS.items():
        wanted = sound if is_sounded else EXCEPTIONS.get((letters, mode), names(letters))
        assert said(voice, case(letters), mode=mode) == wanted, letters


@pytest.mark.parametrize("case", [str.lower, str.upper])
@pytest.mark.parametrize("mode", MODES)
def test_every_open_syllable(voice, mode, case):
    for syllable, phones in SYLLABLES.items():
        wanted = {"letters": names(syllable), "blend": " ".join([phones] * 3)}.get(mode, phones)
        assert said(voice, case(syllable), mode=mode) == wanted, syllable


@pytest.mark.parametrize("text", ["k-o-t", "K-O-T", "k o t", "K O T"])
def test_letters_in_a_row_give_their_sounds(voice, text):
    assert said(voice, text, mode="sounds") == said(voice, text, mode="school-sounds") == "k o t"


def test_a_unit_after_a_number_is_no_lone_letter(voice):
    assert said(voice, "2 m", mode="sounds") == "d v a m e t r y"


@pytest.mark.parametrize("letters", ["s", "sz", "ś", "f", "h", "z", "ż", "w", "m", "n", "l", "r"])
def test_a_sound_that_can_be_held_is_held_with_no_vowel(teacher, letters):
    speech = teacher.synthesize(letters, mode="sounds")
    [phone] = phones_of(speech)
    held = speech.samples[round(phone.start * 24000) : round(phone.end * 24000)]
    assert phone.end - phone.start > 0.3
    assert min(np.std(part) for part in np.array_split(held, 5)[1:-1]) > 0.008


@pytest.mark.parametrize("syllable", ["pa", "ce", "szo", "mu", "dży"])
def test_a_lone_syllable_keeps_a_full_vowel(teacher, syllable):
    speech = teacher.synthesize(syllable, mode="syllables")
    start = round(phones_of(speech)[-1].start * 24000)
    early, late = (np.std(speech.samples[start + at : start + at + 960]) for at in (1200, 3600))
    assert late > 0.5 * early


@pytest.mark.parametrize("text", ["sowa", "s-o-w-a"])
def test_blending_gives_the_sounds_then_the_word_slowly_then_the_word(voice, text):
    [word] = voice.synthesize(text, mode="blend").words
    pieces = [text[s.text_start : s.text_end].replace("-", "") for s in word.syllables]
    assert pieces == ["s", "o", "w", "a", "so", "wa", "so", "wa"]
    slow, plain = word.syllables[4:6], word.syllables[6:]
    assert slow[0].end == slow[1].start
    assert slow[1].end - slow[0].start > 1.7 * (plain[1].end - plain[0].start)


def test_one_sentence_mixes_the_modes(voice):
    parts = {"sounds": "sz", "syllables": "szafa", "blend": "ul", "literal": "dr"}
    markup = " i ".join(f'<say-as interpret-as="{k}">{v}</say-as>' for k, v in parts.items())
    speech = voice.synthesize(source := f"<speak>To {markup}, a to dr Kot.</speak>", ssml=True)
    spoken = ["to", "sz", "i", "sza fa", "i", "u l ul ul", "i", "dr", "a", "to", "doktor", "kot"]
    assert [word.spoken for word in speech.words] == spoken
    assert len(speech.sentences) == 1
    assert [source[p.text_start : p.text_end] for p in phones_of(speech)[2:5]] == ["sz", "i", "sz"]


@pytest.mark.parametrize(
    ("text", "mode", "letters", "visemes"),
    [
        ("Chrząszcz", "normal", "Ch rz ą ą sz cz", "12 16 3 7 16 16"),
        ("siano", "syllables", "si a n o", "16 2 19 3"),
        ("sito", "words", "s i t o", "16 6 19 3"),
        ("pies", "sounds", "p p i e s", "21 1 6 4 15"),
        ("fe\u0328", "normal", "f e\u0328 e\u0328", "18 4 7"),
        ("2", "normal", "2 2 2", "19 18 2"),
        ("MU", "letters", "M M U", "4 21 7"),
    ],
)
def test_each_phone_has_its_letters_and_its_viseme(voice, text, mode, letters, visemes):
    phones = phones_of(voice.synthesize(text, mode=mode))
    assert " ".join(text[phone.text_start : phone.text_end] for phone in phones) == letters
    assert " ".join(str(phone.viseme) for phone in phones) == visemes


@pytest.mark.parametrize("language", ["pl", "en"])
def test_every_phone_of_a_language_can_be_shown(language):
    front_end = unitsel.language.load_front_end(language)
    symbols = {phone.symbol for phone in front_end.phone_set.phones} - {"_"}
    assert front_end.visemes.keys() == front_end.spellings.keys() == symbols
    assert set(front_end.visemes.values()) <= set(range(1, 22))


def test_english_phones_find_their_letters():
    spellings = unitsel.language.load_front_end("en").spellings
    assert share_letters("knight", [spellings[p] for p in ("n", "ay", "t")]) == [
        (0, 2),
        (2, 5),
        (5, 6),
    ]


@given(
    st.text("abc", min_size=1, max_size=7),
    st.lists(st.sets(st.sampled_from(["a", "bc"])), min_size=1, max_size=6),
)
def test_letters_are_shared_out_in_order_and_none_is_left(letters, spellings):
    spans = share_letters(letters, spellings)
    assert spans == sorted(spans) and len(spans) == len(spellings)
    assert "".join(letters[a:b] for a, b in dict.fromkeys(spans)) == letters


def test_spelling_names_signs_too(voice):
    [word] = voice.synthesize("12,50", mode="letters").words
    assert [s.text for s in word.syllables] == list("12,50") and "przecinek" in word.spoken


def test_a_released_sound_keeps_all_its_letters(voice):
    first = voice.synthesize("dzień", mode="sounds").words[0].syllables[0]
    assert {(phone.text_start, phone.text_end) for phone in first.phones} == {(0, 3)}


@pytest.mark.parametrize("mode", ["syllables", "words"])
def test_a_bundled_voice_takes_an_open_syllable_from_words(teacher, mode):
    names = {
        recording.name: recording for recording in read_recordings(teacher._engine.renderer.voice)
    }
    for unit in teacher.synthesize("ka fu dza", mode=mode, explain=True).units:
        assert sum(len(w.syllables) for u in names[unit.recording].utterances for w in u.words) > 1
