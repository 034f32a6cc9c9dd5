// What a child has read, and the words that are still to be practised.

const MOST_OFFERED = 5; // words

/** @param {CheckedWord} word */
export const isFault = ({ verdict }) => verdict === "misread" || verdict === "skipped";

export class Progress {
  #ui;
  #onChoose;
  /** @type {Map<string, CheckedWord>} */
  #practice = new Map();
  /** @type {Map<number, { text: string, right: number, words: number, seconds: number }>} */
  #read = new Map(); // the first try at each stretch, by its start

  /**
   * @param {Record<string, PageElement>} ui
   * @param {(word: Span) => void} onChoose
   */
  constructor(ui, onChoose) {
    [this.#ui, this.#onChoose] = [ui, onChoose];
    ui.save.onclick = () => {
      const href = URL.createObjectURL(new Blob([`\ufeff${ui.report.textContent}`], { type: "text/plain" }));
      Object.assign(document.createElement("a"), { href, download: "czytanie.txt" }).click();
    };
    ui.print.onclick = () => {
      const frame = ui.summary.querySelector("iframe") ?? ui.summary.appendChild(document.createElement("iframe"));
      const { body } = frame.contentDocument;
      body.style.whiteSpace = "pre-wrap";
      body.textContent = ui.report.textContent;
      frame.contentWindow.print();
    };
  }

  clear() {
    this.#practice.clear();
    this.#read.clear();
    this.#offerPractice();
  }

  /**
   * @param {string} text
   * @param {CheckedWord[]} words
   */
  note(text, words, seconds) {
    const right = words.filter((word) => !isFault(word)).length;
    const { from } = words[0];
    if (!this.#read.has(from)) this.#read.set(from, { text: text.slice(from, words.at(-1).to), right, words: words.length, seconds });
    for (const word of words) if (word.verdict === "right") this.#practice.delete(word.text.toLowerCase());
    for (const word of words.filter(isFault)) this.#practice.set(word.text.toLowerCase(), word);
    this.#offerPractice();
  }

  #offerPractice() {
    const { practice } = this.#ui;
    const buttons = [...this.#practice.values()].slice(-MOST_OFFERED).map((word) =>
      Object.assign(document.createElement("button"), { type: "button", textContent: word.text, onclick: () => this.#onChoose(word) }));
    practice.replaceChildren(practice.firstChild, ...buttons);
    practice.hidden = !buttons.length;
  }

  /** Shows the summary, if anything was read, and starts a new one. */
  conclude() {
    const read = [...this.#read.values()];
    if (!read.length) return;
    const total = (name) => read.reduce((sum, each) => sum + each[name], 0);
    this.#ui.report.textContent = [
      new Date().toLocaleDateString("pl"),
      `Słowa przeczytane dobrze za pierwszym razem: ${total("right")} z ${total("words")}`,
      `Słów na minutę: ${total("seconds") ? Math.round((60 * total("right")) / total("seconds")) : "–"}`,
      `Do ćwiczenia: ${[...this.#practice.values()].map(({ text }) => text).join(", ") || "nic"}`,
      "\nPrzeczytane:",
      ...read.map(({ text }) => text.replace(/\s+/g, " ")),
      "\nOcenił to program, który czasem się myli.",
    ].join("\n");
    this.#read.clear();
    this.#ui.summary.showModal();
  }
}
