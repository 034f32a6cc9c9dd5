"""What `voice info` says about a voice."""

from contextlib import suppress
from pathlib import Path

import numpy as np

from unitsel.errors import UnitselError
from unitsel.language import load_front_end
from unitsel.voice.manifest import FORMAT_VERSION, Manifest, own_lexicon
from unitsel.voice.messages import read_messages
from unitsel.voice.recordings import own_minutes, read_recordings
from unitsel.voice.store import StoredVoice


def diphone_counts(voice: StoredVoice) -> np.ndarray:
    """How many usable units each (left, right) pair of phones has."""
    phones, usable, size = (
        voice.index.phones.astype(int),
        voice.index.usable,
        len(voice.manifest.phones),
    )
    pairs = (phones[:-1] * size + phones[1:])[usable[:-1] & usable[1:]]
    counts = np.bincount(pairs, minlength=size * size).reshape(size, size)
    counts[0, 0] = 0
    return counts


def missing_phones(voice: StoredVoice) -> list[str]:
    """The phones of ordinary text that no usable unit has."""
    known = {
        voice.manifest.phones[phone] for phone in np.unique(voice.index.phones[voice.index.usable])
    }
    with suppress(UnitselError):  # its language may not be installed
        phones = load_front_end(voice.manifest.language).phone_set.phones
        known |= {phone.symbol for phone in phones if phone.is_marginal}
    return [symbol for symbol in voice.manifest.phones if symbol not in known]


def describe_borrowing(voice: StoredVoice) -> dict[str, str]:
    """Titles and facts of the donor; none for a voice that is all its speaker's."""
    if not (donor := voice.manifest.donor):
        return {}
    share = voice.is_borrowed[voice.index.usable & (voice.index.phones > 0)].mean()
    return {
        "Borrowed": f"{min(share, 0.99):.0%} of the units are not the speaker's: they are those of"
        f" the voice {donor.name}, converted",
        "Donor's licence": " ".join(donor.licence.split()),
    }


def summarise_formant(folder: Path, manifest: Manifest) -> dict[str, str]:
    """Titles and facts of a voice that has no recordings."""
    return {
        "Name": manifest.name,
        "Description": manifest.description,
        "Folder": str(folder),
        "Format": str(FORMAT_VERSION),
        "Language": manifest.language,
        "Audio": f"formant synthesis at {manifest.sample_rate} Hz",
    }


def summarise(voice: StoredVoice) -> dict[str, str]:
    """Titles and facts of a recorded voice."""
    manifest, index = voice.manifest, voice.index
    is_speech = index.phones > 0
    minutes = manifest.sample_count / manifest.sample_rate / 60
    own = own_minutes(read_recordings(voice), manifest.sample_rate)
    facts = {
        "Name": manifest.name,
        "Description": manifest.description,
        "Folder": str(voice.folder),
        "Format": str(FORMAT_VERSION),
        "Language": manifest.language,
        "Audio": f"{minutes:.1f} min at {manifest.sample_rate} Hz",
        "Recordings": str(len(index.recording_starts)),
        "Own speech": f"{own:.1f} min, without pauses",
        **describe_borrowing(voice),
        "Phones": f"{is_speech.sum()}, of which {(is_speech & ~index.usable).sum()} are ruled out",
        "Diphone types": str(np.count_nonzero(diphone_counts(voice))),
        "Missing phones": " ".join(missing_phones(voice)),
        "Messages": str(len(read_messages(voice.folder)) or ""),
        "Lexicon": str(own_lexicon(voice.folder) or ""),
        "Pauses": "learnt from the corpus"
        if voice.has_array("phrasing_weights")
        else "at punctuation",
    }
    if voice.has_array("phrasing_scores"):
        titles = ("  learnt, 10-fold", "  punctuation only")
        for title, row in zip(titles, 100 * voice.array("phrasing_scores"), strict=True):
            facts[title] = "precision {:.1f}, recall {:.1f}, F {:.1f}, accuracy {:.1f}".format(*row)
    else:
        facts["Pauses"] += " (too few inside sentences to learn from)"
    return {title: fact for title, fact in facts.items() if fact}
