// The child's turn at a sentence: the cue, the verdict, the praise or the help, and another try.

import { sleep } from "../request.js";
import { isFault } from "./progress.js";

/** @typedef {import("./reading.js").Run} Run */

const TRIES = 2;
const MOST_HELPED = 2; // words of one sentence
const PRAISE = ["Brawo!", "Bardzo dobrze!", "Świetnie!", "Pięknie!"];
const SAYINGS = {
  silence: "Nie słyszę cię. Spróbuj jeszcze raz.",
  rest: "Dobrze. Przeczytaj do końca.",
  help: "Posłuchaj.",
  again: "Przeczytaj całe zdanie jeszcze raz.",
  onward: "Dziękuję. Czytamy dalej.",
};

/** @returns {Chunk} two rising notes */
function chime(sampleRate = 24000) {
  const length = 0.11 * sampleRate;
  const note = (n) => 0.2 * Math.sin((Math.PI * (n % length)) / length) * Math.sin((2 * Math.PI * (n < length ? 660 : 880) * n) / sampleRate);
  return { start: 0, sampleRate, samples: Float32Array.from({ length: 2 * length }, (_, n) => note(n)), words: [] };
}

export class Coach {
  #reader;
  #praised = 0;

  /**
   * @param {object} reader
   * @param {Record<string, PageElement>} reader.ui
   * @param {import("./ear.js").Ear} reader.ear
   * @param {import("./player.js").Player} reader.player
   * @param {import("./sheet.js").Sheet} reader.sheet
   * @param {import("./progress.js").Progress} reader.progress
   * @param {(span: Span, audio: string) => Promise<CheckedWord[]>} reader.check
   * @param {(run: Run, text: string) => Promise<void>} reader.say
   * @param {(run: Run, word: Span, mode: string) => Promise<void>} reader.help
   */
  constructor(reader) {
    this.#reader = reader;
  }

  /**
   * @param {Run} run
   * @param {string} text
   * @param {Span} sentence
   */
  async turn(run, text, sentence) {
    const { sheet, progress, say, help } = this.#reader;
    let [span, silences, misses] = [sentence, 0, 0];
    while (!run.isOver) {
      sheet.lightSentence(span);
      const { words, seconds } = await this.#listen(run, span);
      if (run.isOver) return;
      // The words after the last that was heard may be those that we did not wait for.
      const read = words.slice(0, words.map(({ verdict }) => verdict !== "skipped").lastIndexOf(true) + 1);
      const faults = read.filter(isFault);
      if (read.length) progress.note(text, read, seconds);
      if (!read.length) {
        if (++silences === TRIES) return say(run, SAYINGS.onward);
        await say(run, SAYINGS.silence);
      } else if (faults.length) {
        if (++misses === TRIES) return say(run, SAYINGS.onward);
        await say(run, SAYINGS.help);
        for (const word of faults.slice(0, MOST_HELPED)) for (const mode of ["words", "syllables"]) await help(run, word, mode);
        await say(run, SAYINGS.again);
        span = sentence;
      } else if (read.length < words.length) {
        await say(run, SAYINGS.rest);
        span = { from: words[read.length].from, to: sentence.to };
      } else {
        const isSure = 2 * read.filter(({ verdict }) => verdict === "right").length >= read.length;
        return say(run, isSure ? PRAISE[this.#praised++ % PRAISE.length] : SAYINGS.onward);
      }
    }
  }

  /** Clears the cue and the light. */
  end() {
    this.#reader.sheet.lightSentence();
    this.#show("");
  }

  /** A pause in the middle of it starts it again. */
  async #listen(run, span) {
    const { ui, ear, player, check } = this.#reader;
    for (;;) {
      while (run.isPaused && !run.isOver) await sleep(0.05);
      if (!run.isOver) await ear.open();
      if (run.isOver) return { words: [], seconds: 0 };
      const pauses = run.pauses;
      player.forgetWords();
      player.add(chime());
      await run.waitUntil(0);
      let isFinished = false;
      ui.finished.onclick = () => (isFinished = true);
      const isBroken = () => run.isOver || run.pauses !== pauses;
      if (isBroken()) continue;
      this.#show("listening");
      const onLevel = (isSpeech) => ui.turn.classList.toggle("hears", isSpeech);
      const { audio, seconds } = await ear.record(player.context, () => isFinished || isBroken(), onLevel);
      if (!run.isOver) this.#show(isBroken() ? "" : "checking");
      if (isBroken()) continue;
      const words = seconds || isFinished ? await check(span, audio) : [];
      if (!run.isOver) this.#show("");
      return { words, seconds };
    }
  }

  #show(state) {
    const { turn, finished, play } = this.#reader.ui;
    if (state !== "listening" && finished.matches(":focus")) play.focus({ preventScroll: true });
    turn.dataset.state = state;
    turn.hidden = !state;
    if (state === "listening") this.#reader.sheet.showSentence();
    finished.disabled = state !== "listening";
    if (state === "listening" && play.matches(":focus")) finished.focus({ preventScroll: true });
  }
}
