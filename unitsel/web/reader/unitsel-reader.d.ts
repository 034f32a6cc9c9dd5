/** Offsets count UTF-16 units of `text`, as JavaScript's strings do. */
export interface UnitselHeard {
  text: string;
  from: number;
  to: number;
  /** False for a word that was tapped. */
  isReading: boolean;
}

/**
 * Attributes that are read once: `server`, `remember`, and `lesson`, the address of a lesson's folder.
 * Those that set the child's controls: `voice`, `dialogue-voice`, `rate`, `mode`, `mouth` and `letters`.
 * Those that go to the server: `pitch`, `pauses`, `literal`, `layout`, `prosody` and `strategy`.
 */
export interface UnitselReaderElement extends HTMLElement {
  /** The text of the element's children, until this is set. It is never taken for markup. */
  text: string;
  /** Words with their respellings, or phones between slashes. */
  lexicon?: Record<string, string>;
  show(text: string, headings?: { from: number; level: number }[]): void;
  /** From an offset, or from where reading was left. Call it in answer to a click or a key. */
  play(from?: number): void;
  pause(): void;
  stop(): void;
  notify(message: string, isError?: boolean): void;
}

declare global {
  interface HTMLElementTagNameMap {
    "unitsel-reader": UnitselReaderElement;
  }
  interface HTMLElementEventMap {
    /** The play button was pressed. Cancel it to keep the reader silent. */
    "unitsel-play": CustomEvent<Record<string, never>>;
    "unitsel-word": CustomEvent<UnitselHeard>;
    "unitsel-syllable": CustomEvent<UnitselHeard>;
    "unitsel-end": CustomEvent<Record<string, never>>;
    /**
     * One of the server's error codes, or "offline", "timeout", "empty", "bad_attribute",
     * "missing_files", "no_microphone", "insecure" or "other". The message is the reason, in English.
     */
    "unitsel-error": CustomEvent<{ code: string; message: string }>;
  }
}
