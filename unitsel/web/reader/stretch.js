// Changes the speed of recorded speech and keeps its pitch, by WSOLA (Verhelst and Roelands, 1993).

import { sleep } from "../request.js";

const LONGEST_STEP = 8; // ms of work, after which the page may draw
const HOP_SECONDS = 0.015;
const SEARCH_SECONDS = 0.007; // to each side: half of the longest pitch period

async function stretch(samples, sampleRate, rate) {
  const [hop, search] = [HOP_SECONDS, SEARCH_SECONDS].map((seconds) => Math.round(seconds * sampleRate));
  const padded = new Float32Array(samples.length + 6 * hop);
  padded.set(samples, search);
  const result = new Float32Array(Math.round(samples.length / rate));
  let natural = search; // where the sound that was just written goes on
  let rested = performance.now();
  for (let at = 0; at < result.length; at += hop) {
    if (performance.now() - rested > LONGEST_STEP) rested = await sleep(0).then(() => performance.now());
    const due = Math.round(at * rate) + search;
    let [best, bestFit] = [due, -Infinity];
    for (let start = due - search; start <= due + search; start++) {
      let [product, power] = [0, 1e-9];
      for (let n = 0; n < hop; n += 3) {
        product += padded[natural + n] * padded[start + n];
        power += padded[start + n] ** 2;
      }
      if (product / Math.sqrt(power) > bestFit) [best, bestFit] = [start, product / Math.sqrt(power)];
    }
    for (let n = 0; n < hop && at + n < result.length; n++) {
      const share = Math.sin((Math.PI * n) / 2 / hop) ** 2;
      result[at + n] = (1 - share) * padded[natural + n] + share * padded[best + n];
    }
    natural = best + hop;
  }
  return result;
}

/** A chunk, with its marks, at `rate` times its speed. */
export async function atRate(chunk, rate) {
  if (rate === 1) return chunk;
  const timed = (mark) => ({
    ...mark,
    start: mark.start / rate,
    end: mark.end / rate,
    syllables: mark.syllables?.map(timed),
    phones: mark.phones?.map(timed),
  });
  const samples = await stretch(chunk.samples, chunk.sampleRate, rate);
  return { ...chunk, start: chunk.start / rate, samples, words: chunk.words.map(timed) };
}
