import json

import numpy as np
import pytest
import soundfile

from support import run_unitsel
from unitsel.voice.store import StoredVoice

ROWS = "a1|Kot śpi, a pies nie.\nb2|Mam 3 lata.\nżuk|Żuk idzie.\n"


def batch(tmp_path, rows, *options, encoding="utf-8", folder="out"):
    (tmp_path / "table.csv").write_text(rows, encoding)
    jobs = () if {"--jobs", "--dask"} & set(options) else ("--jobs", 1)
    return run_unitsel(
        "batch", tmp_path / "table.csv", "-o", tmp_path / folder, "-q", *jobs, *options
    )


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.glob("*.wav")}


def test_each_row_becomes_a_file(tmp_path, voice):
    assert "3 spoken" in batch(tmp_path, ROWS, "--marks", "json", "--rate", "0.8").out
    samples, _ = soundfile.read(tmp_path / "out" / "b2.wav", dtype="float32")
    assert np.allclose(samples, voice.synthesize("Mam 3 lata.", rate=0.8).samples, atol=1e-4)
    assert (
        json.loads((tmp_path / "out" / "żuk.json").read_text("utf-8"))["words"][0]["text"] == "Żuk"
    )


def test_a_spreadsheet_export_gives_the_same_files(tmp_path):
    batch(tmp_path, ROWS)
    swapped = "".join(";".join(row.split("|")[::-1]) + "\r\n" for row in ROWS.splitlines())
    batch(tmp_path, "Tekst;ID\r\n" + swapped, encoding="cp1250", folder="again")
    assert contents(tmp_path / "again") == contents(tmp_path / "out")


def test_only_missing_or_changed_rows_are_spoken_again(tmp_path):
    batch(tmp_path, ROWS)
    assert "0 spoken, 3 already" in batch(tmp_path, ROWS).out
    (tmp_path / "out" / "a1.wav").unlink()
    assert "2 spoken, 1 already" in batch(tmp_path, ROWS.replace("3", "4")).out
    assert "3 spoken" in batch(tmp_path, ROWS, "--pitch", "1.1").out


@pytest.mark.parametrize(
    ("row", "message"),
    [("../x|Kot.", ":4: the id '../x'"), ("A1|Kot.", ":4: the id 'A1' is used twice")],
)
def test_bad_ids_stop_the_batch_before_it_writes(tmp_path, row, message):
    batch(tmp_path, ROWS + row).assert_one_line(message)
    assert not (tmp_path / "out").exists()


def test_a_row_with_nothing_to_say_does_not_stop_the_rest(tmp_path):
    batch(tmp_path, "x|...\n" + ROWS).assert_one_line("table.csv:1: the text has nothing to say")
    assert len(contents(tmp_path / "out")) == 3


def test_processes_give_the_same_files(tmp_path):
    batch(tmp_path, ROWS)
    assert batch(tmp_path, ROWS, "--jobs", 2, folder="again").status == 0
    assert contents(tmp_path / "again") == contents(tmp_path / "out")


def test_a_dask_cluster_gives_the_same_files_and_voice(tmp_path, corpus, built):
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None, protocol="tcp"
    ) as cluster:
        option = ("--dask", cluster.scheduler_address)
        assert batch(tmp_path, ROWS, *option, folder="again").status == 0
        assert (
            run_unitsel("voice", "build", corpus, "-o", tmp_path / "voice", "-q", *option).status
            == 0
        )
        with distributed.Client(cluster) as client:
            assert (
                sum(client.run(lambda dask_worker: dask_worker.state.executed_count).values()) > 5
            )
    batch(tmp_path, ROWS)
    assert contents(tmp_path / "again") == contents(tmp_path / "out")
    local, remote = StoredVoice.open(built), StoredVoice.open(tmp_path / "voice")
    assert remote.manifest.checksums == local.manifest.checksums
    assert np.array_equal(remote.audio, local.audio)
