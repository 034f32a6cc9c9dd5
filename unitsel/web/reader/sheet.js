// The text on the page: words to choose, and the highlight. Text is never parsed as markup.

// A long paragraph is shown in blocks, which end with a sentence if they can.
const BLOCK_OF_TEXT = /.{1,1500}$|.{1,1500}\p{Ll}{5}[.!?…]\s+(?=\p{Lu})|.{1,1500}\s|.{1,1500}/gsu;
const READY_CHARACTERS = 12000; // later blocks get elements for their words as they come near
const MARGIN = 6; // pixels around a lit sentence
const WORD = /\d+(?:[:.,/]\d+)+|[\p{L}\p{N}][\p{L}\p{N}\p{M}\u00ad]*(?:['’]\p{L}+)?|[\p{Sc}%‰§°&+=×÷]/gu;

export class Sheet {
  #element;
  #band; // all but this is dimmed when one line is in focus
  #blocks = new Map();
  #words = [];
  #lit = [];
  #cursor = 0; // the one word that Tab stops at
  #watcher = null;
  #approach;

  constructor(element, band, onChoose) {
    [this.#element, this.#band] = [element, band];
    this.#approach = new IntersectionObserver((entries) => {
      for (const { target } of entries.filter((entry) => entry.isIntersecting)) this.#fill(target);
    }, { root: element.parentElement, rootMargin: "100% 0px" });
    new ResizeObserver(() => this.#placeBand()).observe(element);
    element.addEventListener("click", ({ target }) => {
      const index = this.#words.findIndex((word) => word.element?.contains(target));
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
    this.#approach.disconnect();
    [this.#blocks, this.#words, this.#lit, this.#cursor] = [new Map(), [], [], 0];
    const levels = new Map(headings.map(({ from, level }) => [from, level]));
    const all = document.createDocumentFragment();
    for (const { 0: paragraph, index } of text.matchAll(/\S(?:.|[\u2028\u2029]|\r?\n(?!\s*\n))*/g)) {
      for (const part of paragraph.matchAll(BLOCK_OF_TEXT)) all.append(this.#block(part[0], index + part.index));
      all.lastElementChild.className = "apart";
      if (!levels.has(index)) continue;
      all.lastElementChild.setAttribute("role", "heading");
      all.lastElementChild.setAttribute("aria-level", levels.get(index));
    }
    this.#element.replaceChildren(all);
    this.#element.parentElement.scrollTo({ top: 0, behavior: "instant" });
  }

  #block(text, from) {
    const block = document.createElement("p");
    const words = Array.from(text.matchAll(WORD), ({ 0: letters, index }) => ({ block, letters, from: from + index, to: from + index + letters.length }));
    this.#words.push(...words);
    this.#blocks.set(block, { text, from, to: from + text.length, words });
    block.textContent = text.replaceAll("\u2028", "\n");
    block.style.setProperty("--length", text.length);
    if (from < READY_CHARACTERS) this.#fill(block);
    else this.#approach.observe(block);
    return block;
  }

  #fill(block) {
    const { text, from, words } = this.#blocks.get(block) ?? {};
    this.#approach.unobserve(block);
    if (!words?.length || words[0].element) return;
    const gap = (start, end) => text.slice(start, end).replaceAll("\u2028", "\n");
    let done = 0;
    block.replaceChildren(...words.flatMap((word) => {
      word.element = Object.assign(document.createElement("span"), { className: "word", textContent: word.letters });
      word.element.tabIndex = word === this.#words[this.#cursor] ? 0 : -1;
      word.element.setAttribute("role", "button");
      const before = gap(done, word.from - from);
      done = word.to - from;
      return [before, word.element];
    }), gap(done));
  }

  #elementOf(word) {
    if (!word.element) this.#fill(word.block);
    return word.element;
  }

  /** Where the word that was last chosen or read starts. */
  get cursor() {
    return this.#words[this.#cursor]?.from ?? 0;
  }

  /** Lights the word at an offset, and shows it. */
  reveal(offset) {
    const word = this.#words[this.#firstAfter(offset)];
    if (word) this.highlight(word);
  }

  /** Only the text's own box scrolls, never the page around it. */
  #scrollTo(word, attempts = 4) {
    const frame = this.#element.parentElement;
    const [box, view] = [this.#elementOf(word).getBoundingClientRect(), frame.getBoundingClientRect()];
    const margin = Math.min(box.height, (view.height - box.height) / 2);
    const distance = Math.min(0, box.top - view.top - margin) + Math.max(0, box.bottom - view.bottom + margin);
    if (Math.abs(distance) < 1) return;
    if (Math.abs(distance) < view.height) return frame.scrollBy({ top: distance });
    frame.scrollBy({ top: box.top - view.top - view.height / 3, behavior: "instant" });
    // The blocks around it are laid out only now, which may move it.
    requestAnimationFrame(() => requestAnimationFrame(() => {
      if (attempts && word === this.#lit[0]) this.#scrollTo(word, attempts - 1);
      this.#placeBand();
    }));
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
        this.#fill(target);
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
    const [box, frame] = [this.#elementOf(word).getBoundingClientRect(), this.#band.parentElement];
    const top = box.top - frame.getBoundingClientRect().top + frame.scrollTop;
    Object.assign(this.#band.style, { top: `${top - box.height / 8}px`, height: `${1.15 * box.height}px` });
  }

  /** A word and a part of it. Both have `from` and `to`, and either may be missing. */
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
      this.#elementOf(word).classList.add("current");
      this.#draw(word, syllable);
    }
    if (!this.#lit.length || this.#lit[0] === before[0]) return;
    if (!this.#lit.includes(this.#words[this.#cursor])) this.#setCursor(this.#firstAfter(spoken.from));
    this.#scrollTo(this.#lit[0]);
    this.#placeBand();
  }

  /**
   * Keeps a whole sentence lit, or with no span none.
   * @param {Span} [span]
   */
  lightSentence(span) {
    this.#element.parentElement.style.removeProperty("--fit");
    for (const element of this.#element.querySelectorAll(".turn")) element.classList.remove("turn");
    for (let at = span ? this.#firstAfter(span.from) : -1; this.#words[at]?.from < span?.to; at++) {
      this.#elementOf(this.#words[at]).classList.add("turn");
    }
  }

  /** Brings all of that sentence into view, in smaller type if it must: a child cannot scroll while reading. */
  showSentence() {
    const [frame, lit] = [this.#element.parentElement, this.#element.querySelectorAll(".turn")];
    if (!lit.length) return;
    const edges = () => [lit[0].getBoundingClientRect().top - MARGIN, lit[lit.length - 1].getBoundingClientRect().bottom + MARGIN];
    for (let fit = 0.9; fit > 0.45 && edges()[1] - edges()[0] > frame.clientHeight; fit -= 0.1) frame.style.setProperty("--fit", fit);
    const [[top, bottom], view] = [edges(), frame.getBoundingClientRect()];
    frame.scrollBy({ top: Math.min(top - view.top, Math.max(0, bottom - view.bottom)), behavior: "instant" });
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

  #setCursor(index) {
    this.#elementOf(this.#words[this.#cursor]).tabIndex = -1;
    this.#cursor = index;
    this.#elementOf(this.#words[index]).tabIndex = 0;
  }

  #moveTo(index) {
    this.#setCursor(index);
    this.#words[index].element.focus();
    this.#placeBand();
  }

  #destination(key) {
    if (key === "ArrowUp" || key === "ArrowDown") return this.#inNextLine(key === "ArrowUp" ? -1 : 1);
    const at = this.#cursor;
    return { ArrowLeft: at - 1, ArrowRight: at + 1, Home: 0, End: Infinity, Enter: at }[key];
  }

  #inNextLine(step) {
    const box = (index) => this.#elementOf(this.#words[index]).getBoundingClientRect();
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
