import { asWav, LONGEST, Microphone } from "./microphone.js";
import { request } from "./request.js";

const $ = (id) => /** @type {PageElement} */ (document.getElementById(id));
const allTexts = await (await request("texts.json")).json();
const script = await (await request("api/script")).json();
let language = localStorage.getItem("language") ?? (script.language === "pl" ? "pl" : "en");
let place = Math.max(0, script.recorded.indexOf(false));
let state = "idle"; // or "busy", "recording", "unsaved"
/** @type {{ keys: string[], isFault?: boolean, values?: object }} */
let notice = flagNotice();
let microphone, take, timer;
const KINDS = ["borrowed", "own"];
// These are repeated beside the buttons that they answer, which may be a screen below the prompt.
const ABOUT_THE_VOICE = ["building", "built", "notBuilt", "notSpoken", "keeping", "badMessage"];

function say(key, values = {}) {
  return allTexts[language][key].replace(/\{(\w+)\}/g, (_, name) => values[name]);
}

function flagNotice(flag = script.flags[place]) {
  if (!flag) return { keys: [script.prompts[place].isMessage ? "readyMessage" : "ready"] };
  const lists = ["words", "added"].filter((name) => flag[name].length);
  const keptOut = flag.faults.includes("misread") ? [lists.length ? "wordsKeptOut" : "takeKeptOut"] : [];
  const values = { words: flag.words.join(", "), added: flag.added.join(", ") };
  return { keys: [...flag.faults, ...lists, ...keptOut], values, isFault: true };
}

function showJumps(id, label, numbers, caption = (number) => number + 1) {
  const buttons = numbers.map((number) => Object.assign(document.createElement("button"), {
    type: "button", textContent: caption(number), title: script.prompts[number].text, disabled: state !== "idle", onclick: () => moveTo(number),
  }));
  $(id).replaceChildren(say(label), ...buttons);
  $(id).hidden = !numbers.length;
}

function showPrompt() {
  const prompt = $("prompt");
  const kind = script.prompts[place].isMessage ? "placeMessage" : "place";
  $("place").textContent = say(script.recorded[place] ? `${kind}Recorded` : kind, { number: place + 1, count: script.prompts.length });
  prompt.textContent = script.prompts[place].text;
  prompt.lang = script.language;
  for (let scale = 1; scale > 0.4; scale -= 0.08) {
    prompt.style.setProperty("--scale", String(scale));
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
  for (const node of document.querySelectorAll("[data-text]")) node.textContent = say(node.getAttribute("data-text"));
  document.body.classList.toggle("recording", state === "recording");
  showPrompt();
  $("record").textContent = say({ recording: "stop", unsaved: "saveAgain" }[state] ?? (has ? "retake" : "record"));
  $("status").textContent = notice.keys.map((key) => say(key, notice.values)).join(" ");
  $("status").className = notice.isFault ? "fault" : "";
  const done = script.recorded.filter(Boolean).length;
  showProgress(done);
  $("previous").disabled = !isIdle || place === 0;
  $("next").disabled = !isIdle || place === script.prompts.length - 1;
  $("jump").disabled = !isIdle;
  $("play").disabled = !isIdle || !has;
  $("build").disabled = !isIdle || !done;
  $("cancel").hidden = state !== "recording";
  $("restore").hidden = !isIdle || !script.replaced[place];
  $("download").hidden = state !== "unsaved";
  showJumps("flagged", "flagged", Object.keys(script.flags).map(Number));
  $("dismiss").hidden = !isIdle || !script.flags[place];
  const messages = [...script.prompts.keys()].filter((number) => script.prompts[number].isMessage && script.recorded[number]);
  showJumps("messageList", "recordedMessages", messages, (number) => script.prompts[number].text.slice(0, 40));
  $("build").textContent = say(script.extends ? "extend" : "build");
  $("buildStatus").textContent = ABOUT_THE_VOICE.includes(notice.keys[0]) ? $("status").textContent : "";
  showResult(script.result);
}

function showProgress(done) {
  const [least, good, borrowing] = script.minutesNeeded;
  const minutes = Math.floor(script.seconds / 6) / 10;
  const values = { done, minutes: minutes.toLocaleString(language), least, good, borrowing, percent: Math.floor(100 * script.coverage) };
  const stage = [borrowing, least, good].filter((needed) => minutes >= needed).length;
  $("progress").textContent = say("progress", values);
  $("enough").textContent = say(`enough_${stage}`, values);
  $("coverage").value = script.coverage;
}

function showResult(result) {
  $("result").hidden = !result;
  if (!result) return;
  const [least, good] = script.minutesNeeded;
  const sounds = result.missing.slice(0, 6).map(([letters, word]) => (word ? say("sound", { letters, word }) : letters)).join(", ");
  const kinds = result.faults.length ? result.faults : ["good"];
  $("verdict").textContent = [...(result.kept === "borrowed" ? ["borrowed"] : []), ...kinds].map((kind) => say(`voice_${kind}`, { least, good, sounds })).join(" ");
  showJumps("again", "again", result.again);
  $("command").textContent = `unitsel serve --voice "${script.folder}" --open talk`;
  $("choices").hidden = !result.choices.length;
  for (const kind of KINDS) {
    $(`keep_${kind}`).textContent = say(result.kept === kind ? "kept" : `keep_${kind}`);
    $(`keep_${kind}`).setAttribute("aria-pressed", String(result.kept === kind));
  }
}

function enter(newState, keys, isFault = false, values = {}) {
  [state, notice] = [newState, { keys, isFault, values }];
  show();
}

// A build takes minutes.
const post = (address, body = {}) => request(address, { body, patience: Infinity });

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
    const response = await post(`${forPrompt("takes")}&rate=${microphone.rate}`, take);
    const { faults, words, added, ...progress } = await response.json();
    Object.assign(script, progress);
    if (faults.length) {
      const { keys, values } = flagNotice({ faults, words, added });
      return enter("idle", faults.includes("silent") ? keys : [...keys, "keepOrRetake"], true, values);
    }
    if (script.prompts[place].isMessage) return enter("idle", ["savedMessage"]);
    if (script.replaced[place]) return enter("idle", ["replaced"]);
    const later = script.recorded.indexOf(false, place);
    const next = later < 0 ? script.recorded.indexOf(false) : later;
    place = next < 0 ? place : next;
    enter("idle", [next < 0 ? "finished" : "saved"]);
  } catch (error) {
    if (error.code === "wrong_length") return enter("idle", ["silent"], true);
    URL.revokeObjectURL($("download").href);
    $("download").href = URL.createObjectURL(asWav(take, microphone.rate));
    enter("unsaved", [error.code === "other_folder" ? "otherFolder" : error.status && error.code !== "other" ? "refused" : "unsaved"], true, { reason: error.message });
  }
}

