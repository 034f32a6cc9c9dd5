# The corpora of `unitsel voice install`. We have no checksums of them; the size comes from the server.
format: 1
corpora:
  mc:
    language: pl
    about: The MC Speech corpus, one speaker, 22 hours in 24,018 recordings
    credit: Mateusz Czyżnikiewicz
    licence: CC0
    url: https://www.openslr.org/resources/142/mcspeech.tar.gz
  gosia:
    language: pl
    about: The speaker Gosia of Nabu Casa's voice datasets
    credit: Nabu Casa
    licence: CC0
    url: https://github.com/NabuCasa/voice-datasets/releases/download/v1.0.0/pl_PL-gosia.zip
    has_webm: true
  darkman:
    language: pl
    about: The speaker Darkman of Nabu Casa's voice datasets
    credit: Nabu Casa
    licence: CC0
    url: https://github.com/NabuCasa/voice-datasets/releases/download/v1.0.0/pl_PL-darkman.zip
    has_webm: true
