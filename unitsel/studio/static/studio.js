import { asWav, LONGEST, Microphone } from "./microphone.js";

const $ = (id) => document.getElementById(id);
const allTexts = await (await fetch("texts.json")).json();
const script = await (await fetch("api/script")).json();
let language = localStorage.getItem("language") ?? (script.language === "pl" ? "pl" : "en");
let place = Math.max(0, script.recorded.indexOf(false));
let state = "idle"; // or "busy", "recording", "unsaved"
let notice = flagNotice();
let microphone, take, timer, result;

function say(key, values = {}) {
  return allTexts[language][key].replace(/\{(\w+)\}/g, (_, name) => values[name]);
}

function flagNotice(flag = script.flags[place]) {
  if (!flag) return { keys: ["ready"] };
  return { keys: [...flag.faults, ...(flag.words.length ? ["words"] : [])], values: { words: flag.words.join(", ") }, isFault: true };
}

function showJumps(id, label, numbers) {
  const buttons = numbers.map((number) => Object.assign(document.createElement("button"), {
    type: "button", textContent: number + 1, title: script.prompts[number].text, disabled: state !== "idle", onclick: () => moveTo(number),
  }));
  $(id).replaceChildren(say(label), ...buttons);
  $(id).hidden = !numbers.length;
}

function showPrompt() {
  const prompt = $("prompt");
  $("place").textContent = say(script.recorded[place] ? "placeRecorded" : "place", { number: place + 1, count: script.prompts.length });
  prompt.textContent = script.prompts[place].text;
  prompt.lang = script.language;
  for (let scale = 1; scale > 0.4; scale -= 0.08) {
    prompt.style.setProperty("--scale", scale);
    if (prompt.scrollHeight <= prompt.clientHeight) break;
  }
  script.prompts.forEach(({ text }, number) => {
    const label = `${number + 1}${script.flags[number] ? " !" : script.recorded[number] ? " ✓" : "."} ${text.slice(0, 60)}`;
    if ($("jump").options[number]?.text !== label) $("jump").options[number] = new Option(label, number);
  });
  $("jump").value = place;
  $("jump").setAttribute("aria-label", say("jump"));
}

function show() {
  const [isIdle, has] = [state === "idle", script.recorded[place]];
  document.documentElement.lang = language;
  document.title = say("title");
  for (const node of document.querySelectorAll("[data-text]")) node.textContent = say(node.dataset.text);
  document.body.classList.toggle("recording", state === "recording");
  showPrompt();
  $("record").textContent = say({ recording: "stop", unsaved: "saveAgain" }[state] ?? (has ? "retake" : "record"));
  $("status").textContent = notice.keys.map((key) => say(key, notice.values)).join(" ");
  $("status").className = notice.isFault ? "fault" : "";
  const done = script.recorded.filter(Boolean).length;
  const [least, good] = script.minutesNeeded;
  const minutes = (script.seconds / 60).toLocaleString(language, { maximumFractionDigits: 1 });
  $("progress").textContent = say("progress", { done, minutes, least, good, percent: Math.floor(100 * script.coverage) });
  $("coverage").value = script.coverage;
  $("previous").disabled = !isIdle || place === 0;
  $("next").disabled = !isIdle || place === script.prompts.length - 1;
  $("jump").disabled = !isIdle;
  $("play").disabled = !isIdle || !has;
  $("build").disabled = !isIdle || !done;
  $("cancel").hidden = state !== "recording";
  $("restore").hidden = !isIdle || !script.replaced[place];
  $("download").hidden = state !== "unsaved";
  showJumps("flagged", "flagged", Object.keys(script.flags).map(Number));
  $("result").hidden = !result;
  if (!result) return;
  $("verdict").textContent = (result.faults.length ? result.faults : ["good"]).map((kind) => say(`voice_${kind}`, { least, good })).join(" ");
  showJumps("again", "again", result.again);
}

function enter(newState, keys, isFault = false, values = {}) {
  [state, notice] = [newState, { keys, isFault, values }];
  show();
}

async function post(address, body = "{}", type = "application/json") {
  const response = await fetch(address, { method: "POST", body, headers: { "Content-Type": type } });
  if (response.ok) return response;
  const { code, message } = (await response.json()).error;
  throw Object.assign(new Error(message), { code });
}

const forPrompt = (route) => `api/${route}/${place}?ticket=${script.prompts[place].ticket}`;

function showLevel(decibels) {
  $("level").value = Math.max(decibels, $("level").value - 0.15);
}

