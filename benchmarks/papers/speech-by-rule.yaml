# Monosyllabic nouns by formant synthesis, beside unit selection. Listeners type what they hear.
title: Intelligibility of speech by rule
test: intelligibility
seed: 1
items: {material: monosyllables}
systems:
  formant: {voice: formant}
  units: {voice: starter}
