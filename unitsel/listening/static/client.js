// Talks to the server. Every request is safe to repeat, so a failed one is tried until it works.

import { request, sleep } from "./request.js";

const [RETRY, PATIENCE] = [0.7, 60]; // seconds

export const isRefusal = ({ status }) => status > 0 && status < 500 && ![408, 429].includes(status);

export class Client {
  token = "";

  constructor(onOffline) {
    this.onOffline = onOffline;
  }

  async call(path, body) {
    for (let failures = 0; ; failures++) {
      try {
        const reply = await request(path, { body, headers: { "x-listener": this.token }, patience: PATIENCE, keepalive: true });
        const content = await (reply.headers.get("content-type").includes("json") ? reply.json() : reply.blob());
        if (failures) this.onOffline(false);
        return content;
      } catch (error) {
        if (isRefusal(error) && failures) this.onOffline(false);
        if (isRefusal(error)) throw error;
      }
      this.onOffline(true);
      await sleep(RETRY);
    }
  }
}

export function newToken() {
  const bytes = crypto.getRandomValues(new Uint8Array(16));
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
}

// Where storage is forbidden, the test still works but cannot be resumed.
export function remembered(key, value) {
  try {
    if (value !== undefined) localStorage.setItem(key, value);
    return localStorage.getItem(key) ?? "";
  } catch {
    return value ?? "";
  }
}
