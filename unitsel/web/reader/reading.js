// One stretch of text being played: it feeds the player, and reports what is heard.

import { sleep } from "../request.js";

const SECONDS_AHEAD = 15; // more is fetched when so little is left to play
const REPEAT = { factor: 1.2, extra: 1 }; // the pause after a sentence, by its length

export class Run {
  isPaused = false;
  pauses = 0; // how often it was paused
  isChildsTurn = false;
  hasSounded = false;
  started = performance.now();
  #control = new AbortController();
  #player;

  /** `isReading` is false for a single word. */
  constructor(player, isReading) {
    this.#player = player;
    this.isReading = isReading;
  }

  get isOver() {
    return this.#control.signal.aborted;
  }

  end() {
    this.#control.abort();
    this.#player.clear();
  }

  /** Calls `onHeard` with what is heard and what was, whenever that changes. */
  follow(onHeard, shown = {}) {
    if (this.isOver) return;
    const heard = this.#player.heard();
    if (["word", "syllable", "phone"].some((kind) => heard[kind] !== shown[kind])) onHeard(heard, shown);
    requestAnimationFrame(() => this.follow(onHeard, heard));
  }

  /**
   * `speak` makes the chunks. With `echoes`, each sentence is followed by time to repeat it.
   * `listen`, if given, is awaited with the sentence's span instead, and says whether it did listen.
   */
  async feed(speak, onChunk, echoes, listen) {
    const room = () => this.waitUntil(SECONDS_AHEAD);
    let [sentence, pause, words] = [0, 0, []];
    for await (const chunk of speak({ signal: this.#control.signal, room, mayWait: Boolean(listen) })) {
      if (this.isOver) return;
      onChunk(chunk);
      if (chunk.done) continue;
      this.#player.add(chunk, (chunk.gap ?? 0) + pause);
      sentence += chunk.samples.length / chunk.sampleRate;
      words.push(...chunk.words);
      pause = echoes && chunk.endsSentence ? REPEAT.factor * sentence + REPEAT.extra : 0;
      if (pause && listen) {
        await this.waitUntil(0);
        if (!this.isOver && (await listen({ from: words[0].from, to: words.at(-1).to }))) pause = 0;
      }
      if (chunk.endsSentence) [sentence, words] = [0, []];
    }
  }

  /** Plays something between two sentences. `show` gives the words of a chunk that are to be lit. */
  async interject(speak, show) {
    let silence = 0.25;
    for await (const chunk of speak({ signal: this.#control.signal, room: () => {} })) {
      if (this.isOver) return;
      if (!chunk.done) this.#player.add({ ...chunk, words: show(chunk.words) }, silence);
      silence = 0;
    }
    await this.waitUntil(0);
  }

  async waitUntil(secondsLeft) {
    while (!this.isOver && this.#player.secondsLeft > secondsLeft) await sleep(0.05);
  }
}
