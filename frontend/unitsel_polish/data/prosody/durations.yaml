# Durations in ms at a moderate tempo. The factors I to VII are those of Imiołczyk, Nowak and
# Demenko, as are the values marked (paper). The others are this project's.

classes:
  vowel: i y e a o u @
  consonant: stop affricate fricative sonorant
  obstruent: stop affricate fricative
  sonorant: nasal l r j w j~ w~
  stop: p b t d k g c J
  affricate: t^s d^z t^S d^Z t^s' d^z'
  fricative: f v s z S Z s' z' x
  nasal: m n n' N
  voiceless: p t k c f s S s' x t^s t^S t^s'
  voiced_obstruent: b d g J v z Z z' d^z d^Z d^z'
  soft: s' z' t^s' d^z' c J n'
  labial: p b m f v
  pause: _

# I. The standard and the least duration of each phone.
phones:
  i: [64, 48]
  y: [64, 48]
  e: [70, 52]  # 70 (paper)
  a: [78, 58]
  o: [72, 54]
  u: [68, 50]
  "@": [55, 40]
  p: [92, 62]
  b: [74, 50]
  t: [86, 58]
  d: [68, 46]
  k: [96, 68]
  g: [74, 52]
  c: [102, 76]
  J: [80, 58]
  f: [90, 55]
  v: [64, 45]
  s: [112, 70]
  z: [88, 60]
  S: [110, 70]
  Z: [84, 58]
  s': [116, 74]
  z': [90, 62]
  x: [94, 62]
  t^s: [120, 88]
  d^z: [96, 72]
  t^S: [114, 84]
  d^Z: [94, 72]
  t^s': [120, 88]
  d^z': [98, 74]
  m: [76, 56]
  n: [66, 48]
  n': [80, 58]
  N: [70, 52]
  l: [62, 46]
  r: [54, 54]
  w: [68, 46]
  j: [58, 36]
  w~: [72, 52]
  j~: [66, 48]

# Every rule that fits applies, in order: it adds ms, or multiplies by `times`. Its conditions:
#   phone, before, after  phones or classes: this one, the one before it, the one after it
#   word_edge    a word begins with this phone
#   repeats      the phone before is the same
#   same_place   the phone before has the same place of articulation
#   cluster      consonants in this one's cluster, or after this vowel (4 stands for more too)
#   status       of the syllable: anacrusis, unstressed, stressed, accented or nuclear
#   is_last      the syllable ends a phrase or stands before a pause
#   foot         syllables from one stress up to the next (5 stands for more too)
rules:
  # II. Neighbours
  - {factor: II.a, phone: vowel, before: vowel, repeats: false, word_edge: false, add: 12}
  - {factor: II.a, phone: vowel, before: vowel, repeats: false, word_edge: true, add: 20}
  - {factor: II.a, phone: vowel, after: vowel, add: 8}
  - {factor: II.b, phone: vowel, repeats: true, word_edge: true, add: 24}
  - {factor: II.b, phone: vowel, repeats: true, word_edge: false, add: 10}
  - {factor: II.c, phone: e a o u, before: j, status: nuclear, add: 27}  # (paper)
  - {factor: II.c, phone: e a o u, before: j, status: anacrusis unstressed stressed accented, add: 14}
  - {factor: II.c, phone: e a o u, before: soft w, word_edge: false, add: 10}
  - {factor: II.c, phone: e a o u, before: soft w, word_edge: true, add: 14}
  - {factor: II.d, phone: vowel, after: w j n' N w~ j~, add: 5}
  - {factor: II.e, phone: vowel, before: b d g f s S x t^s t^S, add: 4}
  - {factor: II.f, phone: consonant, after: j, add: -6}
  - {factor: II.f, phone: j, before: labial, add: -8}
  - {factor: II.g, phone: w, before: consonant, add: -6}

  # V. Position and accent
  - {factor: V.1, phone: vowel, before: pause, add: 14}
  - {factor: V.1, phone: p t k c, before: pause, add: -25}  # the closure cannot be heard
  - {factor: V.2, phone: vowel, status: anacrusis, add: -6}
  - {factor: V.3, phone: vowel, status: stressed, add: 12}
  - {factor: V.3, phone: vowel, status: accented, add: 26}
  - {factor: V.3, phone: consonant, after: vowel, status: accented nuclear, add: 6}
  - {factor: V.4, phone: vowel, status: nuclear, add: 97}  # (paper)
  - {factor: V.5, phone: vowel, is_last: true, after: consonant, status: nuclear, add: -25}  # (paper)
  - {factor: V.5, phone: vowel, is_last: true, after: consonant, status: unstressed stressed, add: 28}
  - {factor: V.5, phone: consonant, after: pause, add: 32}
  - {factor: V.6, phone: vowel, after: pause, status: anacrusis unstressed stressed accented, add: 55}
  - {factor: V.7, phone: vowel, status: unstressed, is_last: false, add: -3}

  # III. The consonants after a vowel. They tell most under the nuclear accent.
  - {factor: III.1, phone: vowel, after: voiceless, status: nuclear, add: -18}  # (paper)
  - {factor: III.2, phone: vowel, after: fricative, status: nuclear, add: -18}  # (paper)
  - {factor: III.2, phone: vowel, after: stop affricate, status: nuclear, add: -24}
  - {factor: III.2, phone: vowel, after: nasal l w j w~ j~, status: nuclear, add: -20}
  - {factor: III.3, phone: vowel, cluster: 2 3 4, status: nuclear, add: -9}  # (paper)
  - {factor: III.1, phone: vowel, after: voiceless, status: anacrusis unstressed stressed accented, add: -5}
  - {factor: III.2, phone: vowel, after: stop affricate, status: anacrusis unstressed stressed accented, add: -3}
  - {factor: III.2, phone: vowel, after: r, add: 8}
  - {factor: III.3, phone: vowel, cluster: 2 3 4, status: anacrusis unstressed stressed accented, add: -3}

  # IV. Clusters. The longer the consonant and the cluster, the more is lost.
  - {factor: IV.1, phone: f s S s' x, cluster: 2 3 4, times: 0.82}
  - {factor: IV.1, phone: stop affricate v z Z z', cluster: 2 3 4, times: 0.88}
  - {factor: IV.1, phone: nasal l j w, cluster: 2 3 4, times: 0.92}
  - {factor: IV.1, phone: b d g, before: nasal, same_place: true, add: -18}
  - {factor: IV.1, phone: p t k, before: nasal, same_place: true, add: -8}
  - {factor: IV.2, phone: obstruent nasal l j w, cluster: 3, times: 0.92}
  - {factor: IV.2, phone: obstruent nasal l j w, cluster: 4, times: 0.85}

  # VI. The length of the foot
  - {factor: VI, phone: vowel, status: nuclear, foot: 2 3 4 5, add: -28}
  - {factor: VI, phone: vowel, foot: 3, times: 0.97}
  - {factor: VI, phone: vowel obstruent nasal l j w, foot: 4, times: 0.95}
  - {factor: VI, phone: vowel obstruent nasal l j w, foot: 5, times: 0.92}

# VII. Pauses: by the first of these marks that follows the word, or else by the pause's weight.
pauses:
  marks: {"…": 750, "?": 700, "!": 700, ".": 650, ";": 450, ":": 400, "—": 340, "–": 340, ",": 260}
  weights: {light: 140, medium: 240, heavy: 650}
