# What a header may call the columns, best first. Case, spaces and punctuation do not count.
id: [file, file name, path, file path, audio, audio file, audio path, audio file path, wav,
     wav file, wav file name, wav path, clip, name, recording, utterance id, utt id, key,
     plik, nazwa pliku, nazwa, nagranie, ścieżka, identyfikator]
text: [transcript, transcription, sentence, prompt, raw text, original text, utterance,
       tekst, transkrypcja, zdanie, treść, wypowiedź]
normalized: [normalised, normalized text, normalised text, text normalized, normalized transcript,
             normalized transcription, tekst znormalizowany]
speaker: [speaker id, speaker name, client id, reader, narrator, mówca, lektor, lektorka, czyta]
