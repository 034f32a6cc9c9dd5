// The reading tutor: the reader component, and the ways to give it a text.

import { Failure, request } from "./request.js";

const MESSAGES = {
  empty: "Najpierw wpisz lub wklej tekst.",
  not_found: "Tego tekstu już tu nie ma. Poproś o nowy link.",
  body_too_large: "Ten plik lub tekst jest za duży.",
  bad_document: "Nie udało się odczytać tego pliku. Może być uszkodzony, chroniony hasłem albo nie mieć tekstu.",
  missing_extra: "Serwer nie potrafi jeszcze otwierać takich plików. Powiedz o tym nauczycielowi.",
  shelf_full: "Nie ma już miejsca na nowe linki. Nauczyciel może usunąć stare teksty.",
  link_removed: "Nauczyciel usunął link do tego tekstu. Tylko on może go przywrócić.",
  not_teacher: "Ten link nauczyciela jest nieaktualny. Nowy pokazuje serwer po uruchomieniu.",
  busy: "Serwer jest teraz zajęty. Spróbuj ponownie za chwilę.",
  timeout: "Serwer nie odpowiada. Spróbuj ponownie za chwilę.",
  other: "Brak połączenia z serwerem. Sprawdź, czy jest włączony, i spróbuj ponownie.",
};
const READING_PATIENCE = 200; // seconds for the server to read a document
const ui = Object.fromEntries(Array.from(document.querySelectorAll("[id]"), (node) => [node.id, /** @type {PageElement} */ (node)]));
const reader = document.querySelector("unitsel-reader");
const SAMPLE = { text: ui.text.value };
/** @type {{ text: string, name?: string, headings?: { from: number, level: number }[] }} */
let book = { text: "" };
let latest = 0; // counts what was asked for, so that a late answer cannot replace a newer text

/** Pass a value to keep it, or null to forget it. Returns what is kept, or null. */
function stored(key, value, storage = "localStorage") {
  try {
    if (value !== undefined) window[storage].setItem(key, JSON.stringify(value));
    return JSON.parse(window[storage].getItem(key));
  } catch {
    return null;
  }
}

const teacherKey = (key) => stored("unitsel-teacher", key, "sessionStorage");

async function call(path, body, patience) {
  const headers = teacherKey() && { "Unitsel-Teacher": teacherKey() };
  return (await request(`page/${path}`, { body, headers, patience })).json();
}

function fail({ code }) {
  ui.shelf.close();
  reader.notify(MESSAGES[code] ?? MESSAGES.other, true);
}

/** Leaves a link's address for the plain one, from which Back returns. */
function leaveLink() {
  if (location.search) history.pushState(null, "", location.pathname);
}

function setEditing(isEditing) {
  ui.text.hidden = !isEditing;
  ui.edit.textContent = isEditing ? "Gotowe" : "Zmień tekst";
  if (!isEditing) return;
  latest++;
  reader.text = "";
  ui.text.focus();
}

const asTyped = (text) => text.replace(/\r\n?|\u2028/g, "\n");

/** `name` is that of a text which the server has. */
function open(found) {
  latest++;
  book = found;
  ui.text.value = asTyped(book.text);
  setEditing(false);
  reader.show(book.text, book.headings);
  ui.shared.hidden = true;
  ui.shelf.close();
}

/** The child's own text. The one before it stays in the list. */
function openOwn(found) {
  const earlier = stored("unitsel-text");
  if (earlier && earlier.text !== found.text) stored("unitsel-earlier", earlier);
  leaveLink();
  open({ ...found, name: undefined });
  stored("unitsel-draft", null);
  if (stored("unitsel-text", book)) return;
  stored("unitsel-text", null); // or a reload would bring an older text back
  reader.notify("Przeglądarka nie zapamięta tego tekstu.");
}

function finishEditing() {
  const text = ui.text.value.replace(/\p{Cs}/gu, "\ufffd").trim();
  if (!text) {
    fail(new Failure("empty"));
    return false;
  }
  const isSame = text === asTyped(book.text).trim();
  if (isSame && book.name && location.search) open(book);
  else openOwn(isSame ? book : { text });
  return true;
}

async function load(path, file, show) {
  const ticket = ++latest;
  ui.shelf.close();
  reader.notify("Wczytuję tekst…");
  await call(path, file, READING_PATIENCE).then((found) => ticket === latest && show(found), (error) => ticket === latest && fail(error));
}

