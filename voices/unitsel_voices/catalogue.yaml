# The corpora of `unitsel voice install`. The size comes from the server.
# The Polish ones have no published checksums; the English ones' are those that torchaudio lists.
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
  slt:
    language: en
    about: The speaker slt of CMU ARCTIC, an American woman, about an hour
    credit: Carnegie Mellon University
    licence: CMU ARCTIC's permissive one
    url: http://festvox.org/cmu_arctic/packed/cmu_us_slt_arctic.tar.bz2
    sha256: 7c173297916acf3cc7fcab2713be4c60b27312316765a90934651d367226b4ea
  bdl:
    language: en
    about: The speaker bdl of CMU ARCTIC, an American man, about an hour
    credit: Carnegie Mellon University
    licence: CMU ARCTIC's permissive one
    url: http://festvox.org/cmu_arctic/packed/cmu_us_bdl_arctic.tar.bz2
    sha256: 26b91aaf48b2799b2956792b4632c2f926cd0542f402b5452d5adecb60942904
