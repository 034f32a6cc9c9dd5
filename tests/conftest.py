import os
import shutil

import pytest
from hypothesis import HealthCheck, settings

import unitsel
from support import copy_recordings, run_unitsel

settings.register_profile(
    "quick",
    derandomize=True,
    deadline=None,
    max_examples=60,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("quick")


@pytest.fixture(scope="session", autouse=True)
def private_voices(tmp_path_factory):
    """Keeps the tests away from the user's own voices."""
    os.environ["UNITSEL_VOICES"] = str(tmp_path_factory.mktemp("data") / "voices")
    os.environ["UNITSEL_WHISPER"] = "openai/whisper-base"  # a third of the default's size


@pytest.fixture(scope="session", autouse=True)
def the_same_transcripts_on_every_processor():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("unitsel.hearing.recogniser._ARITHMETIC", "float32")
        yield


@pytest.fixture(scope="session")
def recogniser():
    from unitsel.hearing.models import FetchError
    from unitsel.hearing.recogniser import load_recogniser

    pytest.importorskip("ctranslate2")
    try:
        return load_recogniser()
    except FetchError as error:
        pytest.skip(str(error))


@pytest.fixture(scope="session")
def voice():
    return unitsel.Voice.load()


@pytest.fixture(scope="session")
def corpus(tmp_path_factory):
    """Sixty of the bundled voice's recordings, as a user's corpus."""
    return copy_recordings(tmp_path_factory.mktemp("corpus"), slice(0, 60))


@pytest.fixture(scope="session")
def built(corpus, tmp_path_factory):
    folder = tmp_path_factory.mktemp("built") / "small"
    result = run_unitsel("voice", "build", corpus, "-o", folder)
    assert result.status == 0, result.err
    return folder


@pytest.fixture
def scratch_voice(built, tmp_path):
    """A copy of the built voice that a test may change."""
    return shutil.copytree(built, tmp_path / "voice")
