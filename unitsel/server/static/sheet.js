// The text on the page: words to choose, and the highlight. Text is never parsed as markup.

import { cutIntoSections } from "./sections.js";

const LONGEST_BLOCK = 1500;
const WORD = /\d+(?:[:.,/]\d+)+|[\p{L}\p{N}][\p{L}\p{N}\p{M}\u00ad]*(?:['’]\p{L}+)?|[\p{Sc}%‰§°&+=×÷]/gu;

export class Sheet {
  #element;
  #words = [];
  #lit = [];
  #cursor = 0; // the one word that Tab stops at

  constructor(element, onChoose) {
    this.#element = element;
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
  show(text) {
    this.#words = [];
    this.#lit = [];
    this.#cursor = 0;
    this.#element.replaceChildren(...cutIntoSections(text, LONGEST_BLOCK).map((part) => this.#block(part)));
  }

  #block({ text, from }) {
    const block = document.createElement("p");
    let done = 0;
    for (const { 0: letters, index } of text.matchAll(WORD)) {
      const element = document.createElement("span");
      element.className = "word";
      element.textContent = letters;
      element.tabIndex = this.#words.length ? -1 : 0;
      element.setAttribute("role", "button");
      block.append(text.slice(done, index), element);
      done = index + letters.length;
      this.#words.push({ element, letters, from: from + index, to: from + done });
    }
    block.append(text.slice(done));
    return block;
  }

  /** Both have `from` and `to`, and either may be missing. */
  highlight(spoken, syllable) {
    const before = this.#lit;
    this.#lit = spoken ? this.#words.filter(({ from, to }) => from < spoken.to && to > spoken.from) : [];
    for (const { element, letters } of before) {
      element.classList.remove("current");
      element.textContent = letters;
    }
    for (const { element, letters, from, to } of this.#lit) {
      element.classList.add("current");
      if (!syllable || syllable.to <= from || syllable.from >= to) continue;
      const [start, end] = [Math.max(0, syllable.from - from), syllable.to - from];
      const mark = document.createElement("mark");
      mark.textContent = letters.slice(start, end);
      element.replaceChildren(letters.slice(0, start), mark, letters.slice(end));
    }
    if (this.#lit[0] !== before[0]) this.#lit[0]?.element.scrollIntoView({ block: "nearest" });
  }

  #moveTo(index) {
    this.#words[this.#cursor].element.tabIndex = -1;
    this.#cursor = index;
    this.#words[index].element.tabIndex = 0;
    this.#words[index].element.focus();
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
