// Plays chunks end to end, and knows from the audio clock which sound is being heard.

const LEAD_SECONDS = 0.06;

export class Player {
  #context = null;
  #sources = new Set();
  #words = []; // each with the clock's time at its stream's zero
  #end = 0;

  /** Browsers allow sound only if this is first called in answer to a click or a key. */
  wake() {
    // "Playback" gets past an iPad's mute switch, but would shut the microphone.
    if (navigator.audioSession && navigator.audioSession.type !== "play-and-record") navigator.audioSession.type = "playback";
    this.#context ??= new AudioContext();
    this.#context.resume();
  }

  /** @returns {AudioContext} */
  get context() {
    return this.#context;
  }

  pause() {
    this.#context.suspend();
  }

  /** No word is heard until more are added. */
  forgetWords() {
    this.#words = [];
  }

  clear() {
    for (const source of this.#sources) source.stop();
    this.#sources.clear();
    this.#words = [];
    this.#end = 0;
  }

  /**
   * A chunk that comes late is played late, and its marks move with it.
   * @param {Chunk} chunk
   */
  add(chunk, silence = 0) {
    const context = this.#context;
    if (!chunk.samples.length) return;
    const buffer = context.createBuffer(1, chunk.samples.length, chunk.sampleRate);
    buffer.getChannelData(0).set(chunk.samples);
    const source = new AudioBufferSourceNode(context, { buffer });
    const start = Math.max(this.#end && this.#end + silence, context.currentTime + LEAD_SECONDS);
    source.connect(context.destination);
    source.onended = () => this.#sources.delete(source);
    source.start(start);
    this.#sources.add(source);
    this.#end = start + buffer.duration;
    for (const word of chunk.words) this.#words.push({ word, zero: start - chunk.start });
  }

  /** The time of what reaches the ear; wireless headphones are far behind the clock. */
  get #now() {
    const { currentTime, baseLatency, outputLatency } = this.#context;
    return currentTime - (baseLatency || 0) - (outputLatency || 0);
  }

  get secondsLeft() {
    return this.#end ? this.#end - this.#now : 0;
  }

  /**
   * The latest word to have begun, its syllable unless the word is over, and the phone that sounds.
   * @returns {Heard}
   */
  heard() {
    const now = this.#now;
    const hasBegun = (entry) => entry && entry.zero + entry.word.start <= now;
    while (hasBegun(this.#words[1])) this.#words.shift();
    if (!hasBegun(this.#words[0])) return {};
    const { word, zero } = this.#words[0];
    const begun = word.syllables.filter((syllable) => zero + syllable.start <= now);
    const syllable = now < zero + word.end ? begun.at(-1) : undefined;
    const phone = syllable?.phones.filter((each) => zero + each.start <= now).at(-1);
    return { word, syllable, phone: now >= zero + phone?.end ? undefined : phone };
  }
}
