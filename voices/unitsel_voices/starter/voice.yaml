format: 1
name: starter
language: pl
sample_rate: 24000
sample_count: 98825760
audio: [audio-6eb0eac93707-0.ogg, audio-6eb0eac93707-1.ogg, audio-6eb0eac93707-2.ogg,
  audio-6eb0eac93707-3.ogg, audio-6eb0eac93707-4.ogg, audio-6eb0eac93707-5.ogg, audio-6eb0eac93707-6.ogg]
index: index-f00c635de93b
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
checksums: {phones: 3570186443164439821, opens: 8192104913802678368, features: 424462818494929947,
  oddness: 1723248736546455552, norms: 17987657261557597283, usable: 12948605064891444632,
  cuts: 4153176545192043654, sequences: 2307083323293633415, syllables: 1020822449854750488,
  words: 578891613734623608, phrases: 257904746005968198, sentence_keys: 13420069535674520269,
  sentence_spans: 137612487362623589, marks: 29115684622668, voiced: 6636900420389506662,
  frames: 18167593535064017132, recording_starts: 70047855120, aligner_state: 48204,
  aligner_log_weight: 13914961330504204288, aligner_mean: 4258552218415071943, aligner_variance: 13717935276178053586,
  acoustic_rows: 13344009270761455395, acoustic_first: 7657057011663692818, acoustic_second: 4286849699796087033,
  acoustic_third: 16067414955106011861, acoustic_units: 8419412754541914133, phrasing_scores: 18410668456560068602,
  spectra: 12986552783588506072, recording_names: 15873788014118509986, skipped: 32123}
description: 'Synthetic: model-written prompts rendered by Kokoro-82M (Apache-2.0),
  taught by RHVoice''s Natan (CC0)'
