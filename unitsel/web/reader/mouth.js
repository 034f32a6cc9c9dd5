// A mouth that takes the shape of each viseme. Lengths are in a picture of 120 by 90 units.

// Half the opening's width, its height, the lips' thickness and roundness, how much shows of the
// upper and the lower teeth, and how high the tongue is, from 0 to 1.
const SHAPES = {
  rest: [30, 1, 8, 0, 0, 0, 0],
  pressed: [33, 0, 4, 0, 0, 0, 0], // m, p, b
  wide: [32, 46, 7, 0.75, 7, 0, 0.25], // a
  oval: [17, 36, 9, 1, 2, 0, 0.1], // o
  pursed: [7, 11, 14, 1, 0, 0, 0], // u, ł
  open: [38, 24, 7, 0.3, 7, 3, 0.4], // e
  spread: [47, 12, 5, 0, 4, 3, 0.7], // i, y, j
  neutral: [29, 17, 8, 0.4, 5, 0, 0.3],
  bitten: [30, 11, 6, 0.15, 20, 0, 0], // f, w
  hissing: [39, 13, 6, 0.1, 6.2, 6.2, 0], // s, z, c
  flared: [20, 21, 13, 0.9, 10, 10, 0], // sz, ż, cz
  tipped: [31, 26, 7, 0.45, 6, 3, 1], // l, r
  dental: [33, 15, 7, 0.25, 5, 3, 1], // t, d, n
};
const BY_VISEME = ("rest neutral wide oval open neutral spread pursed oval wide oval wide neutral " +
  "tipped tipped hissing flared dental bitten dental neutral pressed").split(" ");
const EASING_SECONDS = 0.022;

function outline(half, top, bottom, roundness, bow = 0) {
  const [corner, middle] = [half * (0.6 + 0.4 * roundness), half * (0.35 + 0.2 * roundness)];
  const side = (y, sign, dip) => {
    const near = y * (0.45 + 0.1 * roundness);
    return `C${-sign * corner},${near} ${-sign * middle},${y - dip} 0,${y + dip} C${sign * middle},${y - dip} ${sign * corner},${near} ${sign * half},0`;
  };
  return `M${-half},0 ${side(top, 1, bow)} ${side(bottom, -1, 0)}Z`;
}

export class Mouth {
  #svg;
  #parts;
  #now = [...SHAPES.rest];
  #wanted = SHAPES.rest;
  #isMoving = false;
  #calm = matchMedia("(prefers-reduced-motion: reduce)");

  constructor(svg) {
    this.#svg = svg;
    this.#parts = Object.fromEntries(Array.from(svg.querySelectorAll("[class]"), (node) => [node.classList[0], node]));
    this.show(0);
  }

  /** With reduced motion it never glides, and it rests during fluent reading. */
  show(viseme, isFluent = false) {
    if (this.#calm.matches && isFluent) viseme = 0;
    this.#svg.dataset.viseme = viseme;
    this.#wanted = SHAPES[BY_VISEME[viseme]];
    if (this.#calm.matches || !this.#svg.getClientRects().length) this.#draw((this.#now = [...this.#wanted]));
    else if (!this.#isMoving) this.#glide(performance.now() - 16);
  }

  #glide(before) {
    const time = performance.now();
    const share = 1 - Math.exp((before - time) / 1000 / EASING_SECONDS);
    this.#now = this.#now.map((value, at) => value + share * (this.#wanted[at] - value));
    this.#draw(this.#now);
    this.#isMoving = this.#now.some((value, at) => Math.abs(value - this.#wanted[at]) > 0.02);
    if (this.#isMoving) requestAnimationFrame(() => this.#glide(time));
  }

  #draw(shape) {
    const [half, height, lip, roundness, upper, lower, tongue] = shape;
    const [top, bottom] = [-height * (0.35 + 0.15 * roundness), height * (0.65 - 0.15 * roundness)];
    const opening = outline(half, top, bottom, roundness);
    const bite = Math.max(0, upper - Math.max(height, 12)); // the upper teeth rest on the lower lip
    const paths = {
      lips: outline(half + 3 + 0.7 * lip * roundness, top - lip, bottom + 1.15 * lip, roundness, 1.2),
      opening,
      edge: opening,
      line: opening,
      upper: `M-60,${top - 2} h120 v${upper && upper + 2} h-120Z`,
      lower: `M-60,${bottom + 2} h120 v${lower && -lower - 2} h-120Z`,
      tongue: `M${-0.7 * half},${bottom + 2} Q0,${bottom - 1.7 * tongue * height} ${0.7 * half},${bottom + 2}Z`,
      bite: bite > 0.5 ? [-16, -8, 0, 8].map((x) => `M${x},${top + 1.5} h8 v${height + bite / 3} q-4,2.5 -8,0Z`).join("") : "",
    };
    for (const [name, path] of Object.entries(paths)) this.#parts[name].setAttribute("d", path);
  }
}
