# A male Polish voice. Frequencies are in Hz, times in ms, and levels in dB relative to [a].
# docs/rule-prosody.md explains every field.

speaker:
  range: [88, 176]
  tempo: 0.95
  level: -17               # of [a] at the top of the range, in dB of full scale
  glottis: [130, 220]      # the resonance that shapes a pulse: frequency and width
  higher_poles: [[5600, 900], [6600, 900], [7500, 1000]]  # stand for the formants above F5

classes:
  front: i y e j j~
  palatal: i j j~
  rounded: o u w w~
  vowel: i y e a o u @
  nasal: m n n' N w~ j~
  sonorant: nasal l r j w
  plosive: p b t d k g c J t^s d^z t^S d^Z t^s' d^z'
  voiceless: p t k c f s S s' x t^s t^S t^s'
  soft: s' z' t^s' d^z' c J n'
  consonant: sonorant plosive voiceless v z Z z'

# Bands of noise: frequency, width and level.
noises:
  labial: [[1600, 1500, -8], [4000, 4000, -6], [7000, 2500, -3]]
  dental: [[1700, 900, -30], [4800, 1100, -4], [5900, 1500, -4], [7100, 1500, -7]]
  postalveolar: [[1550, 500, -17], [2600, 700, -7], [3300, 700, -5], [4800, 2600, -5]]
  postalveolar_round: [[1400, 500, -15], [2300, 600, -5], [3100, 700, -6], [4600, 2600, -7]]
  alveolopalatal: [[2000, 500, -15], [2800, 600, -7], [3500, 900, -4], [5400, 2800, -6]]
  velar: [[1500, 450, -1], [3900, 900, -11], [6000, 2500, -12]]
  velar_round: [[950, 350, 0], [3700, 900, -16], [6000, 2500, -18]]
  velar_front: [[1950, 500, -2], [2700, 600, -9], [4200, 1800, -10]]
  palatal: [[2800, 600, -3], [3400, 700, -5], [5200, 2400, -8]]
  labial_burst: [[700, 900, -2], [1500, 1400, -5], [3500, 4000, -9]]
  dental_burst: [[500, 600, -12], [1650, 700, -7], [3000, 1600, -7], [5000, 2800, -3]]

defaults:
  formants: [500, 1500, 2500, 3450, 4400]
  bandwidths: [70, 100, 220, 280, 400]
  follow: [0.5, 0.5, 0.5, 0.5, 0.5]
  rank: 1
  inside: 45
  outside: 45
  duration: 80

