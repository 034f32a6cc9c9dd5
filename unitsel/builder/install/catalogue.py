"""The public corpora that `voice install` knows."""

import hashlib
from dataclasses import dataclass
from pathlib import Path

from unitsel.errors import VoiceError
from unitsel.formats.yamlfile import read_mapping
from unitsel.voice.locate import bundled_folder


@dataclass(frozen=True)
class Listing:
    name: str
    language: str
    about: str
    credit: str
    licence: str
    url: str
    has_webm: bool = False
    sha256: str = ""  # of the archive, where one is published

    def description(self, source: str) -> str:
        return f"{self.about}. Licence: {self.licence}, {self.credit}. Source: {source}"

    def fits(self, archive: Path) -> bool:
        """Whether a file has the published checksum, if there is one."""
        if not self.sha256:
            return True
        digest = hashlib.sha256()
        with archive.open("rb") as file:
            while block := file.read(1 << 20):
                digest.update(block)
        return digest.hexdigest() == self.sha256


def read_catalogue() -> dict[str, Listing]:
    corpora = read_mapping(bundled_folder() / "catalogue.yaml")["corpora"]
    return {name: Listing(name, **fields) for name, fields in corpora.items()}


def find_listing(name: str) -> Listing:
    catalogue = read_catalogue()
    if name not in catalogue:
        raise VoiceError(f"there is no corpus {name!r} to install: choose {', '.join(catalogue)}")
    return catalogue[name]
