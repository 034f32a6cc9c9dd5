// Speech that an exported page holds. A record is a line of JSON that says what it has, a line of
// JSON with its marks, and a line of MP3 in base64. A long book keeps the last two in a file.

import { SpeechError } from "./client.js";
import { unitOffsets } from "./sections.js";
import { atRate } from "./stretch.js";

const ONSET = 0.05; // seconds kept before a sentence's first word
const BETWEEN_SYLLABLES = 0.25;
const MOST_OPEN = 6; // records

/** A page that was opened from a disk may load scripts, but may not fetch. */
function loadLines(src) {
  return new Promise((resolve, reject) => {
    const script = Object.assign(document.createElement("script"), { src });
    script.onload = script.onerror = () => {
      script.remove();
      if (script.lines) resolve(script.lines);
      else reject(new SpeechError("missing_files"));
    };
    document.head.append(script);
  });
}

export class RecordedSource {
  #head;
  #units;
  #passages = [];
  #slow = []; // for each distinct word: its record, and its place there
  #syllables = [];
  #delay;
  #opened = new Map();

  constructor(scripts) {
    const records = Array.from(scripts, (script) => ({ ...JSON.parse(script.textContent.split("\n", 1)[0]), script }));
    this.#head = records[0];
    this.text = this.#head.text;
    this.#units = unitOffsets(this.text, 0);
    this.headings = this.#head.headings.map(([, level, start]) => ({ level, from: this.#units[start] }));
    for (const record of records.slice(1)) {
      if (record.span) this.#passages.push(record);
      for (let at = 0; at < record.slow; at++) this.#slow.push([record, at]);
      for (let at = 0; at < record.syllables; at++) this.#syllables.push([record, at]);
    }
  }

  #open(record) {
    const read = async () => {
      const [marks, audio] = record.file ? await loadLines(record.file) : record.script.textContent.split("\n").slice(1);
      return { ...JSON.parse(marks), audio };
    };
    if (!this.#opened.has(record)) {
      if (this.#opened.size >= MOST_OPEN) this.#opened.delete(this.#opened.keys().next().value);
      this.#opened.set(record, read());
      this.#opened.get(record).catch(() => this.#opened.delete(record));
    }
    return this.#opened.get(record);
  }

  async #decode(content) {
    const bytes = () => Uint8Array.from(atob(content.audio), (c) => c.charCodeAt(0)).buffer;
    content.sound ??= new OfflineAudioContext(1, 1, this.#head.sampleRate).decodeAudioData(bytes());
    return (await content.sound).getChannelData(0);
  }

  /** Decoders differ in what they leave of the codec's delay, so a recorded click measures it. */
  async #chunk(content, start, end, words) {
    const { sampleRate, click } = this.#head;
    this.#delay ??= await this.#decode(await this.#open(this.#head)).then((sound) =>
      sound.reduce((best, value, at) => (value > sound[best] ? at : best), 0) - Math.round(click * sampleRate));
    const [first, last] = [start, end].map((time) => Math.max(0, Math.round(time * sampleRate) + this.#delay));
    return { start, sampleRate, samples: (await this.#decode(content)).subarray(first, last), words };
  }

  async *#between(from, to) {
    const units = this.#units;
    for (const record of this.#passages.filter(({ span }) => units[span[1]] > from && units[span[0]] < to)) {
      const content = await this.#open(record);
      const all = content.words.map(([first, last, end, parts, help]) => {
        const syllables = parts.map(([a, b, text, sounds]) => {
          const phones = sounds.map(([start, viseme, x, y]) => ({ start, viseme, from: units[a + x], to: units[a + y] }));
          return { from: units[a], to: units[b], start: phones[0].start, text, phones };
        });
        return { from: units[first], to: units[last], start: syllables[0].start, end, syllables, help, isLast: content.ends.includes(last) };
      });
      yield { content, all, words: all.filter((word) => word.to > from && word.from < to) };
    }
  }

  async syllables({ from, to }) {
    const starts = [];
    for await (const { words } of this.#between(from, to)) starts.push(...words.flatMap((word) => word.syllables.map((s) => s.from)));
    return starts;
  }

  async *speak(_, from, to, { mode, rate }, { room }) {
    for await (const { content, all, words } of this.#between(from, to)) {
      if (mode) {
        for (const word of words) yield* this.#help(word, mode);
        continue;
      }
      let [start, held] = [words[0] === all[0] ? 0 : words[0]?.start - 0.01, []];
      for (const [place, word] of words.entries()) {
        held.push(word);
        const next = words[place + 1];
        if (next && !word.isLast) continue;
        await room();
        const end = next ? Math.max(word.end, next.start - ONSET) : content.duration;
        yield { ...atRate(await this.#chunk(content, start, end, held), rate), endsSentence: word.isLast };
        [start, held] = [end, []];
      }
    }
  }

  async *#help(word, mode) {
    const [record, place] = this.#slow[word.help];
    const content = await this.#open(record);
    if (!content.slow[place]) return;
    const [start, end, times, numbers] = content.slow[place];
    const timed = (syllable, zero, starts) => {
      const phones = syllable.phones.slice(0, starts.length).map((phone, at) => ({ ...phone, start: zero + starts[at] }));
      return { ...syllable, start: phones[0].start, phones };
    };
    const syllables = word.syllables.slice(0, times.length).map((own, at) => timed(own, start, times[at]));
    if (mode === "words") return yield await this.#chunk(content, start, end, [{ ...word, start, end, syllables }]);
    for (const [at, syllable] of syllables.entries()) {
      if (numbers[at] === null) continue;
      const [other, otherPlace] = this.#syllables[numbers[at]];
      const own = await this.#open(other);
      const [first, last, starts] = own.syllables[otherPlace];
      const piece = { ...word, start: first, end: last, syllables: [timed(syllable, first, starts)] };
      yield { ...(await this.#chunk(own, first, last, [piece])), gap: BETWEEN_SYLLABLES };
    }
  }
}
