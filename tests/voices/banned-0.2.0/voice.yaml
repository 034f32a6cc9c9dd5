format: 1
name: format-1
language: pl
sample_rate: 16000
sample_count: 525760
audio: [audio-2b012b8a74b6-0.ogg]
index: index-aa33351ca6ba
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
checksums: {phones: 558236090171845847, opens: 6079964334474093666, features: 1150957799967519798,
  oddness: 14582374657461256192, norms: 17748531871571074058, usable: 3689348814758753332,
  cuts: 4231534924993183, sequences: 180156698240736, syllables: 78915729115801, words: 47592532618398,
  phrases: 19370302510600, sentence_keys: 4472571752922254870, sentence_spans: 11321533794492,
  marks: 1252360611, voiced: 5858142226954211666, frames: 2647901407067967393, recording_starts: 2851040,
  aligner_state: 7503, aligner_log_weight: 4599180564551958528, aligner_mean: 882514957643924410,
  aligner_variance: 3365901279598897062, spectra: 10014231494360434247, recording_names: 1994607606392272136,
  skipped: 32123, ban_order: 68719476752}
description: Twelve synthetic recordings, stored by the first release. Never rebuild
  it.
