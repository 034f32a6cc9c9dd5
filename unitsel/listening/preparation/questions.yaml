# Built-in wording, model-written. Labels run from the lowest score to the highest.

# After the scales of ITU-T P.85.
p85:
  impression:
    question: {pl: "Jakie jest ogólne wrażenie?", en: "What is your overall impression?"}
    labels: {pl: [złe, słabe, średnie, dobre, doskonałe], en: [bad, poor, fair, good, excellent]}
  effort:
    question: {pl: "Ile wysiłku wymaga zrozumienie?", en: "How much effort does it take to understand?"}
    labels:
      pl: [żaden wysiłek nie pomaga, dużo, trochę, wystarczy uwaga, wcale]
      en: [no effort is enough, much, some, attention is enough, none]
  comprehension:
    question: {pl: "Jak często słowa są niezrozumiałe?", en: "How often are words hard to make out?"}
    labels: {pl: [cały czas, często, czasem, rzadko, nigdy], en: [all the time, often, at times, rarely, never]}
  articulation:
    question: {pl: "Czy głoski są wyraźne?", en: "Are the sounds distinct?"}
    labels: {pl: [wcale, niezbyt, dość, tak, bardzo], en: [not at all, not very, fairly, "yes", very]}
  pronunciation:
    question: {pl: "Czy słychać błędy wymowy?", en: "Do you hear faults of pronunciation?"}
    labels:
      pl: [bardzo drażniące, drażniące, lekko drażniące, "tak, ale nie drażnią", nie]
      en: [very annoying, annoying, slightly annoying, "yes, but not annoying", "no"]
  rate:
    question: {pl: "Jakie jest tempo?", en: "How is the speed?"}
    labels:
      pl: [dużo za wolne, za wolne, odpowiednie, za szybkie, dużo za szybkie]
      en: [much too slow, too slow, right, too fast, much too fast]
  pleasantness:
    question: {pl: "Jaki jest ten głos?", en: "How is the voice?"}
    labels:
      pl: [bardzo nieprzyjemny, nieprzyjemny, obojętny, przyjemny, bardzo przyjemny]
      en: [very unpleasant, unpleasant, neutral, pleasant, very pleasant]

questionnaire:
  native_language:
    question: {pl: "Jaki jest Twój język ojczysty?", en: "What is your native language?"}
    labels: {pl: [polski, angielski, inny], en: [Polish, English, other]}
  age:
    question: {pl: "Ile masz lat?", en: "How old are you?"}
    labels: ["< 18", 18–29, 30–44, 45–59, 60+]
  hearing:
    question: {pl: "Czy masz ubytek słuchu?", en: "Do you have a hearing loss?"}
    labels: {pl: [nie, tak, nie wiem], en: ["no", "yes", not sure]}
  equipment:
    question: {pl: "Na czym słuchasz?", en: "What are you listening with?"}
    labels: {pl: [słuchawki nauszne, słuchawki douszne, głośniki], en: [headphones, earphones, loudspeakers]}

# Spoken in an attention check, with a number.
check:
  pl: "To jest pytanie kontrolne. Wybierz odpowiedź numer {}."
  en: "This is an attention check. Please choose answer number {}."
