# Blends of Kokoro's speakers, all of them women.
timbre: {bf_emma: 0.35, ef_dora: 0.25, af_river: 0.25, af_jessica: 0.15}
prosody: {ef_dora: 0.6, zf_xiaoxiao: 0.4}
pitch: 1.6 # the hertz of settings.yaml are multiplied by this
