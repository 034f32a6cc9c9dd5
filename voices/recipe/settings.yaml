# How Kokoro, which was not trained on Polish, is made to read it.

# Blends of its speakers.
timbre: {im_nicola: 0.4, am_michael: 0.35, am_eric: 0.25}
prosody: {em_alex: 0.75, zm_yunxi: 0.25}

speed: 0.9 # at which Kokoro plans

# Against the native voice's.
tempo: 1.0
isolated_word_tempo: 0.72

# What training weighs: the distance from the native voice in the smooth spectrum and in Whisper's
# encoder, and the size of the adapter's offsets.
losses: {envelope: 0.3, recogniser: 3.0, offset: 0.2}
# The share of those offsets that rendering uses. All of them cost naturalness, and gain no clarity.
strength: 0.6
# Except on these neighbours, which need more: it is a back vowel's start that tells ś from sz.
contrasts:
  - {first: ["s'", "z'", "t^s'", "d^z'", S, Z, t^S, d^Z], second: [o, u], strength: 1.4}

# Kokoro's symbols for each phone of the front end.
phones: {
  "i": "i", "y": "ɨ", "e": "ɛ", "a": "a", "o": "ɔ", "u": "u", "@": "ə",
  "p": "p", "b": "b", "t": "t", "d": "d", "k": "k", "g": "ɡ", "c": "k", "J": "ɡ",
  "f": "f", "v": "v", "s": "s", "z": "z", "S": "ʂ", "Z": "ʒ", "s'": "ɕ", "z'": "ʒʲ", "x": "xx",
  "t^s": "ʦ", "d^z": "ʣ", "t^S": "ʧ", "d^Z": "ʤ", "t^s'": "ʨ", "d^z'": "ʥ",
  "m": "m", "n": "n", "n'": "ɲ", "N": "ŋ", "l": "l", "r": "ɾ",
  "w": "w", "j": "j", "w~": "w̃", "j~": "ɲ",
}

# Symbols that are added between two phones of a word. Without them, sia is heard as sza.
glides:
  - {first: ["s'", "t^s'", "d^z'"], second: [a, e], symbol: "ʲ"}

stress_mark: "ˈ" # before a vowel with primary stress

# Said after each sentence, and cut off. It must begin with a voiceless stop.
carrier: "pˈa."

# The share of its own melody that Kokoro keeps, around this pitch. Calmer units join better.
melody_range: 0.75
middle_hertz: 126

# F0 at the start and end of the last accented vowel, and at the end of the phrase's last vowel.
# `weight` is its share against the model's own curve.
melodies:
  statement: {hertz: [128, 104, 95], weight: 0.7}
  wh_question: {hertz: [132, 106, 98], weight: 0.7}
  exclamation: {hertz: [160, 122, 97], weight: 0.7}
  continuation: {hertz: [118, 116, 142], weight: 0.6}
  yes_no_question: {hertz: [114, 116, 190], weight: 0.9}
