# Written by `unitsel voice build` because the recordings are noisy. PSOLA roughens noise, so this
# voice corrects its units less and chooses them more for clean joins. Edit or delete freely.
alpha: 4
margin: 20
oddness: {voicing: 8, level: 4}
correction: {duration: 0, level: 0, pitch: 0}
