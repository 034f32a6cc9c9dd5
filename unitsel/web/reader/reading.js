// One stretch of text being played: it feeds the player, and reports what is heard.

import { sleep } from "./client.js";

const SECONDS_AHEAD = 15; // more is fetched when so little is left to play
const REPEAT = { factor: 1.2, extra: 1, longest: 55 }; // the pause after a sentence, by its length

export class Run {
  isPaused = false;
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
   * `listen`, if given, is awaited for that time, with the sentence's span.
   */
  async feed(speak, onChunk, echoes, listen) {
    const room = () => this.waitUntil(SECONDS_AHEAD);
    let [sentence, pause, words] = [0, 0, []];
    for await (const chunk of speak({ signal: this.#control.signal, room })) {
      if (this.isOver) return;
      onChunk(chunk);
      if (chunk.done) continue;
      this.#player.add(chunk, (chunk.gap ?? 0) + pause);
      sentence += chunk.samples.length / chunk.sampleRate;
      words.push(...chunk.words);
      pause = echoes && chunk.endsSentence ? REPEAT.factor * sentence + REPEAT.extra : 0;
      if (pause && listen) {
        await this.waitUntil(0);
        if (!this.isOver) await listen({ from: words[0].from, to: words.at(-1).to }, Math.min(pause + sentence / 2, REPEAT.longest));
        pause = 0;
      }
      if (chunk.endsSentence) [sentence, words] = [0, []];
    }
  }

  /** Ends early if the reading is paused or stopped, and then gives false. */
  async wait(seconds) {
    const end = performance.now() + 1000 * seconds;
    while (!this.isOver && !this.isPaused && performance.now() < end) await sleep(0.05);
    return !this.isOver && !this.isPaused;
  }

  async waitUntil(secondsLeft) {
    while (!this.isOver && this.#player.secondsLeft > secondsLeft) await sleep(0.05);
  }
}
