// The ways to answer. Each has its `nodes`, a `value()` that is null until it is complete,
// a `refresh()` that words it in the page's language, and the key of its `hint`.

export const make = (tag, properties, ...children) => {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
};

const named = (input) => {
  input.setAttribute("aria-labelledby", "question");
  return input;
};

// A finger moves a slider as it lands, before the browser knows that it has come to scroll.
function keptThroughScrolls(slider, shown, property) {
  let before;
  slider.addEventListener("pointerdown", () => (before = [slider.value, shown[property]]));
  slider.addEventListener("pointercancel", () => {
    [slider.value, shown[property]] = before;
    slider.dispatchEvent(new Event("change", { bubbles: true }));
  });
}

// An option has a `value`, the `key` that picks it, and a function for its `caption`.
export function choices(options, hint, name = "answer") {
  const radios = options.map(({ value, key }) => Object.assign(make("input", { type: "radio", name, value }), { key }));
  const captions = options.map(() => make("span"));
  const nodes = options.map(({ picture, value }, at) => {
    const content = picture ? [make("img", { src: picture, alt: value })] : [];
    return make("label", { className: picture ? "choice picture" : "choice" }, radios[at], captions[at], ...content);
  });
  return {
    nodes,
    hint,
    value: () => radios.find((radio) => radio.checked)?.value ?? null,
    refresh: () => options.forEach(({ caption }, at) => (captions[at].textContent = caption())),
    press(key) {
      const radio = radios.find((each) => each.key === key);
      radio?.click();
      radio?.focus();
      return Boolean(radio);
    },
  };
}

// `labels` gives the captions from the lowest score up.
export function rating(labels, { name = "answer", isRising = false, first = 1 } = {}) {
  const options = labels().map((_, at) => {
    const caption = () => [at + 1, labels()[at]].filter(Boolean).join(isRising ? ") " : " – ");
    return { value: String(at + first), key: String(at + 1), caption };
  });
  return choices(isRising ? options : options.reverse(), "digitKeys", name);
}

// Several questions. A digit answers the first that is open, or else the one in focus.
export function questions(list, page, isRising) {
  const parts = list.map((own, at) => rating(() => own.labels[page.language], { name: `answer${at}`, isRising }));
  const legends = list.map(() => make("legend"));
  const nodes = parts.map((part, at) => make("fieldset", {}, legends[at], ...part.nodes));
  return {
    nodes,
    hint: "digitKeys",
    value: () => (parts.some((part) => part.value() === null) ? null : parts.map((part) => part.value()).join(" ")),
    refresh() {
      parts.forEach((part) => part.refresh());
      list.forEach((own, at) => (legends[at].textContent = own.question[page.language]));
    },
    press(key) {
      const inFocus = nodes.findIndex((node) => node.contains(document.activeElement));
      return (parts.find((part) => part.value() === null) ?? parts[Math.max(0, inFocus)]).press(key);
    },
  };
}

export function typing() {
  const field = named(make("input", { type: "text", name: "answer", maxLength: 500, spellcheck: false }));
  field.setAttribute("autocorrect", "off");
  field.setAttribute("autocapitalize", "off");
  return { nodes: [field], hint: "typingKeys", value: () => field.value, field };
}

export function tenths(labels) {
  const field = named(make("input", { type: "text", name: "answer", className: "score", inputMode: "decimal" }));
  const slider = named(make("input", { type: "range", min: 1, max: 5, step: 0.1, value: 3 }));
  const ends = [make("span"), make("span")];
  const value = () => {
    const score = field.value.trim().replace(",", ".");
    return /^([1-4](\.\d)?|5(\.0)?)$/.test(score) ? Number(score).toFixed(1) : null;
  };
  slider.oninput = slider.onclick = () => {
    field.value = Number(slider.value).toFixed(1);
    field.dispatchEvent(new Event("input", { bubbles: true }));
  };
  keptThroughScrolls(slider, field, "value");
  field.oninput = () => (slider.value = value() ?? slider.value);
  const refresh = () => ends.forEach((end, at) => (end.textContent = `${1 + 4 * at} – ${labels().at(-at)}`));
  return { nodes: [slider, make("div", { className: "anchors" }, ...ends), field], hint: "tenthsKeys", value, refresh, field };
}

// MUSHRA: a slider beside each player. One that was never touched is no rating.
export function sliders(players, labels) {
  const inputs = players.map(() => make("input", { type: "range", min: 0, max: 100, value: 0 }));
  const outputs = players.map(() => make("output", {}, "?"));
  const bands = make("div", { className: "bands" });
  const rows = inputs.map((input, at) => {
    input.setAttribute("aria-label", String(at + 1));
    // A tap on the thumb moves nothing, and a touch screen sends no click for it.
    input.oninput = input.onclick = input.onpointerup = input.onkeyup = (event) => {
      if (input.disabled) return;
      if (event.type === "keyup" && !/Home|Left|Down/.test(event.key)) return;
      outputs[at].textContent = input.value;
      input.dispatchEvent(new Event("change", { bubbles: true }));
    };
    keptThroughScrolls(input, outputs[at], "textContent");
    return make("div", { className: "slider" }, players[at], input, outputs[at]);
  });
  const scores = () => outputs.map((output) => output.textContent);
  return {
    nodes: [bands, ...rows],
    hint: "mushraKeys",
    value: () => (scores().includes("?") || !scores().includes("100") ? null : scores().join(" ")),
    refresh: () => bands.replaceChildren(...labels().map((label) => make("span", {}, label))),
    field: inputs[0],
  };
}
