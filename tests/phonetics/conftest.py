import pytest
import soundfile

from support import samples_of, starter
from unitsel.formats.labels.blf import format_blf
from unitsel.language import load_front_end
from unitsel.voice.alignments import segments_of


@pytest.fixture(scope="session")
def take(tmp_path_factory):
    """One of the bundled voice's recordings, with BLF beside it; its text; its segments."""
    stored, recordings = starter()
    recording = next(r for r in recordings if len(r.text) < 50 and len(r.text.split()) > 4)
    rate, path = stored.manifest.sample_rate, tmp_path_factory.mktemp("take") / "take.wav"
    soundfile.write(path, samples_of(stored, recording), rate)
    segments = segments_of(recording, load_front_end().phone_set, rate, ())
    path.with_suffix(".blf").write_text(format_blf(segments, rate))
    return path, recording.text, segments
