"""The examples of docs/extending.md, each applied to one file of a copy of the package."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np

import unitsel
import unitsel_polish
from support import run_unitsel
from unitsel.voice.store import StoredVoice

PAGE = (Path(__file__).parents[1] / "docs" / "extending.md").read_text("utf-8")


def blocks(heading):
    section = PAGE.split(f"\n## {heading}\n")[1].split("\n## ")[0]
    return re.findall(r"```python\n(.*?)```", section, re.DOTALL)


def run_with_entry(heading, file, table, voice, folder):
    """Put the section's first block at the top of a table, which would shift any other entry."""
    entry, program = blocks(heading)
    package = shutil.copytree(Path(unitsel.__file__).parent, folder / "unitsel")
    source = (package / file).read_text("utf-8")
    changed = source.replace(f"\n{table} = (\n", f"\n{table} = (\n{entry},")
    (package / file).write_text(changed, "utf-8")
    shutil.copytree(voice, folder / "my-voice")
    return lambda *command: subprocess.run(
        [sys.executable, *(command or ("-c", program))],
        cwd=folder,
        env=os.environ | {"PYTHONPATH": str(folder)},
        capture_output=True,
        text=True,
        check=True,
    )


def test_a_target_feature(built, tmp_path):
    run = run_with_entry(
        "A target feature", "selection/targets/features.py", "FEATURES", built, tmp_path
    )
    before = run()
    assert "without word_length" in before.stderr and "reindex" in before.stderr
    unweighted, weighted = before.stdout.split()
    units = unitsel.Voice.load(built).synthesize("Niedźwiedź śpi.", explain=True).units
    assert unweighted == weighted == f"{sum(unit.target_cost for unit in units):.1f}"

    run("-c", "from unitsel.cli.main import main; main()", "voice", "reindex", "my-voice")
    after = run()
    unweighted, weighted = map(float, after.stdout.split())
    assert weighted > unweighted and "reindex" not in after.stderr

    plain = shutil.copytree(built, tmp_path / "plain")
    assert run_unitsel("voice", "reindex", plain, "-q").status == 0
    with_feature, without = (StoredVoice.open(each) for each in (tmp_path / "my-voice", plain))
    assert np.array_equal(with_feature.array("acoustic_first"), without.array("acoustic_first"))
    units = unitsel.Voice.load(plain).synthesize("Niedźwiedź śpi.", explain=True).units
    assert f"{unweighted:.1f}" == f"{sum(unit.target_cost for unit in units):.1f}"


def test_a_join_cost(built, tmp_path):
    run = run_with_entry(
        "A join cost", "selection/costs/join_costs.py", "JOIN_COSTS", built, tmp_path
    )
    unweighted, weighted = map(float, run().stdout.split())
    assert weighted > unweighted


def test_a_class_of_tokens(tmp_path):
    module, row = blocks("A class of Polish tokens")
    package = shutil.copytree(Path(unitsel_polish.__file__).parent, tmp_path / "unitsel_polish")
    (package / "normalisation" / "tyres.py").write_text(module, "utf-8")
    table = package / "normalisation" / "classes.py"
    added = f"\nfrom unitsel_polish.normalisation import tyres\nCLASSES = (\n{row},"
    table.write_text(table.read_text("utf-8").replace("\nCLASSES = (\n", added), "utf-8")
    program = "from unitsel.cli.main import main; main()"
    said = subprocess.check_output(
        [sys.executable, "-c", program, "normalize", "Opony 205/55R16"],
        env=os.environ | {"PYTHONPATH": str(tmp_path)},
        cwd=tmp_path,
    )
    assert said.decode().strip() == "opony dwieście pięć na pięćdziesiąt pięć er szesnaście"


def test_a_language():
    """tests/languages builds and speaks with this very file."""
    [module] = blocks("A language")
    assert module == (Path(__file__).parent / "languages" / "toy_language.py").read_text("utf-8")