async function start() {
  $("player").pause();
  enter("busy", ["opening"]);
  try {
    if (!microphone?.isLive) {
      microphone?.context.close();
      microphone = null;
      microphone = await Microphone.open(showLevel, () => state === "recording" && stop());
    }
  } catch {
    return enter("idle", [isSecureContext ? "noMicrophone" : "insecure"], true);
  }
  microphone.start();
  timer = setTimeout(stop, 1000 * LONGEST);
  enter("recording", ["speakNow"]);
}

async function stop(isWanted = true) {
  clearTimeout(timer);
  enter("busy", ["saving"]);
  take = await microphone.stop();
  if (isWanted) await save();
  else enter("idle", ["cancelled"]);
}

// The page moves on only when the server has the take on its disk.
async function save() {
  enter("busy", ["saving"]);
  try {
    const response = await post(`${forPrompt("takes")}&rate=${microphone.rate}`, take, "application/octet-stream");
    const { faults, words, ...progress } = await response.json();
    Object.assign(script, progress);
    if (faults.length) {
      const { keys, values } = flagNotice({ faults, words });
      return enter("idle", faults.includes("silent") ? keys : [...keys, "keepOrRetake"], true, values);
    }
    if (script.replaced[place]) return enter("idle", ["replaced"]);
    const later = script.recorded.indexOf(false, place);
    const next = later < 0 ? script.recorded.indexOf(false) : later;
    place = next < 0 ? place : next;
    enter("idle", [next < 0 ? "finished" : "saved"]);
  } catch (error) {
    if (error.code === "wrong_length") return enter("idle", ["silent"], true);
    URL.revokeObjectURL($("download").href);
    $("download").href = URL.createObjectURL(asWav(take, microphone.rate));
    enter("unsaved", [error.code === "other_folder" ? "otherFolder" : error.code ? "refused" : "unsaved"], true, { reason: error.message });
  }
}

function complain(key, error) {
  enter("idle", [{ other_folder: "stale", building: "building" }[error.code] ?? key], true, { reason: error.message });
}

async function restore() {
  enter("busy", ["saving"]);
  Object.assign(script, await (await post(forPrompt("restore"))).json());
  enter("idle", ["restored"]);
}

function play(address) {
  $("player").src = address;
  return $("player").play().catch(() => {}); // another sound has taken its place
}

async function speak() {
  const response = await post("api/speak", JSON.stringify({ text: $("sentence").value }));
  URL.revokeObjectURL($("player").src);
  await play(URL.createObjectURL(await response.blob()));
}

async function build(mayReplace = false) {
  enter("busy", ["building"]);
  try {
    result = await (await post(`${forPrompt("build")}&replace=${mayReplace}`)).json();
  } catch (error) {
    if (error.code !== "voice_exists") return complain("notBuilt", error);
    return confirm(say("confirmReplace")) ? build(true) : enter("idle", ["ready"]);
  }
  enter("idle", ["built"], false, result);
  if ($("sentence").value.trim()) await speak().catch(() => {}); // "Say it" tells why
}

function moveTo(number) {
  place = number;
  [state, notice] = ["idle", flagNotice()];
  show();
  $("record").focus();
}

$("record").onclick = () => ({ idle: start, recording: stop, unsaved: save })[state]?.();
$("cancel").onclick = () => state === "recording" && stop(false);
$("restore").onclick = () => restore().catch((error) => complain("refused", error));
$("previous").onclick = () => moveTo(place - 1);
$("next").onclick = () => moveTo(place + 1);
$("jump").onchange = () => moveTo(Number($("jump").value));
$("play").onclick = () => play(`api/takes/${place}?at=${Date.now()}`);
$("build").onclick = () => build();
$("trial").onsubmit = (event) => {
  event.preventDefault();
  if (state === "idle") speak().catch((error) => complain("notSpoken", error));
};
$("language").onclick = () => {
  localStorage.setItem("language", (language = language === "pl" ? "en" : "pl"));
  show();
  $("record").focus();
};
addEventListener("keydown", (event) => {
  const id = { " ": "record", Escape: "cancel", ArrowLeft: "previous", ArrowRight: "next", p: "play", P: "play" }[event.key];
  if (!id || event.target.matches?.("input, select") || event.ctrlKey || event.altKey || event.metaKey) return;
  if (event.key === " " && event.target.matches?.("button:enabled")) return; // it presses that button
  event.preventDefault();
  if (!event.repeat) $(id).click();
});
addEventListener("beforeunload", (event) => {
  if (state === "recording" || state === "unsaved") event.preventDefault();
});
addEventListener("resize", showPrompt);
$("sentence").value = allTexts[script.language]?.example ?? script.prompts[0].text;
show();
