// The settings that help a child to read.

export class Aids {
  /** @type {ShadowRoot} */
  #root;

  constructor(root) {
    this.#root = root;
  }

  get #controls() {
    return /** @type {PageElement[]} */ (Array.from(this.#root.querySelectorAll("[name]:is(input, select)")));
  }

  get values() {
    const chosen = this.#controls.filter((control) => control.type !== "radio" || control.checked);
    return Object.fromEntries(chosen.map((c) => [c.name, c.type === "checkbox" ? c.checked : c.value]));
  }

  /** A value that is not on offer is passed over. */
  set values(values) {
    for (const control of this.#controls) {
      const value = values?.[control.name];
      if (value === undefined || value === null) continue;
      if (control.type === "checkbox") control.checked = Boolean(value);
      else if (control.type === "radio") control.checked ||= control.value === value;
      else if (Array.from(control.options).some((option) => option.value === value)) control.value = value;
    }
  }

  show(frame) {
    const { size, spacing, theme } = this.values;
    frame.style.setProperty("--size", size);
    frame.style.setProperty("--spacing", spacing);
    frame.dataset.theme = theme;
  }
}
