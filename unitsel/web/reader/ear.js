// Records a child's turn, from the cue until the child has finished. No sound is kept.

import { Failure, sleep } from "../request.js";

// Seconds: before the child starts, of a beginner's pause, and of the whole turn.
const LONGEST_WAIT = 10;
const LONGEST_PAUSE = 4;
const LONGEST_TURN = 57;
const STEP = 0.04;
const SHORTEST_SPEECH = 0.1;
// Speech is this many dB over the quietest moment, and never under this level.
const [ABOVE_NOISE, FAINTEST] = [12, -58];

function setAudioSession(type) {
  if (navigator.audioSession) navigator.audioSession.type = type;
}

/** @param {AnalyserNode} analyser */
function decibels(analyser) {
  const samples = new Float32Array(analyser.fftSize);
  analyser.getFloatTimeDomainData(samples);
  return 10 * Math.log10(samples.reduce((sum, sample) => sum + sample * sample, 1e-9) / samples.length);
}

async function inBase64(blob) {
  const reader = new FileReader();
  await new Promise((resolve) => Object.assign(reader, { onloadend: resolve }).readAsDataURL(blob));
  return String(reader.result).replace(/^.*,/, "");
}

export class Ear {
  /** @type {MediaStream | null} */
  #stream = null;

  async open() {
    if (this.#stream?.active) return;
    if (!navigator.mediaDevices?.getUserMedia || !window.MediaRecorder) {
      throw new Failure(isSecureContext ? "no_microphone" : "insecure");
    }
    setAudioSession("play-and-record");
    this.#stream = await navigator.mediaDevices.getUserMedia({ audio: true }).catch(({ message }) => {
      setAudioSession("playback");
      throw new Failure("no_microphone", message);
    });
  }

  close() {
    if (!this.#stream) return;
    for (const track of this.#stream.getTracks()) track.stop();
    this.#stream = null;
    setAudioSession("playback");
  }

  /**
   * The sound in base64, and the seconds from the first speech in it to the last.
   * @param {AudioContext} context
   * @param {() => boolean} isEnded whether something other than silence has ended the turn
   * @param {(isSpeech: boolean) => void} onLevel
   */
  async record(context, isEnded, onLevel) {
    const [recorder, parts] = [new MediaRecorder(this.#stream), []];
    const [input, analyser] = [context.createMediaStreamSource(this.#stream), context.createAnalyser()];
    input.connect(analyser);
    recorder.ondataavailable = ({ data }) => parts.push(data);
    const stopped = new Promise((resolve) => (recorder.onstop = resolve));
    recorder.start();
    const [begun, levels] = [performance.now(), []];
    let [now, speech] = [0, []];
    const isOver = () => (speech.length * STEP >= SHORTEST_SPEECH ? now > speech.at(-1).time + LONGEST_PAUSE : now > LONGEST_WAIT);
    while (!isEnded() && !isOver() && now < LONGEST_TURN && recorder.state !== "inactive") {
      await sleep(STEP);
      now = (performance.now() - begun) / 1000;
      levels.push({ time: now, level: decibels(analyser) });
      // The first moments may come before the microphone's sound does.
      const noise = Math.min(...levels.slice(Math.min(5, levels.length - 1)).map(({ level }) => level));
      speech = levels.filter(({ level }) => level > Math.max(noise + ABOVE_NOISE, FAINTEST));
      onLevel(speech.at(-1)?.time === now);
    }
    if (recorder.state !== "inactive") recorder.stop();
    await stopped;
    input.disconnect();
    const seconds = speech.length * STEP >= SHORTEST_SPEECH ? speech.at(-1).time - speech[0].time + STEP : 0;
    return { audio: await inBase64(new Blob(parts)), seconds };
  }
}
