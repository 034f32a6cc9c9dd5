format: 1
name: starter
language: pl
sample_rate: 24000
sample_count: 108482160
audio: [audio-3ebeed55b1f7-0.ogg, audio-3ebeed55b1f7-1.ogg, audio-3ebeed55b1f7-2.ogg,
  audio-3ebeed55b1f7-3.ogg, audio-3ebeed55b1f7-4.ogg, audio-3ebeed55b1f7-5.ogg, audio-3ebeed55b1f7-6.ogg,
  audio-3ebeed55b1f7-7.ogg]
index: index-af60a2fc91e8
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
checksums: {phones: 11597652659536795293, opens: 14351291475629283867, features: 13138362784197183916,
  oddness: 8599686139821490176, norms: 97938510992662304, usable: 3254743719624912409,
  cuts: 13741041490660380294, sequences: 2629319081603435024, syllables: 1176812148798428728,
  words: 700820675822928120, phrases: 348207283829094343, sentence_keys: 6835368981470400062,
  sentence_spans: 194361490825923182, marks: 35116159099453, voiced: 2118504276907470202,
  frames: 5944673637419443525, recording_starts: 100296572880, aligner_state: 48321,
  aligner_log_weight: 4697059297962491904, aligner_mean: 4299726865067466323, aligner_variance: 3493517376712092473,
  acoustic_rows: 13528941607646102706, acoustic_first: 5464772167552403659, acoustic_second: 2179236187975069836,
  acoustic_third: 8392814938176727255, acoustic_units: 11289754966738415016, phrasing_scores: 18410401816567760581,
  spectra: 4392547787503193462, recording_names: 7440568018467237961, skipped: 32123}
description: 'Synthetic: model-written prompts rendered by Kokoro-82M (Apache-2.0),
  taught by RHVoice''s Natan (CC0)'
