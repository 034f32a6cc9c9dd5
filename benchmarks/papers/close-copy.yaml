# Close copies of alto's speech, in the voice of starter. Both voices are synthetic.
title: Close copy
test: mos
seed: 1
setup:
  made/graded.tsv: [unitsel, listen, materials, graded, -o, "{output}"]
  made/alto: [unitsel, batch, made/graded.tsv, --voice, alto, -o, "{output}"]
  made/copy: [unitsel, copy, made/alto, --transfer, ratio, -o, "{output}"]
  made/copy-2: [unitsel, copy, made/alto, --transfer, ratio, --points, 2, -o, "{output}"]
  made/copy-1: [unitsel, copy, made/alto, --transfer, ratio, --points, 1, -o, "{output}"]
items: made/graded.tsv
systems:
  original: {folder: made/alto}
  whole melody: {folder: made/copy}
  two points: {folder: made/copy-2}
  one point: {folder: made/copy-1}
