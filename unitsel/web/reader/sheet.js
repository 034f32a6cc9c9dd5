// The text on the page: words to choose, and the highlight. Text is never parsed as markup.

import { cutIntoSections } from "./sections.js";

const LONGEST_BLOCK = 1500;
const WORD = /\d+(?:[:.,/]\d+)+|[\p{L}\p{N}][\p{L}\p{N}\p{M}\u00ad]*(?:['’]\p{L}+)?|[\p{Sc}%‰§°&+=×÷]/gu;

export class Sheet {
  #element;
  #band; // all but this is dimmed when one line is in focus
  #blocks = new Map();
  #words = [];
  #lit = [];
  #cursor = 0; // the one word that Tab stops at
  #watcher = null;

  constructor(element, band, onChoose) {
    [this.#element, this.#band] = [element, band];
    new ResizeObserver(() => this.#placeBand()).observe(element);
    element.addEventListener("click", ({ target }) => {
      const index = this.#words.findIndex((word) => word.element.contains(target));
      if (index < 0) return;
      this.#moveTo(index);
      onChoose(this.#words[index]);
    });
    element.addEventListener("keydown", (event) => {
      if (event.altKey || event.ctrlKey || event.metaKey || !this.#words.length) return;
      const index = this.#destination(event.key);
      if (index === undefined) return;
      event.preventDefault();
      this.#moveTo(Math.max(0, Math.min(index, this.#words.length - 1)));
      if (event.key === "Enter" && !event.repeat) onChoose(this.#words[this.#cursor]);
    });
  }

  /** In blocks, so that moving the highlight does not lay a whole book out again. */
  show(text, headings) {
    this.colour(null);
    [this.#blocks, this.#words, this.#lit, this.#cursor] = [new Map(), [], [], 0];
    const levels = new Map(headings.map(({ from, level }) => [from, level]));
    const all = document.createDocumentFragment();
    for (const { 0: paragraph, index } of text.matchAll(/\S(?:.|[\u2028\u2029]|\r?\n(?!\s*\n))*/g)) {
      for (const part of cutIntoSections(paragraph, LONGEST_BLOCK)) all.append(this.#block(part.text, index + part.from));
      all.lastChild.className = "apart";
      if (levels.has(index)) Object.assign(all.lastChild, { role: "heading", ariaLevel: levels.get(index) });
    }
    this.#element.replaceChildren(all);
  }

  #block(text, from) {
    const block = document.createElement("p");
    const gap = (start, end) => text.slice(start, end).replaceAll("\u2028", "\n");
    const first = this.#words.length;
    let done = 0;
    for (const { 0: letters, index } of text.matchAll(WORD)) {
      const element = document.createElement("span");
      element.className = "word";
      element.textContent = letters;
      element.tabIndex = this.#words.length ? -1 : 0;
      element.setAttribute("role", "button");
      block.append(gap(done, index), element);
      done = index + letters.length;
      this.#words.push({ element, letters, from: from + index, to: from + done });
    }
    block.append(gap(done));
    this.#blocks.set(block, { text, from, to: from + text.length, words: this.#words.slice(first) });
    return block;
  }

  /** Where the word that was last chosen starts. */
  get cursor() {
    return this.#words[this.#cursor]?.from ?? 0;
  }

  reveal(offset) {
    this.#words[this.#firstAfter(offset)]?.element.scrollIntoView({ block: "center", behavior: "instant" });
  }

  /** `startsIn` promises the offsets of a block's syllables. It is asked as blocks come into view. */
  colour(startsIn) {
    if (Boolean(startsIn) === Boolean(this.#watcher)) return;
    this.#watcher?.disconnect();
    for (const word of this.#words.filter(({ cuts }) => cuts)) this.#draw(Object.assign(word, { cuts: null }));
    const watcher = (this.#watcher = startsIn && new IntersectionObserver(async (entries) => {
      for (const { target } of entries.filter((entry) => entry.isIntersecting)) {
        watcher.unobserve(target);
        const block = this.#blocks.get(target);
        const starts = block ? await startsIn(block) : [];
        if (this.#watcher !== watcher) return;
        for (const word of block.words) {
          word.cuts = [...new Set(starts.filter((start) => word.from < start && start < word.to))];
          this.#draw(word);
        }
      }
    }));
    for (const block of watcher ? this.#blocks.keys() : []) watcher.observe(block);
  }

  focusLine(isOn) {
    this.#band.hidden = !isOn;
    this.#placeBand();
  }

  #placeBand() {
    const word = this.#lit[0] ?? this.#words[this.#cursor];
    if (this.#band.hidden || !word) return;
    const [box, frame] = [word.element.getBoundingClientRect(), this.#band.parentElement];
    const top = box.top - frame.getBoundingClientRect().top + frame.scrollTop;
    Object.assign(this.#band.style, { top: `${top - box.height / 8}px`, height: `${1.15 * box.height}px` });
  }

  /** Both have `from` and `to`, and either may be missing. */
  highlight(spoken, syllable) {
    const before = this.#lit;
    this.#lit = [];
    for (let at = spoken ? this.#firstAfter(spoken.from) : -1; this.#words[at]?.from < spoken?.to; at++) {
      this.#lit.push(this.#words[at]);
    }
    for (const word of before) {
      word.element.classList.remove("current");
      this.#draw(word);
    }
    for (const word of this.#lit) {
      word.element.classList.add("current");
      this.#draw(word, syllable);
    }
    if (!this.#lit.length || this.#lit[0] === before[0]) return;
    this.#lit[0].element.scrollIntoView({ block: "nearest" });
    this.#placeBand();
  }

  #draw({ element, letters, from, to, cuts }, syllable) {
    const isMarked = syllable && syllable.to > from && syllable.from < to;
    const edges = [from, to, ...(cuts ?? []), ...(isMarked ? [syllable.from, syllable.to] : [])];
    const sorted = [...new Set(edges)].filter((edge) => from <= edge && edge <= to).sort((a, b) => a - b);
    element.replaceChildren(...sorted.slice(1).map((end, at) => {
      const text = letters.slice(sorted[at] - from, end - from);
      const isHeard = isMarked && syllable.from <= sorted[at] && end <= syllable.to;
      const isOther = (cuts ?? []).filter((cut) => cut < end).length % 2;
      if (!isHeard && !isOther) return text;
      return Object.assign(document.createElement(isHeard ? "mark" : "span"), { textContent: text, className: isHeard ? "" : "other" });
    }));
  }

  /** The place of the first word that ends after an offset. */
  #firstAfter(offset) {
    let [low, high] = [0, this.#words.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.#words[middle].to > offset) high = middle;
      else low = middle + 1;
    }
    return low;
  }

  #moveTo(index) {
    this.#words[this.#cursor].element.tabIndex = -1;
    this.#cursor = index;
    this.#words[index].element.tabIndex = 0;
    this.#words[index].element.focus();
    this.#placeBand();
  }

  #destination(key) {
    if (key === "ArrowUp" || key === "ArrowDown") return this.#inNextLine(key === "ArrowUp" ? -1 : 1);
    const at = this.#cursor;
    return { ArrowLeft: at - 1, ArrowRight: at + 1, Home: 0, End: Infinity, Enter: at }[key];
  }

  #inNextLine(step) {
    const box = (index) => this.#words[index].element.getBoundingClientRect();
    const here = box(this.#cursor);
    const distance = (index) => Math.abs(box(index).left - here.left);
    let best;
    for (let index = this.#cursor + step; this.#words[index]; index += step) {
      const isOn = (line) => Math.abs(box(index).top - line.top) < here.height / 2;
      if (isOn(here)) continue;
      if (best !== undefined && !isOn(box(best))) break;
      if (best === undefined || distance(index) < distance(best)) best = index;
    }
    return best ?? this.#cursor;
  }
}
