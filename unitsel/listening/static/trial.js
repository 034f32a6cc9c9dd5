// One trial: its players, and the controls that unlock when everything has been heard.

import { choices, make, questions, rating, sliders, tenths, typing } from "./controls.js";
import { play, stop } from "./sound.js";

const $ = (id) => /** @type {PageElement} */ (document.getElementById(id));
const PAIR = ["A", "B"];
const PLAYERS = {
  similarity: ["reference", "sample"], dmos: ["reference", "sample"], mushra: ["reference"],
  ab: PAIR, cmos: PAIR, abx: [...PAIR, "X"],
};

export class Trial {
  playing = null;
  latest = -1;
  isSent = false;
  reports = Promise.resolve();

  // `page` gives the texts and shows trouble; `sounds` has null for one that is used up.
  constructor(page, client, state, sounds, pictures) {
    this.page = page;
    this.client = client;
    this.sounds = sounds;
    this.total = state.total;
    this.position = state.trial.position;
    this.role = state.trial.role;
    this.plays = state.trial.plays;
    this.limit = state.trial.limit;
    this.choices = state.trial.choices;
    this.isOwn = ["test", "practice"].includes(this.role);
    this.test = this.isOwn ? page.section.test : this.role;
    this.isTyped = this.test === "intelligibility";
    this.shownAt = performance.now();
    this.players = sounds.map((_, slot) =>
      make("button", { type: "button", className: "play", onclick: () => this.play(slot) }));
    $("players").replaceChildren(...this.players);
    this.control = this.controlFor(page.section, pictures);
    $("response").replaceChildren(...this.control.nodes);
    $("response").oninput = $("response").onchange = () => this.refresh();
    $("trial").dataset.position = this.position;
    this.refresh();
  }

  controlFor(section, pictures) {
    const { page, test } = this;
    const labels = () => page.text(`${test}Scale`);
    const numbered = (count) => rating(() => Array(count).fill(""), { isRising: true });
    const side = (value) => ({ value, key: value, caption: () => (value === "n" ? page.text("neither") : value.toUpperCase()) });
    if (test === "break") return { nodes: [], value: () => "", hint: "enterKey" };
    if (test === "check" || test === "headphones") return numbered(test === "check" ? 5 : 3);
    if (test === "questionnaire") return questions(section.questionnaire, page, true);
    if (test === "intelligibility") return typing();
    if (test === "mushra") return sliders(this.players.slice(1), () => page.text("mosScale"));
    if (test === "cmos") return rating(labels, { first: -3 });
    if (test === "ab" || test === "abx") return choices([...(section.no_preference ? "abn" : "ab")].map(side), "letterKeys");
    if (test === "identification") {
      return choices(this.choices.map(([value], at) => {
        const caption = () => (pictures[at] ? String(at + 1) : `${at + 1} – ${value}`);
        return { value, key: String(at + 1), caption, picture: pictures[at] && URL.createObjectURL(pictures[at]) };
      }), "digitKeys");
    }
    if (section.scales.length) return questions(section.scales, page, false);
    return section.scale === "tenths" ? tenths(labels) : rating(labels);
  }

  get isHeard() {
    return this.plays.every(Boolean);
  }

  mayPlay(slot) {
    const isLimited = this.limit && (this.plays[slot] >= this.limit || this.playing);
    return !this.isSent && !isLimited;
  }

  refresh() {
    const text = this.page.text;
    $("place").textContent = text("place", this.position + 1, this.total);
    Object.assign($("progress"), { max: this.total, value: this.position });
    $("practice").hidden = this.role !== "practice";
    const asked = this.test === "check" && this.page.section.has_spoken_checks ? "spokenCheck" : this.test;
    $("question").textContent = (this.isOwn && text("question")) || text(asked);
    const guidance = this.test === "break" ? "instructions" : this.sounds.includes(null) && "spent";
    $("guidance").textContent = guidance ? text(guidance) : "";
    this.players.forEach((button, slot) => {
      const name = (PLAYERS[this.test] ?? ["play"])[slot] ?? String(slot);
      button.textContent = text(name) ?? name;
      button.disabled = !this.mayPlay(slot);
      button.classList.toggle("heard", this.plays[slot] > 0);
      button.classList.toggle("playing", this.playing?.slot === slot);
    });
    this.control.refresh?.();
    const isOpen = this.isHeard && !this.isSent;
    const mayType = this.isTyped && !this.isSent && (this.playing || this.control.field.value);
    for (const input of $("response").querySelectorAll("input")) input.disabled = !isOpen && !mayType;
    $("send").disabled = !isOpen || this.control.value() === null;
    const limit = this.limit ? ` ${text("limit", this.limit)}` : "";
    $("hint").textContent = this.isHeard ? text(this.control.hint) : text("listenFirst") + limit;
  }

  focus() {
    if (this.isHeard && this.control.field) this.control.field.focus();
    else if (!this.isHeard) this.players[this.plays.indexOf(0)].focus();
    else /** @type {HTMLElement} */ (document.activeElement).blur();
  }

  async play(slot) {
    if (!this.mayPlay(slot)) return;
    const playing = (this.playing = { slot });
    const wasHeard = this.isHeard;
    this.latest = slot;
    this.page.trouble(null);
    this.refresh();
    if (this.isTyped) this.control.field.focus();
    // A limited play is spent once it sounds, or a reload would give it back.
    const onStart = () => this.limit && this.report(slot, this.plays[slot] + 1);
    const isWhole = await play(this.sounds[slot], onStart).catch(() => this.page.trouble("unplayable"));
    if (this.playing !== playing || this.isSent) return;
    this.playing = null;
    if (isWhole) this.report(slot, ++this.plays[slot]);
    this.refresh();
    if (!wasHeard) this.focus();
  }

  report(slot, count) {
    const hearing = { position: this.position, slot, count };
    // If this is refused, so is the answer, and that is where it is dealt with.
    this.reports = this.reports.then(() => this.client.call("api/heard", hearing)).catch(() => {});
  }

  key(event) {
    if (event.ctrlKey || event.metaKey || event.altKey || event.target.type === "text") return;
    const isButton = event.target.tagName === "BUTTON";
    // The Enter that sent the last answer may come twice, and must not spend a play.
    if (event.key === "Enter" && this.limit && this.players.includes(event.target)) return event.preventDefault();
    if (this.isHeard && !this.isSent && this.control.press?.(event.key.toLowerCase())) {
      this.refresh();
    } else if (event.key === " " && !isButton && this.plays.length) {
      if (!event.repeat) this.play(this.isHeard ? (this.latest + 1) % this.plays.length : this.plays.indexOf(0));
    } else if (event.key === "Enter" && !isButton) {
      $("send").click();
    } else return;
    event.preventDefault();
  }

  // Resolves to the next state once the server has the answer on its disk.
  async send() {
    const seconds = (performance.now() - this.shownAt) / 1000;
    const answer = { position: this.position, answer: this.control.value(), seconds };
    this.isSent = true;
    this.playing = null;
    stop();
    this.refresh();
    await this.reports;
    return this.client.call("api/answer", answer);
  }
}
