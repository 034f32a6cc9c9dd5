// What a reader keeps across a reload: its settings, and a place in each text.

const MOST_PLACES = 500;

export class Memory {
  #key;

  /** With no key, or where the browser allows no storage, nothing is kept. */
  constructor(key) {
    this.#key = key;
  }

  get(name) {
    try {
      return this.#key ? JSON.parse(localStorage.getItem(`${this.#key}:${name}`)) : null;
    } catch {
      return null;
    }
  }

  set(name, value) {
    try {
      if (this.#key) localStorage.setItem(`${this.#key}:${name}`, JSON.stringify(value));
    } catch {
      // The store is full or closed, and reading goes on without it.
    }
  }

  /** Pairs of a text's fingerprint and an offset, the latest first. */
  get #places() {
    const single = this.get("place"); // as the first release kept it
    return this.get("places")?.places ?? (single ? [[single.text, single.from]] : []);
  }

  placeIn(textId) {
    return this.#places.find(([id]) => id === textId)?.[1] ?? null;
  }

  keepPlace(textId, from) {
    const others = this.#places.filter(([id]) => id !== textId);
    const places = from === null ? others : [[textId, from], ...others];
    this.set("places", { format: 1, places: places.slice(0, MOST_PLACES) });
  }
}

export function fingerprint(text) {
  let hash = 0;
  for (let at = 0; at < text.length; at++) hash = (Math.imul(hash, 31) + text.charCodeAt(at)) | 0;
  return hash;
}
