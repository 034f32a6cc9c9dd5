// One trial: its players, and the controls that unlock when everything has been heard.

import { play, stop } from "./sound.js";

const $ = (id) => document.getElementById(id);
const make = (tag, properties, ...children) => {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
};
const PLAYERS = { similarity: ["reference", "sample"], ab: ["A", "B"], abx: ["A", "B", "X"] };
const HINTS = { digits: "digitKeys", letters: "letterKeys", tenths: "tenthsKeys", typing: "typingKeys" };

export class Trial {
  playing = null;
  latest = -1;
  isSent = false;
  reports = Promise.resolve();

  // `page` gives the texts and shows trouble; `sounds` has null for one that is used up.
  constructor(page, client, state, sounds) {
    Object.assign(this, state.trial, { page, client, sounds, total: state.total });
    const { test, scale } = page.experiment;
    this.test = this.role === "check" ? "check" : test;
    this.kind = { check: "digits", ab: "letters", abx: "letters", intelligibility: "typing" }[this.test]
      ?? (scale === "tenths" ? "tenths" : "digits");
    this.shownAt = performance.now();
    this.players = sounds.map((_, slot) =>
      make("button", { type: "button", className: "play", onclick: () => this.play(slot) }));
    $("players").replaceChildren(...this.players);
    $("response").replaceChildren(...this.controls());
    $("response").oninput = () => this.refresh();
    $("trial").dataset.position = this.position;
    this.refresh();
  }

  controls() {
    this.captions = [];
    const caption = (value) => {
      this.captions.push([value, make("span")]);
      return this.captions.at(-1)[1];
    };
    if (this.kind === "typing") {
      const field = make("input", { type: "text", name: "answer", maxLength: 500, spellcheck: false });
      field.setAttribute("autocorrect", "off");
      field.setAttribute("autocapitalize", "off");
      field.setAttribute("aria-labelledby", "question");
      return [field];
    }
    if (this.kind === "tenths") {
      const field = make("input", { type: "text", name: "answer", className: "score", inputMode: "decimal" });
      const slider = make("input", { type: "range", min: 1, max: 5, step: 0.1, value: 3 });
      slider.oninput = slider.onclick = () => {
        field.value = Number(slider.value).toFixed(1);
        this.refresh();
      };
      field.oninput = () => (slider.value = this.value() ?? slider.value);
      for (const input of [field, slider]) input.setAttribute("aria-labelledby", "question");
      return [slider, make("div", { className: "anchors" }, caption("1"), caption("5")), field];
    }
    const values = this.kind === "letters" ? "ab" : this.test === "check" ? "12345" : "54321";
    return [...values].map((value) =>
      make("label", { className: "choice" }, make("input", { type: "radio", name: "answer", value }), caption(value)));
  }

  // The answer as the server takes it, or null while there is none.
  value() {
    const given = $("trial").elements.answer.value;
    if (this.kind === "typing") return given;
    if (this.kind !== "tenths") return given || null;
    const score = given.trim().replace(",", ".");
    return /^([1-4](\.\d)?|5(\.0)?)$/.test(score) ? Number(score).toFixed(1) : null;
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
    $("question").textContent = (this.test !== "check" && text("question")) || text(this.test);
    this.players.forEach((button, slot) => {
      const name = (PLAYERS[this.test] ?? ["play"])[slot];
      button.textContent = text(name) ?? name;
      button.disabled = !this.mayPlay(slot);
      button.classList.toggle("heard", this.plays[slot] > 0);
      button.classList.toggle("playing", this.playing?.slot === slot);
    });
    for (const [value, span] of this.captions) {
      const meaning = text(`${this.test}Scale`)?.[value - 1];
      span.textContent = meaning ? `${value} – ${meaning}` : value.toUpperCase();
    }
    $("response").disabled = !this.isHeard || this.isSent;
    $("send").disabled = $("response").disabled || this.value() === null;
    const limit = this.limit ? ` ${text("limit", this.limit)}` : "";
    $("hint").textContent = this.isHeard ? text(HINTS[this.kind]) : text("listenFirst") + limit;
  }

  focus() {
    const isTyped = ["typing", "tenths"].includes(this.kind);
    if (this.isHeard && isTyped) $("trial").elements.answer.focus();
    else if (!this.isHeard) this.players[this.plays.indexOf(0)].focus();
    else document.activeElement.blur();
  }

  async play(slot) {
    if (!this.mayPlay(slot)) return;
    const playing = (this.playing = { slot });
    const wasHeard = this.isHeard;
    this.latest = slot;
    this.page.trouble(null);
    this.refresh();
    const isWhole = await play(this.sounds[slot]).catch(() => this.page.trouble("unplayable"));
    if (this.playing !== playing || this.isSent) return;
    this.playing = null;
    if (isWhole) {
      const hearing = { position: this.position, slot, count: ++this.plays[slot] };
      // If this is refused, so is the answer, and that is where it is dealt with.
      this.reports = this.reports.then(() => this.client.call("api/heard", hearing)).catch(() => {});
    }
    this.refresh();
    if (!wasHeard) this.focus();
  }

  key(event) {
    if (event.ctrlKey || event.metaKey || event.altKey || event.target.type === "text") return;
    const isButton = event.target.tagName === "BUTTON";
    const choice = [...$("response").querySelectorAll("[type=radio]")]
      .find((radio) => radio.value === event.key.toLowerCase());
    if (choice && !$("response").disabled) {
      choice.click();
      choice.focus();
    } else if (event.key === " " && !isButton) {
      if (!event.repeat) this.play(this.isHeard ? (this.latest + 1) % this.plays.length : this.plays.indexOf(0));
    } else if (event.key === "Enter" && !isButton) {
      $("send").click();
    } else return;
    event.preventDefault();
  }

  // Resolves to the next state once the server has the answer on its disk.
  async send() {
    const seconds = (performance.now() - this.shownAt) / 1000;
    const answer = { position: this.position, answer: this.value(), seconds };
    this.isSent = true;
    this.playing = null;
    stop();
    this.refresh();
    await this.reports;
    return this.client.call("api/answer", answer);
  }
}
