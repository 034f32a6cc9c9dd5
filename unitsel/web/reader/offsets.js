// Python counts code points, and JavaScript UTF-16 units.

/**
 * The offset in units of each code point, and of the end.
 * @param {string} text
 */
export function unitOffsets(text, from = 0) {
  const units = [from];
  for (const character of text) units.push(units.at(-1) + character.length);
  return units;
}

/**
 * The number of entries of a rising list that are less than a value.
 * @param {number[]} rising
 * @param {number} value
 */
export function countBelow(rising, value) {
  let [low, high] = [0, rising.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (rising[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}
