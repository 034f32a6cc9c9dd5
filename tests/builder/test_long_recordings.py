import numpy as np
import pytest
import soundfile

from support import run_unitsel, samples_of, starter
from unitsel.builder.corpus import read_corpus
from unitsel.tables.cells import read_table


def write_chapter(folder, count, retake=None, skip=None):
    """Returns the start, the end and the text of each sentence that is read, and all the texts."""
    stored, recordings = starter()
    chosen = [r for r in recordings if len(r.utterances) == 1][:: 600 // count][:count]
    rate, parts, cues = stored.manifest.sample_rate, [], []
    for number, recording in enumerate(chosen):
        samples = samples_of(stored, recording)
        if number == retake:
            parts += [samples[: len(samples) // 2], np.zeros(rate, np.int16)]
        if number != skip:
            start = sum(map(len, parts)) / rate
            cues.append((start, start + len(samples) / rate, recording.text))
            parts += [samples, np.zeros(rate // 2, np.int16)]
    folder.mkdir()
    soundfile.write(folder / "chapter.wav", np.concatenate(parts), rate)
    return cues, [recording.text for recording in chosen]


def split(corpus, output):
    result = run_unitsel("voice", "split", corpus, "-o", output)
    assert result.status == 0, result.err
    rows = read_table(output / "metadata.csv", {"id": (), "text": ()}).rows
    lengths = [soundfile.info(output / "wavs" / f"{row.cell(0)}.wav").duration for row in rows]
    return {
        row.cell(1): (float(row.cell(3)), float(row.cell(3)) + length)
        for row, length in zip(rows, lengths, strict=True)
    }


def test_a_chapter_is_cut_past_unread_text_and_a_retake(tmp_path):
    cues, texts = write_chapter(corpus := tmp_path / "book", 90, retake=20, skip=50)
    unread = ["Tom pierwszy", "Tekst udostępniono bezpłatnie dzięki wsparciu czytelników."]
    (corpus / "chapter.txt").write_text("\n\n".join(unread + texts), "utf-8")
    found = split(corpus, tmp_path / "cut")
    assert found.keys() <= {text for *_, text in cues} and len(found) >= len(cues) - 1
    for start, end, text in cues:
        assert found.get(text, (start, end)) == pytest.approx((start, end), abs=0.4)
    passed = (tmp_path / "cut" / "passed-over.log").read_text("utf-8")
    assert texts[50] in passed and unread[0] in passed and "retake" in passed
    assert len(read_corpus(tmp_path / "cut", tmp_path).takes) == len(found)


@pytest.mark.parametrize(
    ("name", "line"),
    [
        ("chapter.srt", "1\n00:00:{:06.3f} --> 00:00:{:06.3f}\n<i>{}</i>\n\n"),
        ("chapter.txt", "{}\t{}\t{}\n"),
    ],
)
def test_times_that_come_with_the_text_are_used(name, line, tmp_path):
    cues, _ = write_chapter(corpus := tmp_path / "book", 5)
    (corpus / name).write_text("".join(line.format(*cue) for cue in cues), "utf-8")
    found = split(corpus, tmp_path / "cut")
    assert found == {text: pytest.approx((start, end), abs=0.4) for start, end, text in cues}
