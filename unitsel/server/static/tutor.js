// The reading tutor: the reader component, and the ways to give it a text.

const MESSAGES = {
  empty: "Najpierw wpisz lub wklej tekst.",
  not_found: "Tego tekstu już tu nie ma. Poproś o nowy link.",
  body_too_large: "Ten plik lub tekst jest za duży.",
  bad_document: "Nie udało się odczytać tego pliku.",
  other: "Brak połączenia z serwerem. Sprawdź, czy jest włączony, i spróbuj ponownie.",
};
const ui = Object.fromEntries(Array.from(document.querySelectorAll("[id]"), (node) => [node.id, node]));
const { reader } = ui;
let book;

async function call(path, body, type = "application/json") {
  const response = await fetch(`page/${path}`, body && { method: "POST", body, headers: { "Content-Type": type } });
  const answer = await response.json();
  if (!response.ok) throw answer.error;
  return answer;
}

function fail({ code, message }) {
  ui.shelf.close();
  reader.notify((MESSAGES[code] ?? MESSAGES.other) + (code === "bad_document" ? ` (${message})` : ""), true);
}

function setEditing(isEditing) {
  ui.text.hidden = !isEditing;
  ui.edit.textContent = isEditing ? "Gotowe" : "Zmień tekst";
  if (!isEditing) return;
  reader.text = "";
  ui.text.focus();
}

/** `name` is that of a text which the server has. */
function open(found) {
  book = found;
  ui.text.value = book.text.replaceAll("\u2028", "\n");
  setEditing(false);
  reader.show(book.text, book.headings);
  ui.shared.hidden = true;
  ui.shelf.close();
  history.replaceState(null, "", book.name ? `?${new URLSearchParams({ text: book.name })}` : location.pathname);
  try {
    localStorage.setItem("unitsel-text", JSON.stringify(book));
  } catch {
    reader.notify("Przeglądarka nie zapamięta tego tekstu.");
  }
}

function finishEditing() {
  const text = ui.text.value.replace(/\p{Cs}/gu, "\ufffd").trim();
  if (!text) fail({ code: "empty" });
  else open(text === book.text.replaceAll("\u2028", "\n") ? book : { text });
  return Boolean(text);
}

const fetchText = (name) => call(`text?${new URLSearchParams({ name })}`).then((found) => open({ ...found, name }), fail);

async function showShelf() {
  if (!ui.text.hidden) finishEditing();
  ui.shelf.showModal();
  const { names } = await call("texts");
  ui.offered.hidden = !names.length;
  ui.library.replaceChildren(...names.map((name) => {
    const item = document.createElement("li");
    item.append(Object.assign(document.createElement("a"), { href: `?${new URLSearchParams({ text: name })}`, textContent: name }));
    return item;
  }));
}

async function share() {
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
  ui.code.scrollIntoView();
}

function kept() {
  try {
    return JSON.parse(localStorage.getItem("unitsel-text"));
  } catch {
    return null;
  }
}

ui.edit.onclick = () => (ui.text.hidden ? setEditing(true) : finishEditing());
ui.texts.onclick = () => showShelf().catch(fail);
ui.share.onclick = () => share().catch(fail);
ui.file.onchange = async () => {
  const [file] = ui.file.files;
  if (file) await call(`document?${new URLSearchParams({ name: file.name })}`, file, "application/octet-stream").then(open, fail);
  ui.file.value = "";
};
reader.addEventListener("unitsel-play", (event) => ui.text.hidden || finishEditing() || event.preventDefault());

const wanted = new URLSearchParams(location.search).get("text");
open(kept() ?? { text: ui.text.value });
if (wanted) fetchText(wanted);