phones:
  _: {rank: 0, parts: [{}], inside: 1000}

  i: &vowel {formants: [270, 2200, 2900], bandwidths: [50, 90, 220], parts: [{voice: -4}], follow: [0, 0, 0, 0, 0]}
  y: {<<: *vowel, formants: [350, 1750, 2500], bandwidths: [55, 100, 200], parts: [{voice: -2, breath: -30}]}
  e: {<<: *vowel, formants: [520, 1680, 2520], bandwidths: [65, 100, 240], parts: [{voice: -1, breath: -30}]}
  a: {<<: *vowel, formants: [700, 1300, 2500], bandwidths: [80, 100, 300], parts: [{voice: 0, breath: -30}]}
  o: {<<: *vowel, formants: [530, 940, 2650], bandwidths: [75, 80, 260], parts: [{voice: -1, breath: -30}]}
  u: {<<: *vowel, formants: [330, 740, 2600, 3300], bandwidths: [60, 90, 240], parts: [{voice: -3}]}
  "@": {<<: *vowel, formants: [450, 1450, 2500], parts: [{voice: -3}]}

  j: {formants: [270, 2170, 2850], bandwidths: [50, 100, 240], follow: [0.3, 0.25, 0.4], rank: 2, inside: 35, outside: 60, parts: [{voice: -5}]}
  w: {formants: [320, 700, 2600, 3300], bandwidths: [60, 80, 260], follow: [0.35, 0.25, 0.5], rank: 2, inside: 35, outside: 55, parts: [{voice: -6}]}
  j~: {formants: [300, 2100, 2850], bandwidths: [120, 260, 400], follow: [0.4, 0.4, 0.5], rank: 2, parts: [{voice: -5}]}
  w~: {formants: [350, 850, 2750, 3300], bandwidths: [160, 220, 400], rank: 2, parts: [{voice: -4}, {voice: -7, tilt: 0.5}]}
  l: {formants: [330, 1450, 2650, 3250], bandwidths: [60, 150, 200], follow: [0.25, 0.45, 0.2], rank: 3, inside: 20, outside: 30, parts: [{voice: -6, tilt: 0.4}]}
  r: {formants: [400, 1380, 2350, 3150], bandwidths: [110, 150, 260], follow: [0.4, 0.45, 0.3], rank: 3, inside: 25, outside: 35, parts: [{voice: -6}, {ms: 24, voice: -21, tilt: 0.3}, {voice: -5}]}

  m: &nasal {formants: [250, 1150, 2300], bandwidths: [90, 400, 200, 500, 900], locus: [330, 900, 2250], follow: [0.55, 0.6, 0.5], rank: 4, inside: 0, outside: 35, parts: [{voice: -6, tilt: 0.8}]}
  n: {<<: *nasal, formants: [260, 1550, 2620], bandwidths: [95, 700, 220, 600, 900], locus: [330, 1550, 2750], follow: [0.5, 0.4, 0.2], outside: 45}
  n': {<<: *nasal, formants: [255, 2150, 2800], bandwidths: [85, 500, 1200, 1400, 1600], locus: [280, 2150, 2850], follow: [0.25, 0.2, 0.3], outside: 65}
  N: {<<: *nasal, formants: [280, 1100, 2500], bandwidths: [130, 600, 350, 500, 900], locus: [330, 1800, 2350], follow: [0.5, 0.7, 0.3], outside: 45}

  f: &labial {formants: [300, 900, 2250], bandwidths: [150, 150, 250], follow: [0.5, 0.55, 0.45], rank: 5, inside: 30, outside: 40, parts: [{noise: labial, level: -24}]}
  v: {<<: *labial, formants: [240, 900, 2250], follow: [0.4, 0.55, 0.45], parts: [{voice: -16, tilt: 0.85, noise: labial, level: -33}]}
  s: &dental {formants: [280, 1520, 2750], bandwidths: [150, 150, 250], follow: [0.5, 0.4, 0.2], rank: 6, inside: 30, outside: 45, parts: [{noise: dental, level: -12}]}
  z: {<<: *dental, formants: [220, 1480, 2750], follow: [0.35, 0.4, 0.2], parts: [{voice: -12, tilt: 0.98, noise: dental, level: -19}]}
  S: &postalveolar {formants: [290, 1620, 2650], bandwidths: [150, 150, 250], follow: [0.5, 0.4, 0.2], rank: 6, inside: 30, outside: 45, parts: [{noise: postalveolar, level: -11}]}
  Z: {<<: *postalveolar, formants: [230, 1600, 2650], follow: [0.4, 0.4, 0.2], parts: [{voice: -12, tilt: 0.98, noise: postalveolar, level: -18}]}
  s': &soft {formants: [260, 2100, 2750], bandwidths: [150, 150, 250], follow: [0.35, 0.25, 0.4], rank: 6, inside: 30, outside: 60, parts: [{noise: alveolopalatal, level: -11}]}
  z': {<<: *soft, formants: [220, 2100, 2750], follow: [0.25, 0.25, 0.4], parts: [{voice: -14, tilt: 0.92, noise: alveolopalatal, level: -17}]}
  x: {formants: [400, 1600, 2400], bandwidths: [300, 200, 300], follow: [0.7, 0.75, 0.5], rank: 5, inside: 60, outside: 40, parts: [{noise: velar, level: -21, breath: -32}]}

  p: {<<: *labial, rank: 7, parts: [{}, {ms: 14, noise: labial_burst, level: -20, rise: 1, fall: 16, breath: -34}]}
  b: {<<: *labial, rank: 7, formants: [190, 900, 2250], follow: [0.45, 0.55, 0.45], inside: 12, parts: [&bar {voice: -17, tilt: 0.97}, {ms: 7, voice: -16, tilt: 0.6, noise: labial_burst, level: -22, rise: 1, fall: 9}]}
  t: {<<: *dental, rank: 7, parts: [{}, {ms: 18, noise: dental_burst, level: -19, rise: 1, fall: 20, breath: -36}]}
  d: {<<: *dental, rank: 7, formants: [190, 1600, 2750], follow: [0.4, 0.4, 0.2], inside: 12, parts: [*bar, {ms: 9, voice: -17, tilt: 0.7, noise: dental_burst, level: -20, rise: 1, fall: 11}]}
  k: &velar {formants: [280, 1750, 2250], bandwidths: [200, 150, 250], follow: [0.5, 0.45, 0.3], rank: 7, inside: 30, outside: 55, parts: [{}, {ms: 32, noise: velar, level: -16, rise: 1, fall: 36, breath: -34}]}
  g: {<<: *velar, formants: [190, 1750, 2250], bandwidths: [120, 150, 250], follow: [0.3, 0.4, 0.3], inside: 12, parts: [*bar, {ms: 16, voice: -18, tilt: 0.9, noise: velar, level: -17, rise: 1, fall: 18}]}
  c: {<<: *soft, formants: [260, 2250, 2900], rank: 7, parts: &palatal_stop [{}, {ms: 40, noise: palatal, level: -17, rise: 1, fall: 36}]}
  J: {<<: *soft, formants: [190, 2250, 2900], rank: 7, inside: 12, parts: &voiced_palatal_stop [*bar, {ms: 22, voice: -18, tilt: 0.9, noise: palatal, level: -19, rise: 1, fall: 22}]}

  t^s: {<<: *dental, parts: [{share: 0.45}, {share: 0.55, noise: dental, level: -13, rise: 8}]}
  d^z: {<<: *dental, formants: [200, 1480, 2750], follow: [0.35, 0.4, 0.2], parts: [*bar, {voice: -17, tilt: 0.92, noise: dental, level: -18, rise: 6}]}
  t^S: {<<: *postalveolar, parts: [{}, {noise: postalveolar, level: -11, rise: 5}]}
  d^Z: {<<: *postalveolar, formants: [200, 1600, 2650], parts: [*bar, {share: 0.8, voice: -17, tilt: 0.92, noise: postalveolar, level: -16, rise: 5}]}
  t^s': {<<: *soft, parts: [{share: 0.45}, {share: 0.55, noise: alveolopalatal, level: -12, rise: 8}]}
  d^z': {<<: *soft, formants: [200, 2100, 2750], follow: [0.25, 0.25, 0.4], parts: [*bar, {share: 0.9, voice: -17, tilt: 0.92, noise: alveolopalatal, level: -17, rise: 6}]}

