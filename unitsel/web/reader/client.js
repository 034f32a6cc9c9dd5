// Speech from a server. Its offsets count code points; those given to callers count UTF-16 units.

import { Failure, patiently, request, sleep } from "../request.js";
import { countBelow, unitOffsets } from "./offsets.js";

const BUSY_ATTEMPTS = 3;
const NEEDS_NO_PLAN = 300; // characters
const EDGE_SILENCE = 0.12; // seconds that two passages have of their own where they meet
const CHECKING_PATIENCE = 90; // seconds

async function* jsonLines(response) {
  const reader = response.body.getReader();
  const decoder = new TextDecoder();
  let rest = "";
  for (;;) {
    const { value, done } = await patiently(reader.read().catch(() => ({ done: true, value: null })));
    if (done) return;
    const lines = (rest + decoder.decode(value, { stream: true })).split("\n");
    rest = lines.pop();
    for (const line of lines) yield JSON.parse(line);
  }
}

function decodeSamples(base64) {
  const bytes = atob(base64);
  const samples = new Float32Array(bytes.length / 2);
  for (let i = 0; i < samples.length; i++) {
    samples[i] = ((bytes.charCodeAt(2 * i + 1) << 24) | (bytes.charCodeAt(2 * i) << 16)) / 2 ** 31;
  }
  return samples;
}

export class ServerSource {
  #base;
  #list;
  #plan;

  /** @param {string | URL} base */
  constructor(base) {
    this.#base = base;
  }

  async #call(path, body, options = {}) {
    for (let attempt = 1; ; attempt++) {
      try {
        return await request(new URL(path, this.#base), { body, ...options });
      } catch (error) {
        if (error.code !== "busy" || attempt === BUSY_ATTEMPTS) throw error;
      }
      await sleep(0.3 * attempt);
    }
  }

  async voices() {
    this.#list ??= await (await this.#call("v1/voices")).json();
    return this.#list;
  }

  /** The server cuts a long text, and says what each passage needs from the others. */
  async #passages(text, { voice, dialogue_voice }, headings = []) {
    const { limits } = await this.voices();
    const isShort = text.length <= Math.min(NEEDS_NO_PLAN, limits.characters);
    const key = JSON.stringify([voice, dialogue_voice, headings]);
    if (this.#plan?.text === text && this.#plan.key === key) return this.#plan.passages;
    const units = unitOffsets(text);
    const starts = headings.length ? headings.map(({ from }) => countBelow(units, from)) : undefined;
    if (isShort) return [{ from: 0, to: text.length, pause: 0, facts: { headings: starts } }];
    const planned = await (await this.#call("v1/plan", { text, voice, dialogue_voice, headings: starts })).json();
    const passages = planned.passages.map(({ text_start, text_end, pause, ...facts }) => ({ from: units[text_start], to: units[text_end], pause, facts }));
    this.#plan = { text, key, passages };
    return passages;
  }

  /** Where the syllables of a block start. */
  async syllables({ text, from }, { voice, lexicon }) {
    const starts = [];
    const fits = text.length <= (await this.voices()).limits.characters;
    for (const part of fits ? [{ from: 0, to: text.length }] : await new ServerSource(this.#base).#passages(text, { voice, dialogue_voice: undefined })) {
      const own = text.slice(part.from, part.to);
      const units = unitOffsets(own, from + part.from);
      const found = await (await this.#call("v1/syllables", { text: own, voice, lexicon })).json();
      starts.push(...found.starts.map((start) => units[start]));
    }
    return starts;
  }

  /**
   * A verdict on each word of a span, or none if nothing was heard.
   * @returns {Promise<CheckedWord[]>}
   */
  async check(text, { from, to }, audio, { voice, lexicon, literal }) {
    const body = { text: text.slice(from, to), audio, voice, lexicon, literal };
    const units = unitOffsets(body.text, from);
    const { words, heard } = await (await this.#call("v1/check", body, { patience: CHECKING_PATIENCE })).json();
    return heard ? words.map(({ text, verdict, text_start, text_end }) => ({ text, verdict, from: units[text_start], to: units[text_end] })) : [];
  }

  /**
   * Yields the chunks that say `from` to `to`. It awaits `room` before each request.
   * With `mayWait`, a passage is fetched whole, since the server drops a client that stops reading.
   * @returns {AsyncGenerator<Chunk>}
   */
  async *speak(text, from, to, options, { signal, room, headings, mayWait = false }) {
    let hasSpoken = false;
    for (const passage of await this.#passages(text, options, headings)) {
      if (passage.to <= from || passage.from >= to) continue;
      await room();
      let gap = Math.max(0, (passage.pause * (options.pauses ?? 1)) / options.rate - EDGE_SILENCE);
      try {
        const chunks = this.#stream(text.slice(passage.from, passage.to), passage.from, [from, to], { ...options, ...passage.facts }, signal);
        for await (const chunk of mayWait ? await collected(chunks) : chunks) {
          yield { ...chunk, gap };
          [gap, hasSpoken] = [0, true];
        }
      } catch (error) {
        // A passage with nothing to say, such as a row of stars, is no fault if another has words.
        if (error.code !== "bad_text" || (!hasSpoken && passage.to >= to)) throw error;
      }
    }
  }

  async *#stream(text, offset, wanted, options, signal) {
    const units = unitOffsets(text, offset);
    const span = wanted.map((at) => Math.min(countBelow(units, at), units.length - 1));
    const located = (mark) => ({ ...mark, from: units[mark.text_start], to: units[mark.text_end] });
    const response = await this.#call("v1/speech/stream", { text, span, ...options }, { signal });
    for await (const line of jsonLines(response)) {
      if (line.error) throw new Failure(line.error.code, line.error.message);
      if (line.done) return yield line;
      const withPhones = (syllable) => ({ ...located(syllable), phones: syllable.phones.map(located) });
      const words = line.words.map((word) => ({ ...located(word), syllables: word.syllables.map(withPhones) }));
      const endsSentence = line.sentences.length > 0;
      yield { start: line.start, sampleRate: line.sample_rate, samples: decodeSamples(line.audio), words, endsSentence };
    }
    throw new Failure("offline");
  }
}

async function collected(chunks) {
  const all = [];
  for await (const chunk of chunks) all.push(chunk);
  return all;
}
