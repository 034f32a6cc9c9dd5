"""Writes the samples that the docs link to. Run it after any change to a bundled voice."""

from pathlib import Path

import soundfile

import unitsel

FOLDER = Path(__file__).parents[2] / "docs" / "samples"
SAMPLES = {
    "story": ("Babcia Zosi mieszka w lesie. Czy sześć szarych myszek zmieści się w jej koszu?", {}),
    "numbers": ("Pociąg z 2 wagonami odjedzie 15 września o 14:05, a bilet kosztuje 4,50 zł.", {}),
    "syllables": ("Kasia czesze siostrę.", {"mode": "syllables"}),
    "letters": ("Gęś i wąż.", {"mode": "letters"}),
    "alto": ("Jaki piękny dzień! Czy pójdziemy dziś nad rzekę? Sama nie wiem…", {"voice": "alto"}),
    "dialogue": (
        "Zosia stanęła w progu.\n\n— Babciu — szepnęła — czy kot już śpi?\n\nByło cicho.",
        {"dialogue_voice": "alto"},
    ),
    "lesson-sound": ("M", {"voice": "alto", "mode": "sounds"}),
    "lesson-syllables": ("MA ME MO MU", {"voice": "alto", "mode": "words"}),
    "lesson-word": ("mama", {"voice": "alto", "mode": "blend"}),
    "lesson-sentence": ("Mama ma maliny.", {"voice": "alto", "rate": 0.8}),
}


def main() -> None:
    FOLDER.mkdir(exist_ok=True)
    for name, (text, options) in SAMPLES.items():
        speech = unitsel.Voice.load(options.pop("voice", None)).synthesize(text, **options)
        soundfile.write(FOLDER / f"{name}.mp3", speech.samples, speech.sample_rate)


if __name__ == "__main__":
    main()
