# Rules for Fujisaki commands, after Imiołczyk, Nowak and Demenko. A height is a share of the
# voice's range in log F0: 0 is its floor and 1 its top.

phrase:
  # Seven classes of length: up to so many seconds, and alpha in 1/s.
  alphas: [[0.4, 8.0], [0.7, 4.5], [1.1, 3.0], [1.7, 2.1], [2.6, 1.6], [4.0, 1.3], [.inf, 1.14]]
  # Where the declination starts: high in a sentence's first phrase, low in the last of several.
  heights: {high: 0.46, mid: 0.38, low: 0.32}
  anacrusis: -0.05  # added if the phrase begins with an unaccented syllable

speeds: {slow: 12, fast: 20, very_fast: 34}  # beta in 1/s
peaks: {early: 0.0, late: 0.5, very_late: 1.0}  # the place in the stressed vowel

initial: {height: 0.36, peak: very_late, rise: fast}
medial: {height: 0.32, peak: late, rise: fast}
emphatic: {height: 0.56, peak: late, rise: fast}
downstep: 0.9      # a medial height is multiplied by this for each medial group before it,
weak_syllable: 0.96  # and by this for each unaccented syllable since the last accent,
least_medial: 0.14   # down to this
# A fall by the length of its accent group: up to so many seconds, and the speed.
falls: [[0.2, very_fast], [0.45, fast], [.inf, slow]]

# The final accent group. `drop` is the share of the declination that is taken away from the
# stressed vowel on. `lift` is a rise on the last vowel, at the speed `lift_speed`.
endings:
  statement: {height: 0.34, peak: early, rise: fast, drop: 1.0}
  exclamation: {height: 0.6, peak: late, rise: fast, drop: 1.0}
  continuation: {height: 0.32, peak: early, rise: fast, drop: 0.3, lift: 0.42, lift_speed: fast}
  yes_no_question: {drop: 0.9, lift: 1.0, lift_speed: very_fast}
  wh_question: {drop: 1.0, lift: 0.3, lift_speed: fast}
  trailing: {drop: 0.0}
