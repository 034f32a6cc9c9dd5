// A page to talk with: typed text, favourite phrases and the voice's own messages.

import { ServerSource } from "./reader/client.js";
import { Memory } from "./reader/memory.js";
import { Player } from "./reader/player.js";
import { request, sleep } from "./request.js";

const FORMAT = 1;
const LONGEST_HISTORY = 30;
const LARGEST_FILE = 1e6; // bytes

const $ = (id) => /** @type {PageElement} */ (document.getElementById(id));
const [source, player, memory] = [new ServerSource(document.baseURI), new Player(), new Memory("unitsel-talk")];
const offer = await source.voices();
const wanted = new URLSearchParams(location.search).get("voice") ?? offer.default;
const voice = offer.voices.find(({ name }) => name === wanted) ?? offer.voices[0];
const language = voice.language === "pl" ? "pl" : "en";
const texts = (await (await request("static/talk.json")).json())[language];
let speaking = new AbortController();

// Read anew each time, since the page may be open twice.
const phrases = (list) => memory.get(list)?.phrases ?? [];

function keep(list, kept) {
  memory.set(list, { format: FORMAT, phrases: [...new Set(kept)] });
  show();
}

function tell(text, isFault = false) {
  $("status").textContent = text;
  $("status").className = isFault ? "fault" : "";
}

function stop() {
  speaking.abort();
  player.clear();
  document.body.classList.remove("speaking");
}

/** Resolves to whether the server took the text. */
async function say(text) {
  stop();
  player.wake();
  const { signal } = (speaking = new AbortController());
  document.body.classList.add("speaking");
  tell(text);
  try {
    const options = { voice: voice.name, rate: 1 };
    for await (const chunk of source.speak(text, 0, text.length, options, { signal, room() {}, headings: [] })) {
      if (signal.aborted) break;
      if (!chunk.done) player.add(chunk, chunk.gap);
    }
  } catch (error) {
    if (signal.aborted) return true;
    stop();
    tell(texts[error.code === "timeout" ? "offline" : error.code] ?? `${texts.failed} (${error.message})`, true);
    return false;
  }
  sleep(player.secondsLeft).then(() => signal.aborted || document.body.classList.remove("speaking"));
  return true;
}

function button(text, onclick, ariaLabel = null) {
  return Object.assign(document.createElement("button"), { type: "button", textContent: text, onclick, ariaLabel });
}

function showList(id, list, withStar) {
  const favourites = phrases("favourites");
  $(id).replaceChildren(...list.map((text) => {
    const item = document.createElement("li");
    const isFavourite = favourites.includes(text);
    const toggle = () => {
      const others = phrases("favourites").filter((each) => each !== text);
      // An unstarred phrase goes to the history, so that a slip of the hand loses nothing.
      if (isFavourite) keep("history", [text, ...phrases("history")]);
      keep("favourites", isFavourite ? others : [...others, text]);
      $("text").focus({ preventScroll: true });
    };
    item.append(button(text.length > 120 ? `${text.slice(0, 120)}…` : text, () => say(text)));
    if (withStar) item.append(button(isFavourite ? "★" : "☆", toggle, `${texts[isFavourite ? "unstar" : "star"]}: ${text}`));
    return item;
  }));
  $(id).closest("section")?.toggleAttribute("hidden", !list.length);
}

function show() {
  showList("messages", voice.messages, false);
  showList("favourites", phrases("favourites"), true);
  showList("history", phrases("history"), true);
}

$("form").onsubmit = async (event) => {
  event.preventDefault();
  const text = $("text").value.trim();
  if (!text) return;
  $("text").value = "";
  keep("history", [text, ...phrases("history")].slice(0, LONGEST_HISTORY));
  if (!(await say(text))) $("text").value ||= text;
};
$("text").addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || event.shiftKey || event.isComposing) return;
  event.preventDefault();
  $("form").requestSubmit();
});
addEventListener("keydown", ({ key, ctrlKey, metaKey, altKey }) => {
  if (key === "Escape") stop();
  // Typing goes to the box from any button. Ctrl with Alt types Polish letters on Windows.
  if (/^\S$/u.test(key) && !metaKey && (!ctrlKey || altKey)) $("text").focus();
});
addEventListener("storage", show);
$("stop").onclick = stop;
$("star").onclick = () => {
  const text = $("text").value.trim() || phrases("history")[0];
  if (text) keep("favourites", [...phrases("favourites"), text]);
};
$("forget").onclick = () => keep("history", []);
$("save").onclick = () => {
  const content = JSON.stringify({ format: FORMAT, favourites: phrases("favourites") }, null, 1);
  const href = URL.createObjectURL(new Blob([content], { type: "application/json" }));
  Object.assign(document.createElement("a"), { href, download: "unitsel-favourites.json" }).click();
};
$("load").onclick = () => $("file").click();
$("file").onchange = async () => {
  try {
    const { format, favourites } = JSON.parse(await $("file").files[0].slice(0, LARGEST_FILE).text());
    if (format !== FORMAT || !favourites.every((each) => typeof each === "string")) throw new TypeError();
    keep("favourites", [...phrases("favourites"), ...favourites.filter((each) => each.trim())]);
    tell(texts.loaded);
  } catch {
    tell(texts.badFile, true);
  }
  $("file").value = "";
};

document.documentElement.lang = language;
document.title = texts.title;
for (const node of document.querySelectorAll("[data-text]")) node.textContent = texts[node.getAttribute("data-text")];
tell(texts.ready);
show();
