import re
from pathlib import Path

import soundfile

PAGE = Path(__file__).parents[1] / "docs" / "api.md"


def test_the_example_runs(tmp_path, monkeypatch, capsys):
    example = re.search(r"```python\n(.*?)```", PAGE.read_text("utf-8"), re.DOTALL)[1]
    assert len(example.splitlines()) <= 20
    monkeypatch.chdir(tmp_path)
    exec(example, {})
    printed = capsys.readouterr().out
    assert "3: trze-ma\n" in printed
    assert "ciasto: cia-sto\n" in printed
    assert printed.count("samples at") >= 2
    for name in ("story", "syllables", "sounds", "letters"):
        assert soundfile.info(f"{name}.wav").duration > 0.5
