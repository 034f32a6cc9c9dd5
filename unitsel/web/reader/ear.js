// Records a child who repeats a sentence. The microphone is open only during a reading.

import { SpeechError } from "./client.js";

export class Ear {
  #stream = null;

  async open() {
    if (this.#stream?.active) return;
    if (!navigator.mediaDevices?.getUserMedia || !window.MediaRecorder) {
      throw new SpeechError(isSecureContext ? "no_microphone" : "insecure");
    }
    this.#stream = await navigator.mediaDevices.getUserMedia({ audio: true }).catch(({ message }) => {
      throw new SpeechError("no_microphone", message);
    });
  }

  close() {
    this.#stream?.getTracks().forEach((track) => track.stop());
    this.#stream = null;
  }

  /** What is heard until the promise `done` settles, in base64. */
  async record(done) {
    const [recorder, parts] = [new MediaRecorder(this.#stream), []];
    recorder.ondataavailable = ({ data }) => parts.push(data);
    const stopped = new Promise((resolve) => (recorder.onstop = resolve));
    recorder.start();
    await done;
    if (recorder.state !== "inactive") recorder.stop();
    await stopped;
    const reader = new FileReader();
    await new Promise((resolve) => Object.assign(reader, { onloadend: resolve }).readAsDataURL(new Blob(parts)));
    return reader.result.slice(reader.result.indexOf(",") + 1);
  }
}
