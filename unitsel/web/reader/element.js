// <unitsel-reader>. Its public members are declared in unitsel-reader.d.ts.

import { Failure } from "../request.js";
import { Aids } from "./aids.js";
import { ServerSource } from "./client.js";
import { Coach } from "./coach.js";
import { contentOf } from "./content.js";
import { Ear } from "./ear.js";
import { fingerprint, Memory } from "./memory.js";
import { Mouth } from "./mouth.js";
import { Player } from "./player.js";
import { Progress } from "./progress.js";
import { Run } from "./reading.js";
import { RecordedSource } from "./recording.js";
import { Sheet } from "./sheet.js";

const SLOW_WORD_RATE = 0.6;
const NOTE_SECONDS = 8;
const DOUBLE_TAP = 600; // ms
const MESSAGES = {
  empty: "Najpierw wpisz lub wklej tekst.",
  bad_text: "Nie ma tu nic, co da się przeczytać.",
  offline: "Brak połączenia z serwerem. Sprawdź, czy jest włączony, i spróbuj ponownie.",
  timeout: "Serwer nie odpowiada. Spróbuj ponownie za chwilę.",
  missing_files: "Brakuje folderu z dźwiękiem. Skopiuj go razem z tą stroną.",
  bad_attribute: "Czytnik ma błędne ustawienie. Powiedz o tym autorowi strony.",
  no_microphone: "Nie słyszę cię, bo przeglądarka nie dała mikrofonu. Podłącz go i zezwól na jego użycie.",
  insecure: "Nie słyszę cię: przeglądarka daje mikrofon tylko pod adresem localhost lub przez HTTPS.",
  no_recogniser: "Serwer nie może teraz słuchać. Czytamy dalej.",
  busy: "Serwer jest teraz zajęty. Spróbuj ponownie za chwilę.",
  text_too_long: "Ten tekst jest za długi. Podziel go na krótsze części.",
  audio_too_long: "Czytanie trwałoby za długo. Skróć tekst lub wybierz szybsze tempo.",
  unknown_voice: "Ten głos nie jest dostępny. Wybierz inny w ustawieniach.",
  broken_voice: "Nie udało się wczytać tego głosu. Wybierz inny.",
  other: "Coś poszło nie tak. Spróbuj ponownie.",
};
const SCRIPT = /** @type {HTMLScriptElement} */ (document.currentScript ?? document.querySelector('script[src*="unitsel-reader.js"]'))?.src;

const RATES = [0.4, 4];
// Attributes that set one of the child's controls, and those that go to the server as they are.
const CONTROLLED = { rate: "rate", voice: "voice", mode: "mode", "dialogue-voice": "dialogueVoice", mouth: "mouth", letters: "letters" };
const PASSED = { pitch: Number, pauses: Number, layout: String, prosody: String, strategy: String, literal: () => true };

let sounding = null; // the one reader of the page that may be heard

/** @typedef {import("./unitsel-reader").UnitselReaderElement} Declared */