function complain(key, error) {
  enter("idle", [{ other_folder: "stale", building: "building" }[error.code] ?? key], true, { reason: error.message });
}

/** Asks the server for a change, and takes in its new state. */
async function change(busyNotice, address, body) {
  enter("busy", [busyNotice]);
  const answer = await (await post(address, body)).json();
  return Object.assign(script, answer);
}

async function amend(route, doneNotice) {
  await change("saving", forPrompt(route));
  enter("idle", [doneNotice]);
  $("record").focus();
}

// From a blob, since iOS plays nothing from a route that serves no byte ranges.
async function play(response) {
  URL.revokeObjectURL($("player").src);
  $("player").src = URL.createObjectURL(await response.blob());
  await $("player").play().catch(() => {}); // another sound has taken its place
}

async function speak(kind) {
  await play(await post("api/speak", { text: $("sentence").value, kind }));
}

async function build(mayReplace = false) {
  try {
    await change("building", `${forPrompt("build")}&replace=${mayReplace}`);
  } catch (error) {
    if (error.code !== "voice_exists") return complain("notBuilt", error);
    return confirm(say("confirmReplace")) ? build(true) : enter("idle", ["ready"]);
  }
  enter("idle", ["built"], false, script);
  if ($("sentence").value.trim()) await speak().catch(() => {}); // "Say it" tells why
}

async function keep(kind) {
  await change("keeping", `${forPrompt("keep")}&kind=${kind}`);
  enter("idle", ["built"], false, script);
}

async function addMessage() {
  moveTo((await change("saving", forPrompt("message"), { text: $("message").value })).place);
  $("message").value = "";
  scrollTo(0, 0);
}

function moveTo(number, focused = $("record")) {
  place = number;
  [state, notice] = ["idle", flagNotice()];
  show();
  focused.focus();
}

/** A handler that acts only while nothing else goes on, and shows its failure. */
const whenIdle = (failure, act) => (event) => {
  event.preventDefault();
  if (state === "idle") act().catch((error) => complain(failure, error));
};

$("record").onclick = () => ({ idle: start, recording: stop, unsaved: save })[state]?.();
$("cancel").onclick = () => state === "recording" && stop(false);
$("restore").onclick = whenIdle("refused", () => amend("restore", "restored"));
$("dismiss").onclick = whenIdle("refused", () => amend("dismiss", "dismissed"));
$("previous").onclick = () => moveTo(place - 1);
$("next").onclick = () => moveTo(place + 1);
$("jump").onchange = () => moveTo(Number($("jump").value), $("jump"));
$("play").onclick = whenIdle("lost", async () => {
  $("record").focus(); // so that Space records, rather than plays again
  const response = await request(`api/takes/${place}`).catch(() => null);
  if (response) return play(response);
  Object.assign(script, await (await request("api/script")).json());
  enter("idle", ["lost"], true);
});
$("build").onclick = () => build();
$("trial").onsubmit = whenIdle("notSpoken", () => speak());
$("newMessage").onsubmit = whenIdle("badMessage", addMessage);
for (const kind of KINDS) {
  $(`say_${kind}`).onclick = whenIdle("notSpoken", () => speak(kind));
  $(`keep_${kind}`).onclick = whenIdle("notBuilt", () => keep(kind));
}
$("language").onclick = () => {
  localStorage.setItem("language", (language = language === "pl" ? "en" : "pl"));
  show();
  $("record").focus();
};
addEventListener("keydown", (event) => {
  const id = { " ": "record", Escape: "cancel", ArrowLeft: "previous", ArrowRight: "next", p: "play", P: "play" }[event.key];
  const target = /** @type {HTMLElement} */ (event.target);
  if (!id || target.matches?.("input, select") || event.ctrlKey || event.altKey || event.metaKey) return;
  if (event.key === " " && target.matches?.("button:enabled")) return; // it presses that button
  event.preventDefault();
  if (!event.repeat) $(id).click();
});
addEventListener("beforeunload", (event) => {
  if (state === "recording" || state === "unsaved") event.preventDefault();
});
addEventListener("resize", showPrompt);
$("sentence").value = allTexts[script.language]?.example ?? script.prompts[0].text;
show();
