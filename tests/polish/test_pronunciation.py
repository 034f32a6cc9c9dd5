import random
from concurrent.futures import ThreadPoolExecutor

import pytest

from unitsel.utterance import Stress
from unitsel_polish.pronunciation import Pronouncer
from unitsel_polish.pronunciation.tables import compiled, rows
from unitsel_polish.resources import DATA, phone_set

PRONOUNCER = Pronouncer()

SAMPA_TABLE = """
pik pik, byt byt, test test, dym dym, kat kat, gen gen, kiedy cjedy, giełda Jjewda, fan fan,
wilk vilk, syk syk, zbir zbir, szyk Syk, żyto Zyto, świt s'fit, źle z'le, hymn xymn, cyk t^syk,
dzwon d^zvon, czyn t^Syn, dżem d^Zem, ćma t^s'ma, dźwig d^z'vik, kit kit, typ typ, pat pat, pot pot,
puk puk, mysz myS, nasz naS, koń kon', pęk peNk, luk luk, ryk ryk, łyk wyk, jak jak,
ciąża t^s'ow~Za, więź vjej~s'"""
NASALS = """
idę ide, idą idow~, ząb zomp, kąt kont, pięć pjen't^s', wziął vz'ow, wzięli vz'eli, węch vew~x,
koński koj~ski, bank baNk, panienka pan'enka"""
VOICING = """
trzy tSy, czy t^Sy, kwiat kfjat, krwi krfi, prośba proz'ba, babka bapka, także tagZe, wódz vut^s,
drzwi dZvi, w f"""
BOUNDARIES = """
marznąć marznon't^s', zmarzł zmarzw, zamarza zamarza, marzy maZy, zamierza zamjeZa,
podżegać podZegat^s', odzyskać odzyskat^s', odzież od^z'eS, podziemny podz'emny, nadzór nadzur,
podzielić pod^z'elit^s', nadzieja nad^z'eja, nauka nauka, nauczył naut^Syw, auto awto,
astronauci astronawt^s'i, zaufać zaufat^s', zautomatyzuj zawtomatyzuj, muzeum muzeum,
zignoruj zignoruj, zima z'ima"""
SIMPLIFIED = """
sześćset Ses'set, pięćset pjej~set, pięćdziesiąt pjen'd^z'es'ont, piętnaście pjetnas't^s'e,
piętno pjentno, jabłko japko, jabłek jabwek, miękki mjeNki"""
LOANS = """
sinus sinus, silny s'ilny, maksimum maksimum, indeksie indeks'e, linia lin'ja, dynia dyn'a,
uchronię uxron'e,
historii xistorji, weekendzie wikend^z'e, pizzę pit^st^se, chopina Sopena, iphone'a ajfona,
iphonie ajfon'e, harry'ego xarjego, müller miller, dvořák dvoZak"""
NATIVE_LOOKALIKES = "chata xata, chacie xat^s'e, jacka jat^ska, płock pwot^sk, ekshumuj eksxumuj"
EXAMPLES = (SAMPA_TABLE, NASALS, VOICING, BOUNDARIES, SIMPLIFIED, LOANS, NATIVE_LOOKALIKES)


def phones(word):
    return [phone for syllable in PRONOUNCER.pronounce(word) for phone in syllable.phones]


@pytest.mark.parametrize(("word", "said"), [pair.split() for pair in ",".join(EXAMPLES).split(",")])
def test_phones(word, said):
    assert "".join(phones(word)) == said


@pytest.mark.parametrize("word", ["", "'", "привет", "漢字"])
def test_a_word_that_cannot_be_said_is_empty(word):
    assert PRONOUNCER.pronounce(word) == ()


def test_the_trace_names_the_row_that_fired():
    step = PRONOUNCER.trace("trzy")[1]
    name, line = step.source.split(":")
    row = (DATA / "pronunciation" / name).read_text(encoding="utf-8").splitlines()[int(line) - 1]
    assert (step.letters, step.phones) == ("rz", ("S",))
    assert row.split() == ["<voiceless>", "rz", "-", "S"]


def test_every_pattern_in_the_rule_files_is_valid():
    for source, (before, _, after, *said) in rows("letters.txt"):
        compiled(before), compiled(after)
        said = said[:-1] if said[-1] == "(loan)" else said
        assert said == ["-"] or all(phone in phone_set() for phone in said), source
    for source, (before, _, *after) in rows("boundaries.txt"):
        assert len(after) <= 1, source
        compiled(before.rpartition("+")[0]), compiled("".join(after))
    for _, (_, before, *_) in rows("stress.txt"):
        compiled(before)


def random_words():
    generator = random.Random(0)
    pieces = [
        *"aąbcćdeęfghijklłmnńoóprsśtuwyzźżqvxéüñěß'я",
        *["rz", "sz", "dz", "ch", "au", "ie", "nie", "pod", "roz"],
    ]
    words = ["".join(generator.choices(pieces, k=generator.randint(1, 9))) for _ in range(3000)]
    return words + [row[0].replace("(e)", "e") for _, row in rows("loanwords.txt")]


def test_any_word_is_spelt_out_by_well_formed_syllables():
    for word in random_words():
        syllables = PRONOUNCER.pronounce(word)
        assert [phone for step in PRONOUNCER.trace(word) for phone in step.phones] == phones(word)
        if not syllables:
            continue
        assert "".join(syllable.letters for syllable in syllables) == word
        assert all(syllable.letters for syllable in syllables), word
        nuclei = [sum(phone_set()[phone].is_vowel for phone in each.phones) for each in syllables]
        assert nuclei == [0] or set(nuclei) == {1}, word
        assert sum(each.stress == Stress.PRIMARY for each in syllables) == nuclei[0], word


def test_threads_may_share_a_pronouncer():
    words = random_words()[:500]
    with ThreadPoolExecutor(4) as pool:
        said = list(pool.map(Pronouncer().pronounce, words))
    assert said == [PRONOUNCER.pronounce(word) for word in words]