/** @implements {Declared} */
class UnitselReader extends HTMLElement {
  static observedAttributes = Object.keys(CONTROLLED);
  #mouth;
  #ear = new Ear();
  #content; // the text that its children last gave
  /** @type {Record<string, PageElement>} */
  #ui;
  #progress;
  #coach;
  #isLoading = false;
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
    root.innerHTML = `<div id="frame" lang="pl">${FILES.html}</div>`;
    try {
      const style = new CSSStyleSheet(); // a host's security policy may forbid <style>
      style.replaceSync(FILES.css);
      root.adoptedStyleSheets = [style];
    } catch {
      root.prepend(Object.assign(document.createElement("style"), { textContent: FILES.css })); // Safari before 16.4
    }
    const ui = Object.fromEntries(Array.from(root.querySelectorAll("[id]"), (node) => [node.id, /** @type {PageElement} */ (node)]));
    this.#ui = ui;
    this.#aids = new Aids(root);
    this.#mouth = new Mouth(ui.mouth);
    this.#sheet = new Sheet(ui.blocks, ui.focus, (word) => this.#sayWord(word));
    this.#progress = new Progress(ui, (word) => this.#sayWord(word));
    this.#coach = new Coach({
      ...{ ui, ear: this.#ear, player: this.#player, sheet: this.#sheet, progress: this.#progress },
      check: (span, audio) => this.#source.check(this.#text, span, audio, this.#speaker),
      say: (run, text) => this.#interject(run, text, { from: 0, to: text.length }),
      help: (run, word, mode) => this.#interject(run, this.#text, word, mode),
    });
    ui.play.onclick = () => this.#toggle();
    ui.stop.onclick = () => this.stop();
    ui.from.onclick = () => this.#emit("play", {}, true) && this.play(this.#sheet.cursor);
    ui.chapters.onchange = () => this.#jump(Number(ui.chapters.value));
    ui.aids.onclick = () => ui.dialog.showModal();
    const targetOf = (event) => /** @type {PageElement} */ (event.target);
    ui.modes.addEventListener("click", (event) => targetOf(event).name === "mode" && this.#chosen && this.#sayWord(this.#chosen));
    root.addEventListener("change", (event) => root.contains(targetOf(event)) && targetOf(event).name && this.#change(targetOf(event).name));
    root.addEventListener("keydown", (/** @type {KeyboardEvent} */ event) => {
      if (event.key === "Escape" && !root.querySelector("dialog[open]") && targetOf(event).slot !== "editor") {
        event.preventDefault(); // or it would close the summary that it opens
        this.stop();
      }
      if (event.key !== " " || !ui.reading.contains(targetOf(event))) return;
      event.preventDefault();
      if (!event.repeat) this.#toggle();
    });
  }

  connectedCallback() {
    if (this.#source || this.#isLoading) return;
    // Its children are not parsed yet if the script came first.
    if (document.readyState === "loading") return addEventListener("DOMContentLoaded", () => this.connectedCallback());
    const folder = (address) => new URL(address.replace(/\/?$/, "/"), document.baseURI);
    const records = this.querySelectorAll(':scope > script[type="text/plain"]');
    if (records.length) return this.#connect(RecordedSource.inPage(records));
    if (this.hasAttribute("lesson")) {
      this.#isLoading = true;
      RecordedSource.inFolder(folder(this.getAttribute("lesson") || ".")).then((source) => this.#connect(source), (error) => this.#fail(error));
      return;
    }
    this.#connect(new ServerSource(this.hasAttribute("server") ? folder(this.getAttribute("server")) : new URL(".", SCRIPT || location.href)));
    new MutationObserver(() => {
      const { text, headings } = contentOf(this);
      if (text !== this.#content) this.show((this.#content = text), headings);
    }).observe(this, { childList: true, characterData: true, subtree: true });
    this.#offerVoices().catch((error) => this.#fail(error));
  }

  /** @param {ServerSource | RecordedSource} source */
  #connect(source) {
    const recorded = source instanceof RecordedSource ? source : null;
    this.#source = source;
    this.#ui.frame.classList.toggle("recorded", Boolean(recorded));
    for (const label of this.shadowRoot.querySelectorAll("[data-mode]")) {
      if (recorded && !recorded.modes.includes(label.getAttribute("data-mode"))) label.remove();
    }
    if (this.hasAttribute("remember")) this.#memory = new Memory(this.#memoryKey);
    for (const name of Object.keys(CONTROLLED)) if (!name.endsWith("voice")) this.#apply(name);
    this.#aids.values = this.#memory.get("settings");
    if (recorded) this.#aids.values = { listen: false };
    const early = Object.getOwnPropertyDescriptor(this, "text")?.value; // set before the script came
    delete this.text;
    const own = recorded ?? contentOf(this);
    const given = recorded ? null : (early ?? this.#text);
    const complaint = this.#ui.error.textContent;
    this.#content = own.text;
    this.show(given ?? own.text, given === null ? own.headings : this.#headings);
    this.notify(complaint, true);
  }

  attributeChangedCallback(name) {
    if (!this.#source) return;
    this.#apply(name);
    this.#change(CONTROLLED[name]);
  }

  /** A page's first reader keeps the plain key, so that adding another takes nothing from it. */
  get #memoryKey() {
    const name = this.getAttribute("remember");
    const alike = Array.from(/** @type {Document} */ (this.getRootNode()).querySelectorAll("unitsel-reader")).filter((each) => each.getAttribute("remember") === name);
    const place = alike.indexOf(this);
    return `unitsel-reader${name}${place > 0 ? `#${this.id || place}` : ""}`;
  }

  async #offerVoices() {
    const list = await this.#source.voices();
    if (this.#ui.voice.options.length) return;
    const options = () => list.voices.map(({ name }) => new Option(name, name));
    this.#ui.voice.replaceChildren(...options());
    this.#ui.listening.hidden = !list.can_check;
    this.#ui.dialogue.append(...options());
    this.#ui.voice.value = list.default;
    for (const name of ["voice", "dialogue-voice"]) this.#apply(name);
    const { voice, dialogueVoice } = this.#memory.get("settings") ?? {};
    this.#aids.values = { voice, dialogueVoice };
  }

  #apply(attribute) {
    const name = CONTROLLED[attribute];
    const isVoice = attribute.endsWith("voice");
    let value = this.getAttribute(attribute);
    if (["mouth", "letters"].includes(name)) return (this.#aids.values = { [name]: value !== null });
    if (isVoice && !this.#ui.voice.options.length) return;
    if (value === null) return name === "dialogueVoice" && (this.#aids.values = { dialogueVoice: "" });
    if (name === "rate" && RATES[0] <= Number(value) && Number(value) <= RATES[1]) {
      value = String(Number(value));
      if (!Array.from(this.#ui.rate.options).some((option) => option.value === value)) this.#ui.rate.add(new Option(value, value));
    }
    if (name === "mode" && value === "school-sounds") this.#aids.values = { school: Boolean((value = "sounds")) };
    this.#aids.values = { [name]: value };
    if (this.#aids.values[name] === value) return;
    this.#fail(new Failure(isVoice ? "unknown_voice" : "bad_attribute", `${attribute}="${value}" is not on offer`));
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
    this.#place = this.#memory.placeIn(this.#textId);
    this.#offerChapters();
    this.#progress.clear();
    this.#silence();
    this.#showAids();
    if (this.#place !== null) this.#sheet.reveal(this.#place);
  }

  #offerChapters() {
    const firstLine = (from) => this.#text.slice(from, from + 80).trimStart().split("\n", 1)[0];
    const options = (this.#source.chapters ?? this.#headings).map(({ from, title }) => new Option(title || firstLine(from), from));
    this.#ui.chapters.replaceChildren(Object.assign(new Option("Rozdziały", ""), { disabled: true, selected: true }), ...options);
    this.#ui.chapters.hidden = options.length < 2;
  }

  #jump(from) {
    this.#ui.chapters.value = "";
    this.#keepPlace(from);
    if (this.#run?.isReading && !this.#run.isPaused) this.play(from);
    else this.#silence();
    this.#sheet.reveal(from);
  }

  /** @param {number} [from] */
  play(from) {
    if (!this.#source) return;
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
    this.#progress.conclude();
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

  #fail({ code, message }) {
    this.notify(MESSAGES[code] ?? MESSAGES.other, true);
    this.#emit("error", { code: code ?? "other", message: message ?? code });
  }

  #keepPlace(from) {
    this.#place = from;
    this.#memory.keepPlace(this.#textId, from);
  }

  #toggle() {
    if (this.#run?.isReading && !this.#run.hasSounded && performance.now() - this.#run.started < DOUBLE_TAP) return;
    if (this.#run?.isReading) this.#setPaused(!this.#run.isPaused);
    else if (this.#emit("play", {}, true)) this.play();
  }

  #setPaused(isPaused) {
    this.#run.isPaused = isPaused;
    if (isPaused) this.#run.pauses++;
    if (isPaused) this.#ear.close();
    if (isPaused) this.#player.pause();
    else this.#takeTheFloor();
    this.#showControls();
  }

  #takeTheFloor() {
    if (sounding && sounding !== this) sounding.#run?.isReading ? sounding.pause() : sounding.#run && sounding.#silence();
    sounding = this;
    this.#player.wake();
  }

  #change(name) {
    // Until the list of voices has come, the controls do not know the child's.
    const { voice, dialogueVoice } = this.#ui.voice.options.length ? this.#aids.values : (this.#memory.get("settings") ?? {});
    this.#memory.set("settings", { ...this.#aids.values, voice, dialogueVoice });
    this.#showAids();
    if (!this.#run?.isReading || !["rate", "voice", "dialogueVoice", "echo", "listen"].includes(name)) return;
    if (this.#run.isPaused) this.#silence();
    else this.play(this.#place);
  }

  #showAids() {
    const { coloured, lineFocus, mouth } = this.#aids.values;
    this.#ui.mouth.toggleAttribute("hidden", !mouth);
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
    this.#ear.close();
    this.#coach.end();
    this.#highlight({});
    this.#showControls();
  }

  get #speaker() {
    const passed = Object.entries(PASSED).filter(([name]) => this.hasAttribute(name));
    const chosen = (name) => (this.#ui.voice.options.length ? this.#aids.values[CONTROLLED[name]] : this.getAttribute(name)) || undefined;
    return {
      ...Object.fromEntries(passed.map(([name, read]) => [name, read(this.getAttribute(name))])),
      voice: chosen("voice"),
      dialogue_voice: chosen("dialogue-voice"),
      lexicon: this.#lexicon,
    };
  }

  /** An entry is one word. Any other is named, and reading goes on without it. */
  get #lexicon() {
    const entries = Object.entries(/** @type {Declared} */ (this).lexicon ?? {});
    const unfit = entries.filter(([word]) => !/^[^\s,;=#"]{1,100}$/u.test(word));
    if (unfit.length) this.#fail(new Failure("bad_attribute", `lexicon: "${unfit[0][0]}" is not one word, and is ignored`));
    return entries.length ? Object.fromEntries(entries.filter((entry) => !unfit.includes(entry))) : undefined;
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
    this.#takeTheFloor();
    this.#showControls();
    let last;
    run.follow((heard, before) => {
      this.#highlight(heard);
      if (!heard.word) return;
      run.hasSounded = true;
      const detail = ({ from, to }) => ({ text: this.#text.slice(from, to), from, to, isReading });
      if (heard.word.from !== last?.from) {
        if (isReading && !run.isChildsTurn) this.#keepPlace(heard.word.from);
        this.#emit("word", detail((last = heard.word)));
      }
      if (heard.syllable && heard.syllable !== before.syllable) this.#emit("syllable", detail(heard.syllable));
    });
    const speak = (flow) => this.#source.speak(this.#text, from, to, { ...options, ...this.#speaker }, { ...flow, headings: this.#headings });
    const onChunk = (chunk) => {
      if (chunk.warnings?.length) this.notify("Pominięto znaki, których nie da się przeczytać.");
      if (!isReading && !chunk.done) this.#showPieces(chunk.words);
    };
    let hasFailed = !this.#text.trim();
    if (hasFailed) this.#fail(new Failure("empty"));
    else {
      if (this.#source.voices && !this.#ui.voice.options.length) await this.#offerVoices().catch(() => {}); // speaking tells why
      const listens = isReading && this.#aids.values.listen && (await this.#mayListen(run));
      const listen = listens ? (span) => this.#listen(run, span) : null;
      await run.feed(speak, onChunk, isReading && (this.#aids.values.echo || this.#aids.values.listen), listen).catch((error) => {
        hasFailed = true;
        if (!run.isOver) this.#fail(error);
      });
    }
    await run.waitUntil(0);
    if (run.isOver) return;
    if (isReading && !(hasFailed && this.#place)) this.#keepPlace(null);
    this.#silence();
    if (!isReading || hasFailed) return;
    this.#progress.conclude();
    this.#emit("end", {});
  }

  async #mayListen(run) {
    if (!(await this.#source.voices?.().catch(() => null))?.can_check) return false;
    const isOpen = await this.#ear.open().then(() => true, (error) => this.#fail(error));
    if (run.isOver && !this.#run) this.#ear.close();
    return isOpen;
  }

  /** If the reading is broken off meanwhile, it goes on from the start of this sentence. */
  async #listen(run, sentence) {
    run.isChildsTurn = true;
    this.#keepPlace(sentence.from);
    const hasListened = await this.#coach.turn(run, this.#text, sentence).then(() => true, (error) => run.isOver || this.#fail(error));
    if (!this.#run) this.#ear.close();
    if (!run.isOver) this.#coach.end();
    run.isChildsTurn = false;
    return hasListened;
  }

  /** Says a word of the text in a mode, or with no mode a remark. */
  async #interject(run, text, { from, to }, mode) {
    if (run.isOver) return;
    const options = { ...this.#speaker, mode, rate: mode === "words" ? SLOW_WORD_RATE : 1 };
    const speak = (flow) => this.#source.speak(text, from, to, options, { ...flow, headings: mode ? this.#headings : [] });
    if (mode) this.#ui.pieces.textContent = "";
    await run.interject(speak, (words) => (mode ? this.#showPieces(words) : []));
  }

  /** Blending goes through a word three times, and lights the same pieces again. */
  #showPieces(words) {
    const { pieces } = this.#ui;
    for (const word of words) {
      word.syllables.forEach((syllable, at) => {
        const isAgain = word.syllables.slice(0, at).some(({ from, to }) => from < syllable.to && to > syllable.from);
        if (isAgain && this.#text.slice(syllable.from, syllable.to) === syllable.text) return;
        syllable.piece = Object.assign(document.createElement("span"), { textContent: syllable.text, mark: syllable });
        pieces.append(syllable.piece);
      });
    }
    return words;
  }

  /** @param {Heard} heard */
  #highlight({ word, syllable, phone }) {
    const { pieces } = this.#ui;
    const isBySound = this.#aids.values.letters || (this.#run && !this.#run.isReading && this.#aids.values.mode === "blend");
    this.#sheet.highlight(word, (isBySound && phone) || syllable);
    this.#mouth.show(phone?.viseme ?? 0, this.#run?.isReading);
    const piece = syllable?.piece ?? (phone && /** @type {any[]} */ (Array.from(pieces.children)).find(({ mark }) => mark.from <= phone.from && phone.from < mark.to));
    pieces.querySelector(".current")?.classList.remove("current");
    piece?.classList.add("current");
    if (piece) pieces.scrollLeft = piece.offsetLeft - pieces.clientWidth / 2;
  }
}

if (!customElements.get("unitsel-reader")) customElements.define("unitsel-reader", UnitselReader);
