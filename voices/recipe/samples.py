"""Writes the samples that the README links to. Run it after any change to the starter voice."""

from pathlib import Path

import soundfile

import unitsel

FOLDER = Path(__file__).parents[2] / "docs" / "samples"
SAMPLES = {
    "story": ("Babcia Zosi mieszka w lesie. Czy sześć szarych myszek zmieści się w jej koszu?", {}),
    "numbers": ("Pociąg z 2 wagonami odjedzie 15 września o 14:05, a bilet kosztuje 4,50 zł.", {}),
    "syllables": ("Kasia czesze siostrę.", {"mode": "syllables"}),
    "letters": ("Gęś i wąż.", {"mode": "letters"}),
}


def main() -> None:
    voice = unitsel.Voice.load()
    FOLDER.mkdir(exist_ok=True)
    for name, (text, options) in SAMPLES.items():
        speech = voice.synthesize(text, **options)
        soundfile.write(FOLDER / f"{name}.mp3", speech.samples, speech.sample_rate)


if __name__ == "__main__":
    main()
