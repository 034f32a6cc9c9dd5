# How Kokoro, which was not trained on Polish, is made to read it.

speakers: {em_alex: 0.75, zm_yunxi: 0.25}

speed: 0.9
final_speed: 0.8 # from a phrase's last vowel on
isolated_word_speed: 0.7

# Kokoro's symbols for each phone of the front end.
phones: {
  "i": "i", "y": "ɨ", "e": "ɛ", "a": "a", "o": "ɔ", "u": "u", "@": "ə",
  "p": "p", "b": "b", "t": "t", "d": "d", "k": "k", "g": "ɡ", "c": "k", "J": "ɡ",
  "f": "f", "v": "v", "s": "s", "z": "z", "S": "ʂ", "Z": "ʒ", "s'": "ɕ", "z'": "ʒʲ", "x": "xx",
  "t^s": "ʦ", "d^z": "ʣ", "t^S": "ʧ", "d^Z": "ʤ", "t^s'": "ʨ", "d^z'": "ʥ",
  "m": "m", "n": "n", "n'": "ɲ", "N": "ŋ", "l": "l", "r": "ɾ",
  "w": "w", "j": "j", "w~": "w̃", "j~": "ɲ",
}
voiceless: "ptkfsʂɕxʦʧʨ"

# Sounds that Kokoro lacks, as weighted sums of its symbols' embeddings.
# A negative weight moves the sound away from a symbol: here, sz, cz and ż from ś and ć.
mixtures:
  "ɨ": {"ɨ": 0.5, "ᵻ": 0.3, "ə": 0.2}
  "ʂ": {"ʂ": 0.7, "ʃ": 0.7, "ɕ": -0.4}
  "ʧ": {"ʧ": 0.7, "ꭧ": 0.7, "ʨ": -0.4}
  "ʒ": {"ʒ": 1.0, "ʂ": 0.3, "ɕ": -0.3}

stress_mark: "ˈ" # before a vowel with primary stress

# Said after each sentence, and cut off. It must begin with a voiceless stop.
carrier: "pˈa."

# F0 at the start and end of the last accented vowel, and at the end of the phrase's last vowel.
# `weight` is its share against the model's own curve.
melodies:
  statement: {hertz: [128, 104, 95], weight: 0.7}
  wh_question: {hertz: [132, 106, 98], weight: 0.7}
  exclamation: {hertz: [160, 122, 97], weight: 0.7}
  continuation: {hertz: [118, 116, 142], weight: 0.6}
  yes_no_question: {hertz: [114, 116, 190], weight: 0.9}

# What is changed for each further take of a prompt that came out badly.
retakes:
  - {speed: 0.84, speakers: {em_alex: 0.85, zm_yunxi: 0.15}}
  - {speed: 0.87, speakers: {em_alex: 0.68, zm_yunxi: 0.32}}
