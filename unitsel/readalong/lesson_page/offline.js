// A service worker that keeps a whole lesson, so that it works offline once it was visited.

const worker = /** @type {any} */ (self);
const PREFIX = `unitsel-lesson ${worker.registration.scope} `;

// A sound's name changes with its content, so any copy of it is current.
const isSound = (address) => address.includes("sounds/");

async function keepAll() {
  const cache = await caches.open(PREFIX + VERSION);
  for (const file of FILES) {
    const kept = isSound(file) && (await caches.match(file));
    await (kept ? cache.put(file, kept) : cache.add(new Request(file, { cache: "reload" })));
  }
  await worker.skipWaiting();
}

async function dropEarlier() {
  const names = (await caches.keys()).filter((name) => name.startsWith(PREFIX) && name !== PREFIX + VERSION);
  await Promise.all(names.map((name) => caches.delete(name)));
  await worker.clients.claim();
}

/** @param {Request} request */
async function answer(request) {
  const kept = await caches.match(request, { ignoreSearch: true, cacheName: PREFIX + VERSION });
  if (kept && isSound(request.url)) return kept;
  return fetch(request, { cache: "no-cache" }).catch((error) => kept ?? Promise.reject(error));
}

worker.addEventListener("install", (event) => event.waitUntil(keepAll()));
worker.addEventListener("activate", (event) => event.waitUntil(dropEarlier()));
worker.addEventListener("fetch", (event) => event.respondWith(answer(event.request)));
