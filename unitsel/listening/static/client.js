// Talks to the server. Every request is safe to repeat, so a failed one is tried until it works.

const RETRY_MS = 700;
const PATIENCE_MS = 60000;

export class Refused extends Error {
  constructor(status) {
    super(`refused with ${status}`);
    this.status = status;
  }
}

export class Client {
  token = "";

  constructor(onOffline) {
    this.onOffline = onOffline;
  }

  async call(path, body) {
    const headers = { "x-listener": this.token, "content-type": "application/json" };
    const request = body ? { method: "POST", keepalive: true, body: JSON.stringify(body) } : {};
    for (let failures = 0; ; failures++) {
      try {
        const signal = AbortSignal.timeout?.(PATIENCE_MS);
        const reply = await fetch(path, { ...request, headers, signal });
        if (reply.status < 500 && ![408, 429].includes(reply.status)) {
          if (failures) this.onOffline(false);
          if (!reply.ok) throw new Refused(reply.status);
          const isJson = reply.headers.get("content-type").includes("json");
          return await (isJson ? reply.json() : reply.blob());
        }
      } catch (error) {
        if (error instanceof Refused) throw error;
      }
      this.onOffline(true);
      await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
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
