"""The public corpora that `voice install` knows."""

from dataclasses import dataclass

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

    def description(self, source: str) -> str:
        return f"{self.about}. Licence: {self.licence}, {self.credit}. Source: {source}"


def read_catalogue() -> dict[str, Listing]:
    corpora = read_mapping(bundled_folder() / "catalogue.yaml")["corpora"]
    return {name: Listing(name, **fields) for name, fields in corpora.items()}


def find_listing(name: str) -> Listing:
    catalogue = read_catalogue()
    if name not in catalogue:
        raise VoiceError(f"there is no corpus {name!r} to install: choose {', '.join(catalogue)}")
    return catalogue[name]
