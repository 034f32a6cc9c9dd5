# How Kokoro, which was not trained on Polish, is made to read it.
# A file in speakers/ adds what makes one voice, and may replace any key here.

speed: 0.9 # at which Kokoro plans

# Against the native voice's.
tempo: 1.0
isolated_word_tempo: 0.72
trailing_tempo: 0.75 # from the last accent on

# A syllable said alone: the length of its vowel, the part of that which is steady, and the longest
# that a consonant before it may be. An open vowel is faded out between the two times of `fade`,
# since Kokoro ends it in a breath that is heard as a consonant.
lone_vowel:
  {open_seconds: 0.34, closed_seconds: 0.19, steady: [0.12, 0.98], planned: [0.5, 0.65], fade: [0.18, 0.3], longest_onset: 0.14}
# A consonant that is held is planned between these vowels, and its middle is drawn out.
held: {before: "ˈɛ", after: "ə", hertz: [128, 112], trill_hertz: 26, level: 0.075}
# After a pause, Kokoro lets an affricate swell like a fricative. Its noise is cut to this length.
affricate_noise: {voiceless: 0.085, voiced: 0.055}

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
# `weight` is its share against the model's own curve. `lift` raises the whole phrase, in semitones.
melodies:
  statement: {hertz: [128, 104, 95], weight: 0.7}
  wh_question: {hertz: [132, 106, 98], weight: 0.7}
  exclamation: {hertz: [190, 160, 102], weight: 0.85, lift: 2}
  trailing: {hertz: [120, 116, 114], weight: 0.95}
  lone_syllable: {hertz: [134, 128, 106], weight: 0.9}
  continuation: {hertz: [118, 116, 142], weight: 0.6}
  yes_no_question: {hertz: [114, 116, 190], weight: 0.9}
