import random
import shutil
from pathlib import Path

import pytest

import unitsel
from support import run_unitsel


@pytest.fixture(scope="module")
def toy(tmp_path_factory):
    """Installs the toy language as pip would, and gives its code."""
    site = tmp_path_factory.mktemp("site")
    shutil.copy(Path(__file__).with_name("toy_language.py"), site)
    (about := site / "toy_language-1.0.dist-info").mkdir()
    (about / "METADATA").write_text("Name: toy-language\nVersion: 1.0\n")
    (about / "entry_points.txt").write_text("[unitsel.frontends]\ntoy = toy_language:ToyFrontEnd\n")
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(site)
        yield "toy"


@pytest.fixture(scope="module")
def toy_voice(toy, tmp_path_factory):
    """Built from toy words, which the formant voice says letter by letter."""
    corpus, formant = tmp_path_factory.mktemp("toy corpus"), unitsel.Voice.load("formant")
    pick = random.Random(0).choice
    for number in range(30):
        words = ["".join(pick("mnlrfsptk") + pick("aeiou") for _ in "12") for _ in range(5)]
        phones = "".join(f"{letter} 100 50 120\n" for letter in "".join(words))
        formant.synthesize_pho(f"_ 200\n{phones}_ 200\n").save(corpus / f"{number}.wav")
        (corpus / f"{number}.txt").write_text(" ".join(words) + ".")
    folder = tmp_path_factory.mktemp("toy") / "voice"
    result = run_unitsel("voice", "build", corpus, "-o", folder, "--language", toy)
    assert result.status == 0, result.err
    return folder
