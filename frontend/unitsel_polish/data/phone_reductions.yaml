# Coarser phone sets, by their size. A key is one of the 40 phones or two in a row, and two win
# over one. A phone that is not listed keeps its symbol.

# Standard Polish SAMPA, as in the MBROLA voice pl1
37:
  "e w~": "e~"
  "o w~": "o~"
  "w~": "w"
  "j~": "n'"
  "y": "I"
  "@": "e"
  "c": "k"
  "J": "g"
  "t^s": "ts"
  "d^z": "dz"
  "t^S": "tS"
  "d^Z": "dZ"
  "t^s'": "ts'"
  "d^z'": "dz'"
