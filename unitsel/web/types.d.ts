// The shapes that unitsel's browser code passes around. Offsets count UTF-16 units.

interface Span {
  from: number;
  to: number;
}

/** Times are seconds from the start of the stream. */
interface PhoneMark extends Span {
  start: number;
  end?: number;
  viseme: number;
}

interface SyllableMark extends Span {
  start: number;
  text: string;
  phones: PhoneMark[];
  piece?: HTMLElement;
}

interface WordMark extends Span {
  start: number;
  end: number;
  syllables: SyllableMark[];
}

interface Chunk {
  start: number;
  sampleRate: number;
  samples: Float32Array;
  words: WordMark[];
  /** Seconds of silence to leave before it. */
  gap?: number;
  endsSentence?: boolean;
  /** The end of a stream has no sound. */
  done?: boolean;
  warnings?: string[];
}

interface Heard {
  word?: WordMark;
  syllable?: SyllableMark;
  phone?: PhoneMark;
}

interface CheckedWord extends Span {
  text: string;
  verdict: "right" | "misread" | "skipped" | "unsure";
}

// biome-ignore lint/suspicious/noExplicitAny: a value of the browser's or the server's choosing
type Untyped = any;

/** An element that is looked up by its id, and may be of any kind that the pages use. */
type PageElement = HTMLElement &
  Pick<HTMLInputElement, "checked" | "disabled" | "files" | "name" | "type"> &
  Pick<HTMLSelectElement, "add" | "options"> &
  Pick<HTMLDialogElement, "close" | "open" | "showModal"> &
  Pick<HTMLAudioElement, "pause" | "play" | "src"> &
  Pick<HTMLCanvasElement, "getContext" | "height" | "width"> &
  Pick<HTMLFormElement, "requestSubmit"> & { href: string; value: Untyped };

/** The Python code puts these before a script. */
declare const FILES: Untyped;
declare const VERSION: string;

interface Navigator {
  /** Safari's. */
  audioSession?: { type: string };
}

/** In an audio worklet. */
declare class AudioWorkletProcessor {
  port: MessagePort;
}
declare function registerProcessor(name: string, processor: typeof AudioWorkletProcessor): void;
