"""Tables as people save them: transcripts, prompts, batches, lexicons, items and answers."""
