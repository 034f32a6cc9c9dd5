format: 1
name: formant
synthesizer: formant
language: pl
sample_rate: 16000
description: A male voice made by rule, with no recordings.
