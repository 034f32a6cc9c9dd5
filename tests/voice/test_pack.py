import zipfile

import pytest

import unitsel
from support import run_synthesize, run_unitsel


@pytest.fixture(scope="module")
def pack(built, tmp_path_factory):
    path = tmp_path_factory.mktemp("pack") / "ala.voice"
    options = ["--licence", "CC0", "--description", "Ala", "--lossless"]
    assert run_unitsel("voice", "pack", built, "-o", path, *options).status == 0
    return path


def speech(voice):
    return unitsel.Voice.load(voice).synthesize("Kot śpi na płocie.").samples.tobytes()


def test_a_pack_speaks_and_installs(built, pack, tmp_path):
    assert "ala: Ala" in run_unitsel("voice", "install", pack, "-o", tmp_path / "v").out
    assert (tmp_path / "v" / "LICENCE.txt").read_text() == "CC0"
    assert speech(pack) == speech(tmp_path / "v") == speech(built)


def test_a_pack_needs_a_licence(built, tmp_path):
    run_unitsel("voice", "pack", built, "-o", tmp_path / "a.voice").assert_one_line("--licence")
    assert not any(tmp_path.iterdir())


def test_only_a_voices_files_are_unpacked(pack, tmp_path):
    (copy := tmp_path / "a.voice").write_bytes(pack.read_bytes())
    with zipfile.ZipFile(copy, "a") as archive:
        archive.writestr("../../../outside.txt", "x")
        archive.writestr("run.py", "x")
    assert run_unitsel("voice", "install", copy, "-o", tmp_path / "in" / "v").status == 0
    assert not [*tmp_path.rglob("outside.txt"), *tmp_path.rglob("run.py")]


@pytest.mark.parametrize("fault", ["cut", "bomb"])
def test_a_bad_pack_is_refused(fault, pack, tmp_path):
    (copy := tmp_path / "a.voice").write_bytes(pack.read_bytes()[:5000])
    if fault == "bomb":
        with zipfile.ZipFile(copy, "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr("voice.yaml", bytes(11 * 10**6))
    run_synthesize("Kot.", "--voice", copy, "-o", tmp_path / "a.wav").assert_one_line("a.voice")
    run_unitsel("voice", "install", copy, "-o", tmp_path / "v").assert_one_line("a.voice")
    assert list(tmp_path.iterdir()) == [copy]
