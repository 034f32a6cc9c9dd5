# The four strategies on 25 sentences in five reading levels, scored in tenths.
title: Four unit-selection strategies
test: mos
scale: tenths
design: full  # every listener hears all 100 stimuli; `latin` gives each 25
seed: 1
items: {material: graded}
practice:
  - Dzisiaj od rana świeci słońce.
  - Listonosz przyniósł paczkę, na którą wszyscy czekali.
  - Wieczorem przeczytamy następny rozdział.
  - Uczestnicy wycieczki zwiedzili średniowieczny zamek.
checks: 3
systems:
  nonuniform: {voice: starter, strategy: nonuniform}
  diphone: {voice: starter, strategy: diphone}
  word: {voice: starter, strategy: word}
  multilevel: {voice: starter, strategy: multilevel}
