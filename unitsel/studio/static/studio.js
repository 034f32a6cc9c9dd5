import { LONGEST, Microphone } from "./microphone.js";

const $ = (id) => document.getElementById(id);
const allTexts = await (await fetch("texts.json")).json();
const script = await (await fetch("api/script")).json();
let language = localStorage.getItem("language") ?? (script.language === "pl" ? "pl" : "en");
let place = Math.max(0, script.recorded.indexOf(false));
let state = "idle"; // or "busy", "recording", "unsaved"
let notice = { keys: ["ready"] };
let microphone, take, timer;

function show() {
  const texts = allTexts[language];
  const fill = (key, values) => texts[key].replace(/\{(\w+)\}/g, (_, name) => values[name]);
  document.documentElement.lang = language;
  document.title = texts.title;
  for (const node of document.querySelectorAll("[data-text]")) node.textContent = texts[node.dataset.text];
  document.body.classList.toggle("recording", state === "recording");
  const has = script.recorded[place];
  $("place").textContent = fill(has ? "placeRecorded" : "place", { number: place + 1, count: script.prompts.length });
  $("prompt").textContent = script.prompts[place];
  $("prompt").lang = script.language;
  $("record").textContent = texts[{ recording: "stop", unsaved: "saveAgain" }[state] ?? (has ? "retake" : "record")];
  $("status").textContent = [...notice.keys.map((key) => texts[key]), notice.detail ?? ""].join(" ");
  $("status").className = notice.isFault ? "fault" : "";
  const done = script.recorded.filter(Boolean).length;
  const percent = Math.floor(100 * script.coverage);
  $("progress").textContent = fill("progress", { done, minutes: Math.floor(script.seconds / 60), percent });
  $("coverage").value = script.coverage;
  $("previous").disabled = state !== "idle" || place === 0;
  $("next").disabled = state !== "idle" || place === script.prompts.length - 1;
  $("play").disabled = state !== "idle" || !has;
  $("build").disabled = state !== "idle" || !done;
}

function enter(newState, keys, isFault = false, detail = "") {
  [state, notice] = [newState, { keys, isFault, detail }];
  show();
}

async function post(address, body, type) {
  const response = await fetch(address, { method: "POST", body, headers: { "Content-Type": type } });
  if (response.ok) return response;
  const { code, message } = (await response.json()).error;
  throw Object.assign(new Error(message), { code });
}

function showLevel(decibels) {
  $("level").value = Math.max(decibels, $("level").value - 0.15);
}

async function start() {
  $("player").pause();
  enter("busy", ["opening"]);
  try {
    microphone ??= await Microphone.open(showLevel, () => { microphone = state === "recording" ? microphone : undefined; });
  } catch {
    return enter("idle", [isSecureContext ? "noMicrophone" : "insecure"], true);
  }
  microphone.start();
  timer = setTimeout(stop, 1000 * LONGEST);
  enter("recording", ["speakNow"]);
}

async function stop() {
  clearTimeout(timer);
  enter("busy", ["saving"]);
  take = await microphone.stop();
  await save();
}

// The page moves on only when the server has the take on its disk.
async function save() {
  enter("busy", ["saving"]);
  try {
    const response = await post(`api/takes/${place}?rate=${microphone.rate}`, take, "application/octet-stream");
    const { faults, ...progress } = await response.json();
    Object.assign(script, progress);
    if (faults.length) return enter("idle", faults.includes("silent") ? faults : [...faults, "keepOrRetake"], true);
    const later = script.recorded.indexOf(false, place);
    const next = later < 0 ? script.recorded.indexOf(false) : later;
    place = next < 0 ? place : next;
    enter("idle", [next < 0 ? "finished" : "saved"]);
  } catch (error) {
    if (error.code === "wrong_length") return enter("idle", ["silent"], true);
    enter("unsaved", ["unsaved"], true, error.code ? error.message : "");
  }
}

function play(address) {
  $("player").src = address;
  return $("player").play().catch(() => {}); // another sound has taken its place
}

async function speak() {
  const response = await post("api/speak", JSON.stringify({ text: $("sentence").value }), "application/json");
  URL.revokeObjectURL($("player").src);
  await play(URL.createObjectURL(await response.blob()));
}

async function build() {
  enter("busy", ["building"]);
  try {
    const { summary, step, folder } = await (await post("api/build", "{}", "application/json")).json();
    $("verdict").textContent = `Verdict: ${summary}. Next: ${step}.`;
    await speak();
    enter("idle", ["built"], false, folder);
  } catch (error) {
    enter("idle", ["notBuilt"], true, error.message);
  }
}

function move(step) {
  place += step;
  enter("idle", ["ready"]);
}

$("record").onclick = () => ({ idle: start, recording: stop, unsaved: save })[state]?.();
$("previous").onclick = () => move(-1);
$("next").onclick = () => move(1);
$("play").onclick = () => play(`api/takes/${place}?at=${Date.now()}`);
$("build").onclick = build;
$("trial").onsubmit = (event) => {
  event.preventDefault();
  if (state === "idle") speak().catch((error) => enter("idle", ["notSpoken"], true, error.message));
};
$("language").onclick = () => {
  localStorage.setItem("language", (language = language === "pl" ? "en" : "pl"));
  show();
};
addEventListener("keydown", (event) => {
  const id = { " ": "record", ArrowLeft: "previous", ArrowRight: "next", p: "play", P: "play" }[event.key];
  if (!id || event.target === $("sentence") || event.ctrlKey || event.altKey || event.metaKey) return;
  event.preventDefault(); // the space bar always records; Enter presses the button in focus
  if (event.key === " ") document.activeElement.blur();
  if (!event.repeat) $(id).click();
});
addEventListener("beforeunload", (event) => {
  if (state === "recording" || state === "unsaved") event.preventDefault();
});
$("sentence").value = allTexts[script.language]?.example ?? script.prompts[0];
show();