function showOwnTexts() {
  const own = ["unitsel-text", "unitsel-earlier"].map((key) => stored(key)).filter((each) => each && each.text !== book.text);
  ui.mine.hidden = !own.length;
  ui.own.replaceChildren(...own.map((each) => {
    const item = document.createElement("li");
    item.append(Object.assign(document.createElement("button"), { type: "button", textContent: each.text.slice(0, 50), onclick: () => openOwn(each) }));
    return item;
  }));
}

function entry(name, label) {
  const item = document.createElement("li");
  item.append(Object.assign(document.createElement("a"), { href: `?${new URLSearchParams({ text: name })}`, textContent: label }));
  return item;
}

function showLinks({ links }) {
  ui.teacher.hidden = false;
  ui.links.replaceChildren(...links.map(({ name, title, day }) => {
    const item = entry(name, `${day}: ${title}`);
    const remove = Object.assign(document.createElement("button"), { type: "button", textContent: "Usuń" });
    remove.onclick = () => confirm(`Usunąć tekst „${title}”? Jego link i kod QR przestaną działać.`)
      && call(`unlink?${new URLSearchParams({ name })}`, {}).then((left) => {
        if (ui.shared.dataset.name === name) ui.shared.hidden = true;
        showLinks(left);
      }, fail);
    item.append(" ", remove);
    return item;
  }));
  if (!links.length) ui.links.append(Object.assign(document.createElement("li"), { textContent: "Nie ma żadnych." }));
}

async function showShelf() {
  if (!ui.text.hidden) finishEditing();
  showOwnTexts();
  ui.shelf.showModal();
  const { names } = await call("texts");
  ui.offered.hidden = !names.length;
  ui.library.replaceChildren(...names.map((name) => entry(name, name)));
  if (teacherKey()) showLinks(await call("links"));
}

async function share() {
  if (!book.text) throw new Failure("empty");
  const { name, url, isPrivate, code } = await call("link", { ...book, page: location.href });
  ui.shared.dataset.name = name;
  ui.link.href = ui.link.textContent = url;
  ui.private.hidden = !isPrivate;
  ui.code.width = ui.code.height = code.length;
  const pen = ui.code.getContext("2d");
  code.forEach((row, y) => row.forEach((isDark, x) => {
    pen.fillStyle = isDark ? "black" : "white";
    pen.fillRect(x, y, 1, 1);
  }));
  ui.shared.hidden = false;
  if (teacherKey()) showLinks(await call("links"));
  ui.shared.scrollIntoView();
}

ui.edit.onclick = () => (ui.text.hidden ? setEditing(true) : finishEditing());
ui.texts.onclick = () => showShelf().catch(fail);
ui.share.onclick = () => share().catch(fail);
ui.file.onchange = async () => {
  const [file] = ui.file.files;
  if (file) await load(`document?${new URLSearchParams({ name: file.name })}`, file, openOwn);
  ui.file.value = "";
};
reader.addEventListener("unitsel-play", (event) => ui.text.hidden || finishEditing() || event.preventDefault());

ui.text.oninput = () => {
  leaveLink();
  stored("unitsel-draft", ui.text.value);
};
ui.text.addEventListener("keydown", ({ key }) => {
  if (key === "Escape" && finishEditing()) ui.edit.focus();
});

function admitTeacher() {
  const key = new URLSearchParams(location.hash.slice(1)).get("teacher");
  if (!key) return;
  teacherKey(key);
  history.replaceState(null, "", location.pathname + location.search); // the screen may be on a wall
  showShelf().catch(fail);
}

/** A link always shows its own text. The plain address shows the child's, or their draft. */
function start() {
  const name = new URLSearchParams(location.search).get("text");
  if (name) {
    open({ text: "" });
    return load(`text?${new URLSearchParams({ name })}`, undefined, (found) => open({ ...found, name }));
  }
  open({ ...(stored("unitsel-text") ?? SAMPLE), name: undefined });
  const draft = stored("unitsel-draft");
  if (!draft) return;
  ui.text.value = draft;
  setEditing(true);
}

start();
admitTeacher();
addEventListener("hashchange", admitTeacher);
addEventListener("popstate", () => location.hash || start());
