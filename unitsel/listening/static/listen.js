// The screens in turn: consent, volume, trials, thanks.

import { Client, isRefusal, newToken, remembered } from "./client.js";
import { play, stop } from "./sound.js";
import { Trial } from "./trial.js";

const LINK_PARAMETERS = ["PROLIFIC_PID", "STUDY_ID", "SESSION_ID"];
const $ = (id) => /** @type {PageElement} */ (document.getElementById(id));
let texts, language, trial, trouble;

const client = new Client((isOffline) => page.trouble(isOffline ? "offline" : null));
const page = {
  get language() {
    return language;
  },
  text(key, ...values) {
    const found = page.section.texts[language][key] ?? texts[language][key];
    return values.length ? found.replace(/\{(\d)\}/g, (_, place) => values[place]) : found;
  },
  trouble(key) {
    trouble = key;
    $("trouble").hidden = !key || !language;
    if (key && language) $("trouble").textContent = page.text(key);
  },
};

function translate(chosen) {
  document.documentElement.lang = language = chosen;
  document.title = page.text("title");
  for (const element of document.querySelectorAll("[data-text]")) {
    element.textContent = page.text(element.getAttribute("data-text"));
  }
  page.trouble(trouble);
  trial?.refresh();
}

function show(id) {
  for (const screen of document.querySelector("main").children) screen.toggleAttribute("hidden", screen.id !== id);
}

function submitted(form) {
  return new Promise((resolve) => (form.onsubmit = () => resolve()));
}

async function askConsent() {
  show("consent");
  $("agree").focus();
  await submitted($("consent"));
}

async function checkVolume() {
  const noise = await client.call("api/volume");
  show("volume");
  $("sample").focus();
  $("sample").onclick = async () => {
    page.trouble(null);
    if (await play(noise).catch(() => page.trouble("unplayable"))) {
      $("begin").disabled = false;
      $("begin").focus();
    }
  };
  await submitted($("volume"));
  stop();
}

async function runTrial(state) {
  const { position, plays, limit } = state.trial;
  const sounds = await Promise.all(plays.map((count, slot) =>
    limit && count >= limit ? null : client.call(`api/audio/${position}/${slot}`)));
  const pictures = await Promise.all(state.trial.choices.map(([, hasPicture], slot) =>
    hasPicture && client.call(`api/picture/${position}/${slot}`)));
  page.section = page.experiment.sections[state.trial.section];
  trial = new Trial(page, client, state, sounds, pictures);
  show("trial");
  scrollTo(0, 0);
  trial.focus();
  await submitted($("trial"));
  return trial.send();
}

// The reply, or null if the server refuses with that status.
function unless(status, reply) {
  return reply.catch((error) => {
    if (error.status !== status) throw error;
    return null;
  });
}

async function main() {
  [texts, page.experiment] = await Promise.all([client.call("texts.json"), client.call("api/experiment")]);
  const query = new URLSearchParams(location.search);
  page.section = page.experiment.sections[0];
  const label = (query.get("id") ?? query.get("PROLIFIC_PID") ?? "").slice(0, 100);
  const parameters = Object.fromEntries(
    LINK_PARAMETERS.filter((name) => query.has(name)).map((name) => [name, query.get(name).slice(0, 100)]));
  const key = `unitsel ${page.experiment.id} ${label}`;
  const wanted = [remembered(`${key} page`), query.get("lang"), page.experiment.page];
  translate(wanted.find((each) => Object.hasOwn(texts, each)));
  $("language").onclick = () => {
    translate(remembered(`${key} page`, language === "pl" ? "en" : "pl"));
    trial?.focus();
  };
  $("another").onclick = () => {
    remembered(key, "");
    location.reload();
  };

  client.token = remembered(key);
  let state = client.token && (await unless(404, client.call("api/state")));
  if (!state) await askConsent();
  if (!state || state.trial) await checkVolume();
  if (!state) {
    client.token = remembered(key) || remembered(key, newToken());
    state = await client.call("api/start", { consent: true, page: language, label, parameters });
  }
  while (state.trial) {
    // A conflict means that another tab has moved on.
    state = (await unless(409, runTrial(state))) ?? (await client.call("api/state"));
  }
  trial = null;
  const isAddress = /^https?:\/\//i.test(state.completion);
  $("code").textContent = state.completion || state.listener;
  $("code").parentElement.hidden = isAddress;
  $("another").hidden = Boolean(label || state.completion);
  Object.assign($("onward"), { hidden: !isAddress }, isAddress && { href: state.completion });
  show("done");
  if (isAddress) setTimeout(() => location.replace(state.completion), 1500);
}

document.addEventListener("submit", (event) => event.preventDefault());
document.addEventListener("keydown", (event) => trial?.key(event));
main().catch((error) => {
  page.trouble("refused");
  if (!isRefusal(error)) throw error;
});
