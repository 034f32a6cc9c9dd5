// <unitsel-reader>. Its public members are declared in unitsel-reader.d.ts.

import { Aids, Memory } from "./aids.js";
import { ServerSource } from "./client.js";
import { Player } from "./player.js";
import { Run } from "./reading.js";
import { RecordedSource } from "./recording.js";
import { Sheet } from "./sheet.js";

const SLOW_WORD_RATE = 0.6;
const NOTE_SECONDS = 8;
const MESSAGES = {
  empty: "Najpierw wpisz lub wklej tekst.",
  bad_text: "Nie ma tu nic, co da się przeczytać.",
  offline: "Brak połączenia z serwerem. Sprawdź, czy jest włączony, i spróbuj ponownie.",
  busy: "Serwer jest teraz zajęty. Spróbuj ponownie za chwilę.",
  text_too_long: "Ten tekst jest za długi. Podziel go na krótsze części.",
  audio_too_long: "Czytanie trwałoby za długo. Skróć tekst lub wybierz szybsze tempo.",
  unknown_voice: "Ten głos nie jest już dostępny. Odśwież stronę.",
  broken_voice: "Nie udało się wczytać tego głosu. Wybierz inny.",
  other: "Coś poszło nie tak. Spróbuj ponownie.",
};
const SCRIPT = (document.currentScript ?? document.querySelector('script[src*="unitsel-reader.js"]'))?.src;

function fingerprint(text) {
  let hash = 0;
  for (let at = 0; at < text.length; at++) hash = (Math.imul(hash, 31) + text.charCodeAt(at)) | 0;
  return hash;
}

class UnitselReader extends HTMLElement {
  #ui;
  #aids;
  #sheet;
  #source;
  #memory = new Memory();
  #player = new Player();
  #text = null;
  #headings = [];
  #textId;
  #run = null;
  #place = null; // where an unfinished reading goes on from
  #chosen = null; // the word last asked for
  #noteTimer;

