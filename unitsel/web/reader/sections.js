// Cuts a long text into sections, where a cut cannot change how a word is read.

// Best first. A full stop after a short word may belong to an abbreviation ("prof. Nowak").
const CUTS = [/\n\s*\n/gu, /(?:[!?…]|\p{Ll}{6}\.)["”»]?\s+(?=[\p{Lu}„–—])/gu, /[\n;]\s*/gu, /,\s+/gu, /\s+/gu];

function firstCut(stretch) {
  for (const pattern of CUTS) {
    const last = [...stretch.matchAll(pattern)].at(-1);
    if (last?.index > 0) return last.index + last[0].length;
  }
  const splitsPair = stretch.length > 1 && /[\ud800-\udbff]$/.test(stretch);
  return stretch.length - splitsPair;
}

export function cutIntoSections(text, longest) {
  const sections = [];
  for (let from = 0; from < text.length; ) {
    const to = text.length - from <= longest ? text.length : from + firstCut(text.slice(from, from + longest));
    sections.push({ from, to, text: text.slice(from, to) });
    from = to;
  }
  return sections;
}

/** The offset in UTF-16 units of each code point, and of the end. */
export function unitOffsets(text, from) {
  const units = [from];
  for (const character of text) units.push(units.at(-1) + character.length);
  return units;
}
