# Written by `unitsel voice build` because the speaker's recordings are noisy. Noisy units are unclear
# in ways that their costs do not show, so the donor's are cheaper than usual. Edit or delete freely.
borrowed: 6
