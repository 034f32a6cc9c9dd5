// Talks to the server. Its offsets count code points; those given to callers count UTF-16 units.

const BUSY_ATTEMPTS = 3;

export class SpeechError extends Error {
  constructor(code) {
    super(code);
    this.code = code;
  }
}

export const sleep = (seconds) => new Promise((wake) => setTimeout(wake, seconds * 1000));

async function call(path, options) {
  for (let attempt = 1; ; attempt++) {
    const response = await fetch(path, options).catch(() => {
      throw new SpeechError("offline");
    });
    if (response.ok) return response;
    const code = (await response.json().catch(() => null))?.error?.code;
    if (code !== "busy" || attempt === BUSY_ATTEMPTS) throw new SpeechError(code);
    await sleep(0.3 * attempt);
  }
}

export async function listVoices() {
  return (await call("v1/voices")).json();
}

async function* jsonLines(response) {
  const reader = response.body.getReader();
  const decoder = new TextDecoder();
  let rest = "";
  for (;;) {
    const { value, done } = await reader.read().catch(() => ({ done: true }));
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

/** Yields the chunks that say `from` to `to` of the text, and then `{done, warnings}`. */
export async function* speak(section, from, to, options, signal) {
  const units = [section.from];
  for (const character of section.text) units.push(units.at(-1) + character.length);
  const span = [from, to].map((offset) => units.filter((unit) => unit < offset).length);
  const located = (mark) => ({ ...mark, from: units[mark.text_start], to: units[mark.text_end] });

  const response = await call("v1/speech/stream", {
    method: "POST",
    headers: { "Content-Type": "application/json" },
    body: JSON.stringify({ text: section.text, span, ...options }),
    signal,
  });
  for await (const line of jsonLines(response)) {
    if (line.error) throw new SpeechError(line.error.code);
    if (line.done) return yield line;
    const words = line.words.map((word) => ({ ...located(word), syllables: word.syllables.map(located) }));
    yield { start: line.start, sampleRate: line.sample_rate, samples: decodeSamples(line.audio), words };
  }
  throw new SpeechError("offline");
}
