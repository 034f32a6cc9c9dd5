// The reading tutor: the reader component, and the ways to give it a text.

const MESSAGES = {
  empty: "Najpierw wpisz lub wklej tekst.",
  not_found: "Tego tekstu już tu nie ma. Poproś o nowy link.",
  body_too_large: "Ten plik lub tekst jest za duży.",
  bad_document: "Nie udało się odczytać tego pliku. Może być uszkodzony, chroniony hasłem albo nie mieć tekstu.",
  missing_extra: "Serwer nie potrafi jeszcze otwierać takich plików. Powiedz o tym nauczycielowi.",
  shelf_full: "Nie ma już miejsca na nowe linki. Nauczyciel może usunąć stare teksty.",
  not_teacher: "Ten link nauczyciela jest nieaktualny. Nowy pokazuje serwer po uruchomieniu.",
  busy: "Serwer jest teraz zajęty. Spróbuj ponownie za chwilę.",
  timeout: "Serwer nie odpowiada. Spróbuj ponownie za chwilę.",
  other: "Brak połączenia z serwerem. Sprawdź, czy jest włączony, i spróbuj ponownie.",
};
const PATIENCE = { text: 200, document: 200, other: 20 }; // seconds
const ui = Object.fromEntries(Array.from(document.querySelectorAll("[id]"), (node) => [node.id, node]));
const { reader } = ui;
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

async function call(path, body, type = "application/json") {
  const control = new AbortController();
  const timer = setTimeout(() => control.abort(), 1000 * (PATIENCE[path.split("?")[0]] ?? PATIENCE.other));
  const headers = { ...(body && { "Content-Type": type }), ...(teacherKey() && { "Unitsel-Teacher": teacherKey() }) };
  try {
    const response = await fetch(`page/${path}`, { method: body ? "POST" : "GET", body, headers, signal: control.signal });
    const answer = await response.json();
    if (!response.ok) throw answer.error;
    return answer;
  } catch (error) {
    throw control.signal.aborted ? { code: "timeout" } : error;
  } finally {
    clearTimeout(timer);
  }
}

function fail({ code }) {
  ui.shelf.close();
  reader.notify(MESSAGES[code] ?? MESSAGES.other, true);
}

function setEditing(isEditing) {
  ui.text.hidden = !isEditing;
  ui.edit.textContent = isEditing ? "Gotowe" : "Zmień tekst";
  if (!isEditing) return;
  latest++;
  reader.text = "";
  ui.text.focus();
}

/** `name` is that of a text which the server has. */
function open(found) {
  latest++;
  book = found;
  ui.text.value = book.text.replaceAll("\u2028", "\n");
  setEditing(false);
  reader.show(book.text, book.headings);
  ui.shared.hidden = true;
  ui.shelf.close();
  history.replaceState(null, "", book.name ? `?${new URLSearchParams({ text: book.name })}` : location.pathname);
  if (stored("unitsel-text", book)) return;
  stored("unitsel-text", null); // or a reload would bring an older text back
  if (!book.name) reader.notify("Przeglądarka nie zapamięta tego tekstu.");
}

function finishEditing() {
  const text = ui.text.value.replace(/\p{Cs}/gu, "\ufffd").trim();
  if (!text) {
    fail({ code: "empty" });
    return false;
  }
  stored("unitsel-draft", null);
  open(text === book.text.replaceAll("\u2028", "\n") ? book : { text });
  return true;
}

async function load(request, name) {
  const ticket = ++latest;
  ui.shelf.close();
  reader.notify("Wczytuję tekst…");
  await request.then((found) => ticket === latest && open({ ...found, name }), (error) => ticket === latest && fail(error));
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
      && call(`unlink?${new URLSearchParams({ name })}`, "{}").then(showLinks, fail);
    item.append(" ", remove);
    return item;
  }));
  if (!links.length) ui.links.append(Object.assign(document.createElement("li"), { textContent: "Nie ma żadnych." }));
}

async function showShelf() {
  if (!ui.text.hidden) finishEditing();
  ui.shelf.showModal();
  const { names } = await call("texts");
  ui.offered.hidden = !names.length;
  ui.library.replaceChildren(...names.map((name) => entry(name, name)));
  if (teacherKey()) showLinks(await call("links"));
}

async function share() {
  if (!book.text) throw { code: "empty" };
  const { url, isPrivate, code } = await call("link", JSON.stringify({ ...book, page: location.href }));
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
  ui.code.scrollIntoView();
}

ui.edit.onclick = () => (ui.text.hidden ? setEditing(true) : finishEditing());
ui.texts.onclick = () => showShelf().catch(fail);
ui.share.onclick = () => share().catch(fail);
ui.file.onchange = async () => {
  const [file] = ui.file.files;
  if (file) await load(call(`document?${new URLSearchParams({ name: file.name })}`, file, "application/octet-stream"));
  ui.file.value = "";
};
reader.addEventListener("unitsel-play", (event) => ui.text.hidden || finishEditing() || event.preventDefault());

ui.text.oninput = () => stored("unitsel-draft", ui.text.value);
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

function start() {
  const [wanted, kept, draft] = [new URLSearchParams(location.search).get("text"), stored("unitsel-text"), stored("unitsel-draft")];
  if (wanted && !(draft && kept?.name === wanted)) {
    ui.text.value = "";
    return load(call(`text?${new URLSearchParams({ name: wanted })}`), wanted);
  }
  const { hash } = location;
  open(kept ?? { text: ui.text.value });
  if (hash) history.replaceState(null, "", hash);
  if (!draft) return;
  ui.text.value = draft;
  setEditing(true);
}

start();
admitTeacher();
addEventListener("hashchange", admitTeacher);