  constructor() {
    super();
    const root = this.attachShadow({ mode: "open" });
    const style = new CSSStyleSheet();
    style.replaceSync(FILES.css);
    root.adoptedStyleSheets = [style];
    root.innerHTML = `<div id="frame" lang="pl">${FILES.html}</div>`;
    const ui = (this.#ui = Object.fromEntries(Array.from(root.querySelectorAll("[id]"), (node) => [node.id, node])));
    this.#aids = new Aids(root);
    this.#sheet = new Sheet(ui.blocks, ui.focus, (word) => this.#sayWord(word));
    ui.play.onclick = () => this.#toggle();
    ui.stop.onclick = () => this.stop();
    ui.from.onclick = () => this.play(this.#sheet.cursor);
    ui.aids.onclick = () => ui.dialog.showModal();
    ui.modes.addEventListener("click", ({ target }) => target.name === "mode" && this.#chosen && this.#sayWord(this.#chosen));
    root.addEventListener("change", ({ target }) => root.contains(target) && this.#change(target.name));
    root.addEventListener("keydown", (event) => {
      if (event.key === "Escape" && !ui.dialog.open) this.stop();
      if (event.key !== " " || !ui.reading.contains(event.target)) return;
      event.preventDefault();
      if (!event.repeat) this.#toggle();
    });
  }

  connectedCallback() {
    if (this.#source) return;
    // Its children are not parsed yet if the script came first.
    if (document.readyState === "loading") return addEventListener("DOMContentLoaded", () => this.connectedCallback());
    const records = this.querySelectorAll(':scope > script[type="text/plain"]');
    const server = this.getAttribute("server")?.replace(/\/?$/, "/") ?? new URL(".", SCRIPT || location.href);
    this.#source = records.length ? new RecordedSource(records) : new ServerSource(new URL(server, location.href));
    this.#ui.frame.classList.toggle("recorded", records.length > 0);
    if (this.hasAttribute("remember")) this.#memory = new Memory(`unitsel-reader${this.getAttribute("remember")}`);
    const given = Object.fromEntries(["rate", "voice", "mode"].map((name) => [name, this.getAttribute(name)]));
    if (given.rate && !this.#ui.rate.querySelector(`[value="${Number(given.rate)}"]`)) {
      this.#ui.rate.add(new Option(given.rate, given.rate));
    }
    const restore = () => [given, this.#memory.get("settings")].forEach((values) => (this.#aids.values = values));
    restore();
    if (records.length && !["words", "syllables"].includes(this.#aids.values.mode)) this.#aids.values = { mode: "syllables" };
    const early = Object.getOwnPropertyDescriptor(this, "text")?.value; // set before the script came
    delete this.text;
    const own = Array.from(this.childNodes).filter((node) => !node.slot).map((node) => node.textContent + (node.tagName === "P" ? "\n\n" : ""));
    this.show(this.#source.text ?? early ?? this.#text ?? own.join("").replace(/^[ \t]+/gm, ""), this.#source.headings ?? this.#headings);
    this.#source.voices?.().then((list) => {
      this.#ui.voice.replaceChildren(...list.voices.map(({ name }) => new Option(name, name)));
      this.#ui.voice.value = list.default;
      this.#aids.values = { voice: given.voice };
      this.#aids.values = { voice: this.#memory.get("settings")?.voice };
    }, (error) => this.#fail(error));
  }

  disconnectedCallback() {
    this.#silence();
  }

  get text() {
    return this.#text ?? "";
  }

  set text(text) {
    this.show(text);
  }

  show(text, headings = []) {
    // Half of a surrogate pair is no character, and the server would refuse the whole text.
    [this.#text, this.#headings] = [String(text).replace(/\p{Cs}/gu, "\ufffd"), headings];
    if (!this.#source) return;
    this.#textId = fingerprint(this.#text);
    this.#chosen = null;
    this.#sheet.show(this.#text, headings);
    this.notify("");
    this.#ui.pieces.textContent = "";
    const kept = this.#memory.get("place");
    this.#place = kept?.text === this.#textId ? kept.from : null;
    this.#silence();
    this.#showAids();
    if (this.#place) this.#sheet.reveal(this.#place);
  }

  play(from) {
    if (from === undefined && this.#run?.isReading) return this.#setPaused(false);
    this.#place = from ?? this.#place ?? 0;
    this.#chosen = null;
    this.#start(this.#place, this.#text.length, { rate: Number(this.#aids.values.rate) }, true);
  }

  pause() {
    if (this.#run?.isReading) this.#setPaused(true);
  }

  stop() {
    this.#keepPlace(null);
    this.#silence();
  }

  notify(message, isError = false) {
    const { error, note } = this.#ui;
    error.textContent = isError ? message : "";
    note.textContent = isError ? "" : message;
    clearTimeout(this.#noteTimer);
    this.#noteTimer = setTimeout(() => (note.textContent = ""), 1000 * NOTE_SECONDS);
  }

  #emit(name, detail, cancelable = false) {
    return this.dispatchEvent(new CustomEvent(`unitsel-${name}`, { detail, bubbles: true, cancelable }));
  }

  #fail({ code }) {
    this.notify(MESSAGES[code] ?? MESSAGES.other, true);
    this.#emit("error", { code: code ?? "other" });
  }

  #keepPlace(from) {
    this.#place = from;
    this.#memory.set("place", { text: this.#textId, from });
  }

  #toggle() {
    if (this.#run?.isReading) this.#setPaused(!this.#run.isPaused);
    else if (this.#emit("play", {}, true)) this.play();
  }

  #setPaused(isPaused) {
    this.#run.isPaused = isPaused;
    if (isPaused) this.#player.pause();
    else this.#player.wake();
    this.#showControls();
  }

  #change(name) {
    this.#memory.set("settings", this.#aids.values);
    this.#showAids();
    if (!this.#run?.isReading || !["rate", "voice", "echo"].includes(name)) return;
    if (this.#run.isPaused) this.#silence();
    else this.play(this.#place);
  }

  #showAids() {
    const { coloured, lineFocus } = this.#aids.values;
    this.#aids.show(this.#ui.frame);
    this.#sheet.focusLine(lineFocus);
    this.#sheet.colour(coloured ? (block) => this.#source.syllables(block, this.#speaker).catch(() => []) : null);
  }

  #showControls() {
    const { play, stop } = this.#ui;
    const isHeard = this.#run?.isReading && !this.#run.isPaused;
    play.textContent = isHeard ? "Pauza" : this.#place === null ? "Czytaj" : "Czytaj dalej";
    const isIdle = !this.#run && this.#place === null;
    if (isIdle && this.shadowRoot.activeElement === stop) play.focus();
    stop.disabled = isIdle;
  }

  #silence() {
    this.#run?.end();
    this.#run = null;
    this.#highlight({});
    this.#showControls();
  }

  get #speaker() {
    return { voice: this.#aids.values.voice || this.getAttribute("voice") || undefined, lexicon: this.lexicon };
  }

  #sayWord(word) {
    const { mode, rate, school } = this.#aids.values;
    this.#chosen = word;
    this.#start(word.from, word.to, {
      mode: mode === "sounds" && school ? "school-sounds" : mode,
      rate: Math.min(Number(rate), mode === "words" ? SLOW_WORD_RATE : 1),
    }, false);
  }

  async #start(from, to, options, isReading) {
    this.#silence();
    const run = (this.#run = new Run(this.#player, isReading));
    this.notify("");
    this.#ui.pieces.textContent = "";
    this.#player.wake();
    this.#showControls();
    let last;
    run.follow((heard) => {
      this.#highlight(heard);
      if (!heard.word) return;
      const detail = ({ from, to }) => ({ text: this.#text.slice(from, to), from, to, isReading });
      if (heard.word.from !== last?.from) {
        if (isReading) this.#keepPlace(heard.word.from);
        this.#emit("word", detail((last = heard.word)));
      }
      if (heard.syllable) this.#emit("syllable", detail(heard.syllable));
    });
    const speak = (flow) => this.#source.speak(this.#text, from, to, { ...options, ...this.#speaker }, flow);
    const onChunk = (chunk) => {
      if (chunk.warnings?.length) this.notify("Pominięto znaki, których nie da się przeczytać.");
      if (!isReading && !chunk.done) this.#showPieces(chunk.words);
    };
    let hasFailed = !this.#text.trim();
    if (hasFailed) this.#fail({ code: "empty" });
    else {
      await run.feed(speak, onChunk, isReading && this.#aids.values.echo).catch((error) => {
        hasFailed = true;
        if (!run.isOver) this.#fail(error);
      });
    }
    await run.waitUntil(0);
    if (run.isOver) return;
    if (isReading && !(hasFailed && this.#place)) this.#keepPlace(null);
    this.#silence();
    if (isReading && !hasFailed) this.#emit("end", {});
  }

  #showPieces(words) {
    for (const syllable of words.flatMap((word) => word.syllables)) {
      syllable.piece = document.createElement("span");
      syllable.piece.textContent = syllable.text;
      this.#ui.pieces.append(syllable.piece);
    }
  }

  #highlight({ word, syllable }) {
    const { pieces } = this.#ui;
    this.#sheet.highlight(word, syllable);
    pieces.querySelector(".current")?.classList.remove("current");
    syllable?.piece?.classList.add("current");
    if (syllable?.piece) pieces.scrollLeft = syllable.piece.offsetLeft - pieces.clientWidth / 2;
  }
}

if (!customElements.get("unitsel-reader")) customElements.define("unitsel-reader", UnitselReader);
