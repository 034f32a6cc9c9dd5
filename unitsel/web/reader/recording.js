// Speech that an exported page holds: each record is a line of JSON and a line of MP3 in base64.

import { unitOffsets } from "./sections.js";

const ONSET = 0.05; // seconds kept before a sentence's first word
const BETWEEN_SYLLABLES = 0.25;

export class RecordedSource {
  #head;
  #passages = [];
  #slow = [];
  #syllables = [];
  #delay;
  #decoded = new Map();

  constructor(scripts) {
    const records = Array.from(scripts, (script) => {
      const content = script.textContent;
      return { ...JSON.parse(content.slice(0, content.indexOf("\n"))), script };
    });
    this.#head = records[0];
    this.text = this.#head.text;
    const units = unitOffsets(this.text, 0);
    this.headings = this.#head.headings.map(([, level, start]) => ({ level, from: units[start] }));
    for (const record of records.slice(1)) {
      if (!record.words) {
        this.#slow.push(...record.slow.map((clip) => clip && { record, clip }));
        this.#syllables.push(...record.syllables.map((clip) => ({ record, clip })));
        continue;
      }
      const words = record.words.map(([from, to, end, parts, help]) => {
        const syllables = parts.map(([a, b, start, text]) => ({ from: units[a], to: units[b], start, text }));
        return { from: units[from], to: units[to], start: syllables[0].start, end, syllables, help, isLast: record.ends.includes(to) };
      });
      this.#passages.push({ record, words });
    }
  }

  async #decode({ script }) {
    const bytes = atob(script.textContent.slice(script.textContent.indexOf("\n") + 1));
    const context = new OfflineAudioContext(1, 1, this.#head.sampleRate);
    return (await context.decodeAudioData(Uint8Array.from(bytes, (c) => c.charCodeAt(0)).buffer)).getChannelData(0);
  }

  /** Decoders differ in what they leave of the codec's delay, so a recorded click measures it. */
  async #chunk(record, start, end, words) {
    const { sampleRate, click } = this.#head;
    this.#delay ??= await this.#decode(this.#head).then((sound) =>
      sound.reduce((best, value, at) => (value > sound[best] ? at : best), 0) - Math.round(click * sampleRate));
    if (this.#decoded.size > 4) this.#decoded.clear();
    if (!this.#decoded.has(record)) this.#decoded.set(record, await this.#decode(record));
    const [first, last] = [start, end].map((time) => Math.max(0, Math.round(time * sampleRate) + this.#delay));
    return { start, sampleRate, samples: this.#decoded.get(record).subarray(first, last), words };
  }

  #between(from, to) {
    return this.#passages
      .filter(({ words }) => words.length ? words.at(-1).to > from && words[0].from < to : false)
      .map(({ record, words }) => ({ record, all: words, words: words.filter((word) => word.to > from && word.from < to) }));
  }

  async syllables({ from, to }) {
    return this.#between(from, to).flatMap(({ words }) => words.flatMap((word) => word.syllables.map((s) => s.from)));
  }

  async *speak(_, from, to, { mode }, { room }) {
    for (const { record, all, words } of this.#between(from, to)) {
      if (mode) {
        for (const word of words) yield* this.#help(word, mode);
        continue;
      }
      await room();
      let [start, held] = [words[0] === all[0] ? 0 : words[0].start - 0.01, []];
      for (const [place, word] of words.entries()) {
        held.push(word);
        const next = words[place + 1];
        if (next && !word.isLast) continue;
        const end = next ? Math.max(word.end, next.start - ONSET) : record.duration;
        yield { ...(await this.#chunk(record, start, end, held)), endsSentence: word.isLast };
        [start, held] = [end, []];
      }
    }
  }

  async *#help(word, mode) {
    if (!this.#slow[word.help]) return;
    const { record, clip: [start, end, times, numbers] } = this.#slow[word.help];
    const syllables = word.syllables.slice(0, times.length).map((own, at) => ({ ...own, start: start + times[at] }));
    if (mode === "words") return yield await this.#chunk(record, start, end, [{ ...word, start, end, syllables }]);
    for (const [at, syllable] of syllables.entries()) {
      if (numbers[at] === null) continue;
      const { record: own, clip: [first, last] } = this.#syllables[numbers[at]];
      const piece = { ...word, start: first, end: last, syllables: [{ ...syllable, start: first }] };
      yield { ...(await this.#chunk(own, first, last, [piece])), gap: BETWEEN_SYLLABLES };
    }
  }
}