# Each rule that fits the phones `before` and `after` replaces fields of the phone, in order.
allophones:
  # The body of the tongue goes where the vowel needs it.
  - {phone: k, after: rounded, formants: [280, 1050, 2400], parts: [{}, {ms: 34, noise: velar_round, level: -16, rise: 1, fall: 38, breath: -36}]}
  - {phone: g, after: rounded, formants: [190, 1100, 2400], parts: [*bar, {ms: 18, voice: -18, tilt: 0.9, noise: velar_round, level: -16, rise: 1, fall: 20}]}
  - {phone: k, after: e y, formants: [280, 2000, 2500], parts: [{}, {ms: 32, noise: velar_front, level: -16, rise: 1, fall: 36}]}
  - {phone: g, after: e y, formants: [190, 2000, 2500], parts: [*bar, {ms: 16, voice: -18, tilt: 0.9, noise: velar_front, level: -17, rise: 1, fall: 18}]}
  - {phone: k, after: palatal, formants: [260, 2250, 2900], parts: *palatal_stop}
  - {phone: g, after: palatal, formants: [190, 2250, 2900], parts: *voiced_palatal_stop}
  - {phone: x, after: rounded, formants: [400, 1000, 2500], parts: [{noise: velar_round, level: -22, breath: -34}]}
  - {phone: x, after: palatal, formants: [300, 2200, 2800], parts: [{noise: palatal, level: -23, breath: -34}]}
  - {phone: S, after: rounded, parts: [{noise: postalveolar_round, level: -11}]}
  - {phone: Z, after: rounded, parts: [{voice: -12, tilt: 0.98, noise: postalveolar_round, level: -18}]}
  - {phone: t^S, after: rounded, parts: [{}, {noise: postalveolar_round, level: -11, rise: 5}]}
  - {phone: l, after: palatal, formants: [280, 1850, 2700, 3300]}
  - {phone: e, before: soft j, after: soft j j~, formants: [440, 1850, 2550]}

  # A stop before a pause is released into breath.
  - {phone: p, after: _, parts: [{}, {ms: 12, noise: labial_burst, level: -20, rise: 1, fall: 16}, {ms: 30, breath: -36}]}
  - {phone: t, after: _, parts: [{}, {ms: 40, noise: dental_burst, level: -20, rise: 1, fall: 50, breath: -38}]}
  - {phone: k, after: _, parts: [{}, {ms: 50, noise: velar, level: -18, rise: 1, fall: 60, breath: -38}]}

  # A tap needs a vowel-like stretch on each side. Among voiceless sounds, sonorants lose voice.
  - {phone: r, before: consonant _, parts: [{share: 3, voice: -6}, {ms: 22, voice: -21, tilt: 0.3}, {voice: -5}]}
  - {phone: r, before: vowel, after: consonant _, parts: [{voice: -6}, {ms: 22, voice: -21, tilt: 0.3}, {share: 3, voice: -7}]}
  - {phone: r, before: voiceless, after: voiceless _, parts: [{voice: -14, breath: -24}, {ms: 20}, {voice: -18, breath: -24}]}
  - {phone: w l m n n', before: voiceless, after: voiceless _, parts: [{voice: -14, tilt: 0.6, breath: -32}]}

  # The voice fades before a pause.
  - {phone: a e o, after: _, parts: [{share: 3, voice: -1}, {voice: -4, tilt: 0.2}, {voice: -9, tilt: 0.4, breath: -38}, {voice: -17, tilt: 0.6, breath: -38}]}
  - {phone: i y u @, after: _, parts: [{share: 3, voice: -3}, {voice: -6, tilt: 0.2}, {voice: -11, tilt: 0.4, breath: -42}, {voice: -18, tilt: 0.6, breath: -42}]}
  - {phone: nasal j w l, before: vowel, after: _, parts: [{share: 2, voice: -6, tilt: 0.4}, {voice: -10, tilt: 0.6}, {voice: -16, tilt: 0.7}]}

# A rule shapes a phone's start if it fits the phone `before`, and its end if it fits the one
# `after`. `ms` is the transition's length; `formants` and `bandwidths` are added at the boundary.
transitions:
  - {phone: vowel, before: nasal, bandwidths: [130, 40, 60]}
  - {phone: vowel, after: nasal, bandwidths: [150, 60, 100], ms: 50}
  - {phone: vowel, before: voiceless, bandwidths: [70, 30]}
  - {phone: vowel, after: voiceless, bandwidths: [60, 30]}
  - {phone: i, before: m, formants: [0, 0, -200]}
  - {phone: a o u, before: j n', ms: 70}
  - {phone: j, before: p b f v m, ms: 15}
  - {phone: vowel, before: vowel, after: vowel, ms: 50}
