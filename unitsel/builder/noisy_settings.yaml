# Written by `unitsel voice build` because the recordings are noisy. PSOLA roughens noise, so this
# voice does not correct its units, and avoids odd ones. Edit or delete freely.
oddness: {voicing: 8, level: 4}
correction: {duration: 0, level: 0, pitch: 0}
