// Keeps the app's own files for use offline, and shows push messages. It never stores API answers.

const PREFIX = "myoclock-";
const LISTING = "/app-files.json";

/** Stores the server's current files, all or none. The listing goes in last, as the mark of that. */
async function storeCurrentFiles() {
  const listing = await fetch(LISTING, { cache: "no-cache" });
  const { version, files } = await listing.clone().json();
  const cache = await caches.open(PREFIX + version);
  if (await cache.match(LISTING)) return;
  await cache.addAll(files.map((file) => new Request(file, { cache: "no-cache" })));
  await cache.put(LISTING, listing);
}

/** Runs only as a page opens, so that no page mixes the files of two versions. */
async function dropOlderVersions() {
  const names = (await caches.keys()).filter((name) => name.startsWith(PREFIX));
  const listings = await Promise.all(
    names.map((cacheName) => caches.match(LISTING, { cacheName })),
  );
  const newest = listings.map(Boolean).lastIndexOf(true);
  await Promise.all(names.slice(0, Math.max(0, newest)).map((name) => caches.delete(name)));
}

async function stored(request) {
  return (await caches.match(request, { ignoreSearch: true, ignoreVary: true })) ?? fetch(request);
}

self.addEventListener("install", (event) => {
  event.waitUntil(storeCurrentFiles().then(() => self.skipWaiting()));
});

self.addEventListener("activate", (event) => event.waitUntil(self.clients.claim()));

self.addEventListener("fetch", (event) => {
  const { request } = event;
  const { pathname } = new URL(request.url);
  if (request.method !== "GET" || pathname.startsWith("/api/")) return;
  if (request.mode !== "navigate") {
    event.respondWith(stored(request));
  } else if (pathname === "/") {
    const page = dropOlderVersions().then(() => stored(request));
    event.respondWith(page);
    // Offline, the update fails and the stored version stays.
    event.waitUntil(page.then(storeCurrentFiles).catch(() => {}));
  }
});

self.addEventListener("push", (event) => {
  const { title = "Myoclock", body, url, tag } = event.data?.json() ?? {};
  const options = { body, tag, renotify: Boolean(tag), icon: "/icons/icon-192.png", data: { url } };
  event.waitUntil(self.registration.showNotification(title, options));
});

async function openApp(url) {
  const address = `/${new URL(url ?? "/#/alerts", self.location.origin).hash}`;
  const [open] = await self.clients.matchAll({ type: "window" });
  if (!open) return self.clients.openWindow(address);
  await open.focus();
  return open.navigate(address);
}

self.addEventListener("notificationclick", (event) => {
  event.notification.close();
  event.waitUntil(openApp(event.notification.data?.url));
});
