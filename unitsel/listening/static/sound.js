// Plays sounds through one element, so that two never overlap.

const audio = new Audio();
/** @type {(isWhole: boolean) => void} */
let settle = () => {};

// Resolves to true if the sound was played to its end, and false if it was cut short.
export function play(blob, onStart) {
  stop();
  URL.revokeObjectURL(audio.src);
  audio.src = URL.createObjectURL(blob);
  return new Promise((resolve, reject) => {
    settle = resolve;
    audio.onended = () => resolve(true);
    audio.onpause = () => audio.paused && !audio.ended && resolve(false);
    audio.onerror = () => reject(audio.error);
    audio.play().then(onStart, reject);
  });
}

export function stop() {
  settle(false);
  audio.pause();
}
