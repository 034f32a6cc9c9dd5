"""Makes the benchmarks' --data folder from public sources, and says what it cannot get.

A part that is there already is left alone. data_choices.yaml says which rows were measured.
"""

import json
import random
import re
import shutil
import tempfile
import zlib
from collections.abc import Callable
from pathlib import Path
from xml.etree import ElementTree

import click
import numpy as np
import soundfile
import yaml

from benchmarks.material import FOLDER
from unitsel.builder.corpus.archive import unpack
from unitsel.builder.install.download import Download
from unitsel.errors import UnitselError
from unitsel.runtime.textfile import read_text

CHOICES = yaml.safe_load(Path(__file__).with_name("data_choices.yaml").read_text())
RAW = "https://raw.githubusercontent.com"
ARCTIC = "http://festvox.org/cmu_arctic/packed/cmu_us_slt_arctic.tar.bz2"
BY_HAND = {
    "natan": "have RHVoice's Natan read 1,000 lines of text/common-voice.txt into audio/ID.flac, "
    "and list them as id|text in metadata.csv",
    "normalization/nemo.tsv": "class, written and spoken, from the Polish test cases of "
    "NVIDIA/NeMo-text-processing",
    "normalization/audiobooks.tsv": "written and spoken, from jimregan/wolnelektury-speech-corpus",
    "lexicon/marytts-syllables.txt": "words and their syllables, from marytts-lexicon-pl",
}


class Sources:
    """Files of the local copy if there is one, and else downloaded."""

    def __init__(self, copies: Path | None, work: Path) -> None:
        self.copies, self.work = copies, work

    def file(self, repository: str, path: str) -> Path:
        name = repository.split("/")[1]
        if self.copies:
            return self.copies / name / path
        commit = CHOICES["commits"].get(name, "HEAD")
        return Download(f"{RAW}/{repository}/{commit}/{path}", self.work).fetch()

    def arctic(self) -> Path:
        if self.copies:
            return self.copies / "cmu_us_slt_arctic"
        folder = unpack(Download(ARCTIC, self.work).fetch(True), self.work)[0]
        return next(folder.rglob("txt.done.data")).parents[1]


def write_lines(path: Path, lines: list[str]) -> None:
    path.write_text("".join(f"{line}\n" for line in lines), "utf-8")


def common_voice(sources: Sources) -> dict[str, str]:
    path = sources.file("common-voice/common-voice", "server/data/pl/sentence-collector.txt")
    return {f"{zlib.crc32(line.encode()):08x}": line for line in read_text(path).splitlines()}


def test_sentences(sources: Sources, path: Path) -> None:
    lines, wanted = common_voice(sources), CHOICES["test_sentences"].split()
    if missing := set(wanted) - set(lines):
        raise UnitselError(f"this version of Common Voice lacks {len(missing)} of them")
    write_lines(path, [lines[key] for key in wanted])


def other_sentences(sources: Sources, path: Path) -> None:
    tests = CHOICES["test_sentences"].split()
    lines = [line for key, line in common_voice(sources).items() if line and key not in tests]
    write_lines(path, sorted(random.Random(0).sample(lines, min(len(lines), 14_272))))


def artikulate(sources: Sources, folder: Path) -> None:
    def file(name: str) -> Path:
        return sources.file("KDE/artikulate-data", f"courses/basic/pl/{name}")

    phrases, rows = list(ElementTree.parse(file("pl.xml")).iter("phrase")), []
    (folder / "audio").mkdir(parents=True)
    for number, place in enumerate(map(int, CHOICES["artikulate"].split()), 1):
        name, phrase = f"f{number:04}", phrases[place]
        shutil.copy(file(phrase.findtext("soundFile", "")), folder / "audio" / f"{name}.ogg")
        rows.append(f"{name}|{' '.join(phrase.findtext('text', '').split())}")
    write_lines(folder / "metadata.csv", rows)


def arctic(sources: Sources, folder: Path) -> None:
    source, tests, rows = sources.arctic(), CHOICES["arctic_test"].split(), []
    prompts = re.findall(r'\( (\S+) "(.*)" \)', read_text(source / "etc" / "txt.done.data"))
    (folder / "audio").mkdir(parents=True)
    for name, text in prompts:
        if (name[-5:] in tests) == folder.name.endswith("test"):
            sound = soundfile.read(source / "wav" / f"{name}.wav", dtype="int16")
            soundfile.write(folder / "audio" / f"{name}.flac", *sound)
            rows.append(f"{name}|{text}")
    write_lines(folder / "metadata.csv", rows)


def nisqa(sources: Sources, folder: Path) -> None:
    import torch

    path = sources.file("gabrielmittag/NISQA", "weights/nisqa_tts.tar")
    model = torch.load(path, "cpu", weights_only=True)
    folder.mkdir()
    (folder / "settings.json").write_text(json.dumps(model["args"], default=str))
    np.savez(folder / "weights.npz", **{k: v.numpy() for k, v in model["model_state_dict"].items()})


def copied(repository: str, path: str) -> Callable[[Sources, Path], object]:
    return lambda sources, target: shutil.copy(sources.file(repository, path), target)


PARTS = {
    "text/test-sentences.txt": test_sentences,
    "text/common-voice.txt": other_sentences,
    "text/pud.conllu": copied("UniversalDependencies/UD_Polish-PUD", "pl_pud-ud-test.conllu"),
    "lexicon/wikipron.tsv": copied("CUNY-CL/wikipron", "data/scrape/tsv/pol_latn_broad.tsv"),
    "artikulate": artikulate,
    "arctic-slt": arctic,
    "arctic-slt-test": arctic,
    "nisqa-tts": nisqa,
}


@click.command(help=__doc__)
@click.argument("data", type=click.Path(file_okay=False, path_type=Path))
@click.option(
    "--copies",
    type=FOLDER,
    help="Download nothing: this holds clones under their own names, and cmu_us_slt_arctic.",
)
def main(data: Path, copies: Path | None) -> None:
    missing = {name: f"by hand: {how}" for name, how in BY_HAND.items()}
    data.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=data) as work:
        sources = Sources(copies, Path(work))
        for name in (name for name in PARTS if not (data / name).exists()):
            try:
                PARTS[name](sources, draft := Path(work, Path(name).name))
            except (UnitselError, OSError, ImportError) as error:
                missing[name] = str(error).partition("; fetch it")[0]
                continue
            (data / name).parent.mkdir(exist_ok=True)
            draft.rename(data / name)
            click.echo(f"Made {name}")
    for name, cause in missing.items():
        if not (data / name).exists():
            click.echo(f"Missing {name}: {cause}", err=True)
    raise SystemExit(any(not (data / name).exists() for name in PARTS))


if __name__ == "__main__":
    main()
