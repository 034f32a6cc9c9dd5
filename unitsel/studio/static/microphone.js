// Uncompressed sound, with the browser's own processing off.
const PRE_ROLL = 0.25; // seconds kept from before the key, for a speaker who starts at once
const POST_ROLL = 0.3;
export const LONGEST = 58;

export class Microphone {
  #blocks = [];
  #count = 0;
  #isRecording = false;

  constructor(stream, context) {
    this.stream = stream;
    this.context = context;
    this.rate = context.sampleRate;
  }

  /** `onLevel` gets each block's peak in dB, and `onLost` is called if the device goes. */
  static async open(onLevel, onLost) {
    const audio = { echoCancellation: false, noiseSuppression: false, autoGainControl: false, channelCount: 1 };
    const stream = await navigator.mediaDevices.getUserMedia({ audio });
    stream.getAudioTracks()[0].onended = onLost;
    const context = new AudioContext();
    await context.audioWorklet.addModule("tap.js");
    const tap = new AudioWorkletNode(context, "tap", { channelCount: 1, channelCountMode: "explicit" });
    context.createMediaStreamSource(stream).connect(tap).connect(context.destination);
    await context.resume();
    const microphone = new Microphone(stream, context);
    tap.port.onmessage = ({ data }) => {
      microphone.#add(data);
      onLevel(20 * Math.log10(data.reduce((peak, sample) => Math.max(peak, Math.abs(sample)), 1e-6)));
    };
    return microphone;
  }

  get isLive() {
    return this.stream.getAudioTracks()[0].readyState === "live";
  }

  #add(block) {
    this.#blocks.push(block);
    this.#count += block.length;
    while (!this.#isRecording && this.#count > PRE_ROLL * this.rate) this.#count -= this.#blocks.shift().length;
  }

  start() {
    this.#isRecording = true;
  }

  /** The take, as float32 samples. */
  async stop() {
    await new Promise((resolve) => setTimeout(resolve, 1000 * POST_ROLL));
    const take = new Blob(this.#blocks);
    this.#blocks = [];
    this.#count = 0;
    this.#isRecording = false;
    return take;
  }
}

/** A take as a WAV file, for when the server cannot keep it. */
export function asWav(take, rate) {
  const tag = (name) => new TextEncoder().encode(name);
  const format = [Uint32Array.of(16), Uint16Array.of(3, 1), Uint32Array.of(rate, 4 * rate), Uint16Array.of(4, 32)];
  const sizes = [36 + take.size, take.size].map((size) => Uint32Array.of(size));
  return new Blob([tag("RIFF"), sizes[0], tag("WAVEfmt "), ...format, tag("data"), sizes[1], take], { type: "audio/wav" });
}
