format: 1
name: starter
language: pl
sample_rate: 24000
sample_count: 87809520
audio: [audio-1325ba6cc5b3-0.ogg, audio-1325ba6cc5b3-1.ogg, audio-1325ba6cc5b3-2.ogg,
  audio-1325ba6cc5b3-3.ogg, audio-1325ba6cc5b3-4.ogg, audio-1325ba6cc5b3-5.ogg, audio-1325ba6cc5b3-6.ogg]
index: index-a01de5ccafc2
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
checksums: {phones: 8176602330971517601, opens: 16306614609650589568, features: 8143636592058352521,
  oddness: 15071079315858587648, norms: 1521707051517549372, usable: 2747235531898692877,
  cuts: 14861942987839280823, sequences: 2193697324822419992, syllables: 963548159005803034,
  words: 536252256446961797, phrases: 225245518327434289, sentence_keys: 16048036411377453177,
  sentence_spans: 132570775576531476, marks: 23214436872458, voiced: 8660762151888919304,
  frames: 15849640162558282835, recording_starts: 60414411840, aligner_state: 48889,
  aligner_log_weight: 4692427015746224128, aligner_mean: 13221525396830743351, aligner_variance: 2673066162244383568,
  phrasing_scores: 18333674914030003847, spectra: 12642877947598415275, recording_names: 4577789868980218388,
  skipped: 32123}
description: 'Synthetic and slightly accented: model-written prompts rendered by Kokoro-82M
  (Apache-2.0)'
