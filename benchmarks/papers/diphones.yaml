# A diphone database that is cut from starter, judged by close copy and with prosody by rule.
title: A diphone database
test: mos
seed: 1
setup:
  made/graded.tsv: [unitsel, listen, materials, graded, -o, "{output}"]
  made/starter: [unitsel, batch, made/graded.tsv, -o, "{output}"]
  made/diphones: [unitsel, diphones, starter, --equalise, -o, "{output}"]
  made/diphone-copy: [unitsel, copy, made/starter, --voice, made/diphones, -o, "{output}"]
items: made/graded.tsv
systems:
  original: {folder: made/starter}
  close copy: {folder: made/diphone-copy}
  by rule: {voice: made/diphones}
