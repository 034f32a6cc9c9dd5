// Speech from a server. Its offsets count code points; those given to callers count UTF-16 units.

import { cutIntoSections, unitOffsets } from "./sections.js";

const BUSY_ATTEMPTS = 3;
const LONGEST_SECTION = 1500;
// Seconds at rate 1, less the silence at the two sections' own edges.
const BETWEEN_SECTIONS = { sentence: 0.55, paragraph: 1, chapter: 2.5 };
const PATIENCE = 20; // seconds that the server may stay silent

export class SpeechError extends Error {
  constructor(code, message = code) {
    super(message);
    this.code = code;
  }
}

function patiently(promise) {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => reject(new SpeechError("timeout")), 1000 * PATIENCE);
    promise.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}

export const sleep = (seconds) => new Promise((wake) => setTimeout(wake, seconds * 1000));

async function* jsonLines(response) {
  const reader = response.body.getReader();
  const decoder = new TextDecoder();
  let rest = "";
  for (;;) {
    const { value, done } = await patiently(reader.read().catch(() => ({ done: true })));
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

  constructor(base) {
    this.#base = base;
  }

  async #call(path, order, signal) {
    const post = { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(order) };
    for (let attempt = 1; ; attempt++) {
      const response = await patiently(fetch(new URL(path, this.#base), { ...(order && post), signal }).catch(() => {
        throw new SpeechError("offline");
      }));
      if (response.ok) return response;
      const { code, message } = (await response.json().catch(() => null))?.error ?? {};
      if (code !== "busy" || attempt === BUSY_ATTEMPTS) throw new SpeechError(code, message);
      await sleep(0.3 * attempt);
    }
  }

  async voices() {
    return (this.#list ??= await (await this.#call("v1/voices")).json());
  }

  async #sections(text) {
    return cutIntoSections(text, Math.min(LONGEST_SECTION, (await this.voices()).limits.characters));
  }

  /** Where the syllables of a block start. */
  async syllables({ text, from }, { voice, lexicon }) {
    const starts = [];
    for (const section of await this.#sections(text)) {
      const units = unitOffsets(section.text, from + section.from);
      const found = await (await this.#call("v1/syllables", { text: section.text, voice, lexicon })).json();
      starts.push(...found.starts.map((start) => units[start]));
    }
    return starts;
  }

  /** The words of a sentence that were misread or skipped, or null if none was heard. */
  async check(text, { from, to }, audio, { voice, lexicon, literal }) {
    const sentence = text.slice(from, to);
    const units = unitOffsets(sentence, from);
    const { words, heard } = await (await this.#call("v1/check", { text: sentence, audio, voice, lexicon, literal })).json();
    const faulty = words.filter(({ verdict }) => verdict === "misread" || verdict === "skipped");
    return heard ? faulty.map((word) => ({ from: units[word.text_start], to: units[word.text_end] })) : null;
  }

  /** Yields the chunks that say `from` to `to`. It awaits `room` before each request. */
  async *speak(text, from, to, options, { signal, room, headings }) {
    let hasSpoken = false;
    for (const section of await this.#sections(text)) {
      if (section.to <= from || section.from >= to) continue;
      await room();
      const own = headings.map((heading) => heading.from).filter((at) => section.from <= at && at < section.to);
      const opensParagraph = /\n\s*\n\s*$/.test(text.slice(Math.max(0, section.from - 20), section.from));
      const kind = own[0] === section.from ? "chapter" : opensParagraph ? "paragraph" : "sentence";
      let gap = (BETWEEN_SECTIONS[kind] * (options.pauses ?? 1)) / options.rate;
      try {
        for await (const chunk of this.#stream(section, from, Math.min(to, section.to), headings.length ? own : null, options, signal)) {
          yield { ...chunk, gap };
          [gap, hasSpoken] = [0, true];
        }
      } catch (error) {
        // A section with nothing to say, such as a row of stars, is no fault if another has words.
        if (error.code !== "bad_text" || (!hasSpoken && section.to >= to)) throw error;
      }
    }
  }

  async *#stream(section, from, to, headings, options, signal) {
    const units = unitOffsets(section.text, section.from);
    const inCodePoints = (offset) => units.filter((unit) => unit < offset).length;
    const order = { text: section.text, span: [from, to].map(inCodePoints), headings: headings?.map(inCodePoints) };
    const located = (mark) => ({ ...mark, from: units[mark.text_start], to: units[mark.text_end] });
    const response = await this.#call("v1/speech/stream", { ...order, ...options }, signal);
    for await (const line of jsonLines(response)) {
      if (line.error) throw new SpeechError(line.error.code, line.error.message);
      if (line.done) return yield line;
      const withPhones = (syllable) => ({ ...located(syllable), phones: syllable.phones.map(located) });
      const words = line.words.map((word) => ({ ...located(word), syllables: word.syllables.map(withPhones) }));
      const endsSentence = line.sentences.length > 0;
      yield { start: line.start, sampleRate: line.sample_rate, samples: decodeSamples(line.audio), words, endsSentence };
    }
    throw new SpeechError("offline");
  }
}
