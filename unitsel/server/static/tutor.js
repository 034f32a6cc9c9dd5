// The reading tutor: what its controls do.

import { listVoices, sleep, speak } from "./client.js";
import { Player } from "./player.js";
import { cutIntoSections } from "./sections.js";
import { Sheet } from "./sheet.js";

const LONGEST_SECTION = 1500;
const SECONDS_AHEAD = 15; // the next section is fetched when so little is left to play
const BETWEEN_SECTIONS = 0.55;
const SLOW_WORD_RATE = 0.6;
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

const ui = Object.fromEntries(Array.from(document.querySelectorAll("[id]"), (node) => [node.id, node]));
const player = new Player();
const sheet = new Sheet(ui.reading, sayWord);

let text = "";
let longestSection = null; // known once the server has answered
let run = null; // what is being played: {control, isReading, isPaused}
let place = null; // where an unfinished reading goes on from
let chosen = null; // the word last asked for

function showError(error) {
  ui.error.textContent = MESSAGES[error.code] ?? MESSAGES.other;
}

function showControls() {
  const isHeard = run?.isReading && !run.isPaused;
  ui.play.textContent = isHeard ? "Pauza" : place === null ? "Czytaj" : "Czytaj dalej";
  const isIdle = !run && place === null;
  if (isIdle && document.activeElement === ui.stop) ui.play.focus();
  ui.stop.disabled = isIdle;
  ui.edit.textContent = ui.text.hidden ? "Zmień tekst" : "Gotowe";
}

function showPieces(words) {
  for (const syllable of words.flatMap((word) => word.syllables)) {
    syllable.piece = document.createElement("span");
    syllable.piece.textContent = syllable.text;
    ui.pieces.append(syllable.piece);
  }
}

function highlight({ word, syllable }) {
  sheet.highlight(word, syllable);
  ui.pieces.querySelector(".current")?.classList.remove("current");
  const piece = syllable?.piece;
  piece?.classList.add("current");
  if (piece) ui.pieces.scrollLeft = piece.offsetLeft - ui.pieces.clientWidth / 2;
}

function follow(own, shown = {}) {
  if (run !== own) return;
  const heard = player.heard();
  if (heard.word !== shown.word || heard.syllable !== shown.syllable) highlight(heard);
  if (own.isReading && heard.word) place = heard.word.from;
  requestAnimationFrame(() => follow(own, heard));
}

function silence() {
  run?.control.abort();
  run = null;
  player.clear();
  highlight({});
  showControls();
}

function stop() {
  place = null;
  silence();
}

async function loadVoices() {
  const list = await listVoices();
  ui.voice.replaceChildren(...list.voices.map(({ name }) => new Option(name, name)));
  ui.voice.value = list.default;
  longestSection = Math.min(LONGEST_SECTION, list.limits.characters);
}

/** Gives the player the stretch section by section, so a pause keeps no request open. */
async function feed(own, from, to, options) {
  const { signal } = own.control;
  let hasSpoken = false;
  if (!longestSection) await loadVoices();
  for (const section of cutIntoSections(text, longestSection)) {
    if (section.to <= from || section.from >= to) continue;
    while (run === own && player.secondsLeft > SECONDS_AHEAD) await sleep(0.25);
    const order = { ...options, voice: ui.voice.value };
    let gap = BETWEEN_SECTIONS / options.rate;
    try {
      for await (const chunk of speak(section, from, Math.min(to, section.to), order, signal)) {
        if (run !== own) return;
        if (chunk.warnings?.length) ui.note.textContent = "Pominięto znaki, których nie da się przeczytać.";
        if (chunk.done) continue;
        if (!own.isReading) showPieces(chunk.words);
        player.add(chunk, gap);
        [gap, hasSpoken] = [0, true];
      }
    } catch (error) {
      // A section with nothing to say, such as a row of stars, is no fault if another has words.
      if (error.code !== "bad_text" || (!hasSpoken && section.to >= to)) throw error;
    }
  }
}

async function play(from, to, options, isReading) {
  silence();
  const own = (run = { control: new AbortController(), isReading, isPaused: false });
  ui.error.textContent = ui.note.textContent = ui.pieces.textContent = "";
  player.wake();
  showControls();
  follow(own);
  let hasFailed = false;
  await feed(own, from, to, options).catch((error) => {
    hasFailed = true;
    if (run === own) showError(error);
  });
  while (run === own && player.secondsLeft > 0) await sleep(0.05);
  if (run !== own) return;
  if (isReading && !(hasFailed && place)) place = null;
  silence();
}

function read() {
  place ??= 0;
  chosen = null;
  play(place, text.length, { rate: Number(ui.rate.value) }, true);
}

function sayWord(word) {
  const mode = ui.modes.querySelector(":checked").value;
  const rate = Math.min(Number(ui.rate.value), mode === "words" ? SLOW_WORD_RATE : 1);
  chosen = word;
  play(word.from, word.to, { mode, rate }, false);
}

function togglePlay() {
  if (!ui.text.hidden && !finishEditing()) return;
  if (!run?.isReading) return read();
  run.isPaused = !run.isPaused;
  if (run.isPaused) player.pause();
  else player.wake();
  showControls();
}

function applySettings() {
  if (!run?.isReading) return;
  if (run.isPaused) silence();
  else read();
}

function setEditing(isEditing) {
  ui.text.hidden = !isEditing;
  ui.reading.hidden = isEditing;
  ui.error.textContent = ui.note.textContent = ui.pieces.textContent = "";
  chosen = null;
  stop();
  if (isEditing) ui.text.focus();
}

function finishEditing() {
  // Half of a surrogate pair is no character, and the server would refuse the whole text.
  text = ui.text.value.replace(/\p{Cs}/gu, "\ufffd").trim();
  sheet.show(text);
  setEditing(!text);
  if (!text) showError({ code: "empty" });
  return Boolean(text);
}

ui.play.addEventListener("click", togglePlay);
ui.stop.addEventListener("click", stop);
ui.edit.addEventListener("click", () => (ui.text.hidden ? setEditing(true) : finishEditing()));
ui.rate.addEventListener("change", applySettings);
ui.voice.addEventListener("change", applySettings);
ui.modes.addEventListener("click", ({ target }) => target.name === "mode" && chosen && sayWord(chosen));
document.addEventListener("keydown", (event) => {
  if (event.key === "Escape") stop();
  if (event.key === " " && (event.target === document.body || ui.reading.contains(event.target))) {
    event.preventDefault();
    if (!event.repeat) togglePlay();
  }
});

finishEditing();
loadVoices().catch(showError);
