// Speech that a lesson's folder or an exported page holds. docs/lessons.md describes the format.

import { Failure } from "../request.js";
import { unitOffsets } from "./offsets.js";
import { atRate } from "./stretch.js";

const FORMAT = 1;
const ONSET = 0.05; // seconds kept before a sentence's first word
const MOST_OPEN = 6; // records

/** A page that was opened from a disk may load scripts, but may not fetch. */
function loadRecord(src) {
  return new Promise((resolve, reject) => {
    const script = Object.assign(document.createElement("script"), { src, record: null });
    script.onload = script.onerror = () => {
      script.remove();
      if (script.record) resolve(script.record);
      else reject(new Failure("missing_files", `cannot load ${src}`));
    };
    document.head.append(script);
  });
}

function decodeBytes(base64) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return bytes.buffer;
}

export class RecordedSource {
  #lesson;
  #base;
  #units;
  #holders = new Map(); // the record of each help and clip
  #delay;
  #opened = new Map();

  /** In a page, each script is a line with a record's header, and a line with the record. */
  static inPage(scripts) {
    const [head, ...records] = Array.from(scripts, (script) => ({ ...JSON.parse(script.textContent.split("\n", 1)[0]), script }));
    return new RecordedSource({ ...head, records }, location.href);
  }

  /** @param {URL} folder */
  static async inFolder(folder) {
    const lesson = await loadRecord(new URL("lesson.js", folder).href);
    if (lesson.format > FORMAT) throw new Failure("bad_attribute", "the lesson needs a later unitsel-reader.js");
    return new RecordedSource(lesson, folder);
  }

  constructor(lesson, base) {
    [this.#lesson, this.#base, this.#units] = [lesson, base, unitOffsets(lesson.text)];
    const located = (own) => ({ ...own, from: this.#units[own.text_start] });
    this.text = lesson.text;
    this.modes = lesson.modes;
    this.headings = lesson.headings.map(located);
    this.chapters = lesson.chapters?.map(located);
    for (const record of lesson.records) for (const id of record.ids ?? []) this.#holders.set(id, record);
  }

  #open(record) {
    const read = async () => (record.file ? loadRecord(new URL(record.file, this.#base).href) : JSON.parse(record.script.textContent.split("\n")[1]));
    const opened = this.#opened.get(record) ?? read();
    opened.catch(() => this.#opened.delete(record));
    this.#opened.delete(record); // the latest is last
    this.#opened.set(record, opened);
    if (this.#opened.size > MOST_OPEN) this.#opened.delete(this.#opened.keys().next().value);
    return opened;
  }

  async #decode(content) {
    content.sound ??= new OfflineAudioContext(1, 1, this.#lesson.sample_rate).decodeAudioData(decodeBytes(content.mp3));
    return (await content.sound).getChannelData(0);
  }

  /** Decoders differ in what they leave of the codec's delay, so a recorded click measures it. */
  async #chunk(content, start, end, words) {
    const sampleRate = this.#lesson.sample_rate;
    if (this.#delay === undefined) {
      const record = this.#lesson.records.find(({ click }) => click);
      const sound = await this.#decode(await this.#open(record));
      this.#delay = sound.reduce((best, value, at) => (value > sound[best] ? at : best), 0) - Math.round(record.click * sampleRate);
    }
    const [first, last] = [start, end].map((time) => Math.max(0, Math.round(time * sampleRate) + this.#delay));
    return { start, sampleRate, samples: (await this.#decode(content)).subarray(first, last), words };
  }

  /** @returns {SyllableMark[]} */
  #syllables(stored, offset, zero = 0) {
    const units = this.#units;
    return stored.map(([first, last, text, sounds]) => {
      const at = offset + first;
      const phones = sounds.map(([start, viseme, a, b]) => ({ start: zero + start, viseme, from: units[at + a], to: units[at + b] }));
      return { from: units[at], to: units[offset + last], start: phones[0].start, text, phones };
    });
  }

  async *#between(from, to) {
    const units = this.#units;
    for (const record of this.#lesson.records) {
      const { offset, span } = record;
      if (!span || units[offset + span[1]] <= from || units[offset + span[0]] >= to) continue;
      const content = await this.#open(record);
      const all = content.words.map(([first, last, end, parts, help]) => {
        const syllables = this.#syllables(parts, offset);
        const place = { from: units[offset + first], to: units[offset + last], offset: offset + first };
        return { ...place, start: syllables[0].start, end, syllables, help, isLast: content.ends.includes(last) };
      });
      yield { content, all, words: all.filter((word) => word.to > from && word.from < to) };
    }
  }

  async syllables({ from, to }) {
    const starts = [];
    for await (const { words } of this.#between(from, to)) starts.push(...words.flatMap((word) => word.syllables.map((s) => s.from)));
    return starts;
  }

  /** @returns {AsyncGenerator<Chunk>} */
  async *speak(_, from, to, { mode, rate }, { room }) {
    for await (const { content, all, words } of this.#between(from, to)) {
      if (mode) {
        for (const word of words) yield* this.#help(word, mode);
        continue;
      }
      const isWhole = words[0] === all[0] && (from === 0 || words[0].from > from);
      let [start, held] = [isWhole ? 0 : words[0]?.start - (words[0] === all[0] ? ONSET : 0.01), []];
      for (const [place, word] of words.entries()) {
        held.push(word);
        const next = words[place + 1];
        if (next && !word.isLast) continue;
        await room();
        const end = next ? Math.max(word.end, next.start - ONSET) : content.duration;
        yield { ...(await atRate(await this.#chunk(content, Math.max(0, start), end, held), rate)), endsSentence: word.isLast };
        [start, held] = [end, []];
      }
    }
  }

  /** One chunk, so that no piece comes late. */
  async *#help(word, mode) {
    const steps = (await this.#open(this.#holders.get(word.help))).helps[word.help][mode] ?? [];
    const [sampleRate, parts, syllables] = [this.#lesson.sample_rate, [], []];
    let length = 0;
    for (const [pause, clip, stored] of steps) {
      const content = await this.#open(this.#holders.get(clip));
      const { samples } = await this.#chunk(content, content.clips[clip][0], content.clips[clip][1], []);
      length += Math.round(pause * sampleRate);
      const own = this.#syllables(stored, word.offset, length / sampleRate);
      parts.push([samples, length]);
      length += samples.length;
      own.at(-1).phones.at(-1).end = length / sampleRate - ONSET;
      syllables.push(...own);
    }
    const samples = new Float32Array(length);
    for (const [part, at] of parts) samples.set(part, at);
    if (length) yield { start: 0, sampleRate, samples, words: [{ ...word, start: syllables[0].start, end: length / sampleRate, syllables }] };
  }
}
