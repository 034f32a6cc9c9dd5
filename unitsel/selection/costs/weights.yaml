# The default cost weights. A voice's settings.yaml may override any of them.

prosody: symbolic # or `rules`, which imposes durations and a melody
alpha: 1.0        # join costs are multiplied by this
candidates: 200   # the N best are kept for each target
beam: 48          # a join is tried from this many best paths; 0 tries all
margin: 14        # a candidate or path that trails the best by more is dropped; 0 keeps all
scarce: 1         # a diphone with fewer units than this also gets half-phone candidates
borrowed: 12      # for each half-phone that is a donor's; more gives more of the speaker's own

# The cost of a mismatch, for each half-phone.
target:
  phone: 10.0
  pause: 1.0
  manner: 7.0
  place: 9.0
  voicing: 3.0
  position_in_syllable: 3.0

  syllable_phones: 0.3
  onset_type: 0.2
  coda_type: 0.2
  onset_size: 0.1
  nucleus_size: 0.3
  coda_size: 0.2
  stress: 5.0
  accent: 0.8
  is_accented: 0.5
  position_in_word: 2.5
  syllables_to_phrase_end: 1.5
  final_tone: 3.6
  syllables_since_stress: 0.15
  syllables_to_stress: 0.15
  stresses_since_break: 0.3
  stresses_to_break: 0.4
  syllables_since_accent: 0.1
  syllables_to_accent: 0.1
  accents_since_break: 0.15
  accents_to_break: 0.3

  part_of_speech: 0.2
  is_content: 0.3
  has_accent: 0.2
  is_capitalized: 0.05
  position_in_phrase: 1.2
  punctuation: 0.3
  prepunctuation: 0.05
  tone: 0.3
  words_since_break: 0.15
  words_to_break: 0.15
  content_words_since_break: 0.1
  content_words_to_break: 0.1

# A neighbour's mismatch costs this share of the feature's weight, at distances 1, 2 and 3.
neighbours:
  segment: [0.5, 0.04, 0.01]   # on the side that the half-phone touches
  far_segment: [0.15, 0.02, 0.005]
  syllable: [0.1, 0.03, 0.01]
  word: [0.08, 0.03, 0.01]

# The target cost of a whole syllable, word or phrase is multiplied by this. Its parts belong
# together in ways that no feature describes.
levels:
  syllable: 0.88
  word: 0.75
  phrase: 0.6

# For each half-phone, by how odd the unit is for its phone.
oddness:
  duration: 2.0
  spectrum: 2.0
  pitch: 0.5
  level: 0.7
  voicing: 2.0
  confusion: 2.0   # it sounds like another phone
  alignment: 0.7

# For each half-phone, by its distance from the sound that the voice's network predicts.
acoustic:
  share: 0.3      # the symbolic costs shrink by this; 0 turns the network off
  spectrum: 1.2   # for each dB of MFCC distance
  energy: 0.5     # for each dB
  pitch: 2.0      # for each semitone
  duration: 6.0   # for each doubling
  voicing: 2.0

# For each half-phone and each doubling, when durations and pitch are given, as in a .pho file.
prosody_targets:
  duration: 3.0
  pitch: 8.0

join:
  spectrum: 1.5    # for each dB of Euclidean MFCC distance
  pitch: 3.0       # for each semitone
  energy: 1.1      # for each dB
  adjacency: 4.5   # for any join of units that were not neighbours
  phone_edge: 3.9  # more for a join between phones

concatenation:
  coupling: 1            # 0 cuts every phone in its middle
  pitch_smoothing: 0.05  # seconds on each side of a join over which a jump is spread
  level_smoothing: 0.05

# The share of a unit's distance from the voice's norm that PSOLA takes away.
correction:
  duration: 0.5
  level: 0.4
  pitch: 0
  question_rise: 5   # semitones above the voice's middle pitch; 0 leaves all endings alone
