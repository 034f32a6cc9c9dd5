# Sentences that an inventory has not seen, rebuilt from its 200 elements.
title: An acoustic inventory
test: dmos
seed: 1
setup:
  made/graded.tsv: [unitsel, listen, materials, graded, -o, "{output}"]
  made/starter: [unitsel, batch, made/graded.tsv, -o, "{output}"]
  made/inventory: [unitsel, inventory, starter, --plot, -o, "{output}"]
  made/rebuilt: [unitsel, inventory, made/starter, --using, made/inventory, -o, "{output}"]
items: made/graded.tsv
reference: original
systems:
  original: {folder: made/rebuilt/original}
  reduced: {folder: made/rebuilt/reduced}
  classified: {folder: made/rebuilt/classified}
