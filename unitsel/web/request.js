// The one way in which unitsel's pages call their server.

const PATIENCE = 20; // seconds that a server may stay silent

/** `code` is the server's, or "offline" or "timeout", or one that a page gives. */
export class Failure extends Error {
  /** @param {string} code */
  constructor(code, message = code, status = 0) {
    super(message);
    this.code = code;
    this.status = status;
  }
}

/** @param {number} seconds */
export const sleep = (seconds) => new Promise((wake) => setTimeout(wake, seconds * 1000));

/**
 * @template T
 * @param {Promise<T>} promise
 * @returns {Promise<T>}
 */
export function patiently(promise, seconds = PATIENCE) {
  return new Promise((resolve, reject) => {
    const timer = Number.isFinite(seconds) && setTimeout(() => reject(new Failure("timeout")), 1000 * seconds);
    promise.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}

/**
 * A GET, or with a `body` a POST: of a Blob as it is, and of anything else as JSON.
 * It throws a `Failure` unless the server agrees.
 * @param {string | URL} address
 * @param {{ body?: object, headers?: Record<string, string>, signal?: AbortSignal, patience?: number, keepalive?: boolean }} [options]
 */
export async function request(address, { body, headers, signal, patience, keepalive } = {}) {
  const control = new AbortController();
  const abort = () => control.abort();
  if (signal?.aborted) abort();
  signal?.addEventListener("abort", abort);
  const isBlob = body instanceof Blob;
  const type = body && { "Content-Type": isBlob ? "application/octet-stream" : "application/json" };
  const post = body && { method: "POST", body: isBlob ? body : JSON.stringify(body), keepalive };
  const sent = fetch(address, { ...post, headers: { ...type, ...headers }, signal: control.signal });
  const response = await patiently(sent, patience).catch((error) => {
    abort();
    throw error instanceof Failure ? error : new Failure("offline", error.message);
  });
  if (response.ok) return response;
  const { code, message } = (await response.json().catch(() => null))?.error ?? {};
  throw new Failure(code ?? "other", message, response.status);
}
