format: 1
name: alto
language: pl
sample_rate: 24000
sample_count: 108482160
audio: [audio-1a4f9d59d7ec-0.ogg, audio-1a4f9d59d7ec-1.ogg, audio-1a4f9d59d7ec-2.ogg,
  audio-1a4f9d59d7ec-3.ogg, audio-1a4f9d59d7ec-4.ogg, audio-1a4f9d59d7ec-5.ogg, audio-1a4f9d59d7ec-6.ogg,
  audio-1a4f9d59d7ec-7.ogg]
index: index-2820ea894ea4
phones: [_, i, y, e, a, o, u, '@', p, b, t, d, k, g, c, J, f, v, s, z, S, Z, s', z',
  x, t^s, d^z, t^S, d^Z, t^s', d^z', m, n, n', N, l, r, w, j, w~, j~]
features: [phone-3, phone-2, phone-1, phone, phone+1, phone+2, phone+3, pause-3, pause-2,
  pause-1, pause, pause+1, pause+2, pause+3, manner-1, manner, manner+1, place-1,
  place, place+1, voicing-1, voicing, voicing+1, position_in_syllable, syllable_phones,
  onset_type-3, onset_type-2, onset_type-1, onset_type, onset_type+1, onset_type+2,
  onset_type+3, coda_type-3, coda_type-2, coda_type-1, coda_type, coda_type+1, coda_type+2,
  coda_type+3, onset_size-3, onset_size-2, onset_size-1, onset_size, onset_size+1,
  onset_size+2, onset_size+3, nucleus_size-3, nucleus_size-2, nucleus_size-1, nucleus_size,
  nucleus_size+1, nucleus_size+2, nucleus_size+3, coda_size-3, coda_size-2, coda_size-1,
  coda_size, coda_size+1, coda_size+2, coda_size+3, stress-3, stress-2, stress-1,
  stress, stress+1, stress+2, stress+3, accent-3, accent-2, accent-1, accent, accent+1,
  accent+2, accent+3, is_accented-3, is_accented-2, is_accented-1, is_accented, is_accented+1,
  is_accented+2, is_accented+3, position_in_word, syllables_to_phrase_end, final_tone,
  syllables_since_stress, syllables_to_stress, stresses_since_break, stresses_to_break,
  syllables_since_accent, syllables_to_accent, accents_since_break, accents_to_break,
  part_of_speech-3, part_of_speech-2, part_of_speech-1, part_of_speech, part_of_speech+1,
  part_of_speech+2, part_of_speech+3, is_content-3, is_content-2, is_content-1, is_content,
  is_content+1, is_content+2, is_content+3, has_accent-3, has_accent-2, has_accent-1,
  has_accent, has_accent+1, has_accent+2, has_accent+3, is_capitalized-3, is_capitalized-2,
  is_capitalized-1, is_capitalized, is_capitalized+1, is_capitalized+2, is_capitalized+3,
  position_in_phrase-3, position_in_phrase-2, position_in_phrase-1, position_in_phrase,
  position_in_phrase+1, position_in_phrase+2, position_in_phrase+3, punctuation-3,
  punctuation-2, punctuation-1, punctuation, punctuation+1, punctuation+2, punctuation+3,
  prepunctuation-3, prepunctuation-2, prepunctuation-1, prepunctuation, prepunctuation+1,
  prepunctuation+2, prepunctuation+3, tone, words_since_break, words_to_break, content_words_since_break,
  content_words_to_break, '', '', '', '', '', '', '', '', '', '', '', '', '', '']
checksums: {phones: 16396108780797870792, opens: 2577749635446172237, features: 10825705963682061964,
  oddness: 10806731706719993856, norms: 1061687133237780738, usable: 3906087858296206878,
  cuts: 14866040588504235537, sequences: 2616744744510290714, syllables: 1183865773587730643,
  words: 701742216891003902, phrases: 346533895851738222, sentence_keys: 17003448586356454314,
  sentence_spans: 195398399010633665, marks: 45129877300411, voiced: 12315604479705553401,
  frames: 9217951745578512143, recording_starts: 100296572880, aligner_state: 48271,
  aligner_log_weight: 98640263324368896, aligner_mean: 427517983459413593, aligner_variance: 15014121788392499041,
  acoustic_rows: 13373565938648449836, acoustic_first: 13203274278830442257, acoustic_second: 7839967044854106517,
  acoustic_third: 6224306830078155801, acoustic_units: 2447674436425574269, phrasing_scores: 18410423712205307319,
  spectra: 4029918961071795166, recording_names: 7440568018467237961, skipped: 32123}
description: 'Synthetic: model-written prompts rendered by Kokoro-82M (Apache-2.0),
  taught by RHVoice''s Natan (CC0)'
