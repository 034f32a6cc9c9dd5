# Blends of Kokoro's speakers.
timbre: {im_nicola: 0.4, am_michael: 0.35, am_eric: 0.25}
prosody: {em_alex: 0.75, zm_yunxi: 0.25}
pitch: 1.0 # the hertz of settings.yaml are multiplied by this
