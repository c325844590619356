/** Adds the site's headers on a host that sets none. It caches nothing. */
import { headersFor } from '../../lib/hosting/headers.ts';

interface FetchEvent {
  request: Request;
  respondWith(response: Promise<Response>): void;
}

declare const self: {
  registration: ServiceWorkerRegistration;
  skipWaiting(): Promise<void>;
  addEventListener(type: 'install' | 'fetch', listener: (event: FetchEvent) => void): void;
};

/** The site's top-level files and folders. Another site may live beside them, inside our scope. */
declare const SITE_ENTRIES: string[];

async function fetchWithHeaders(request: Request, path: string): Promise<Response> {
  const response = await fetch(request);
  // A redirect cannot be read or copied. The browser follows it, and asks us again.
  if (response.status === 0) return response;
  const headers = new Headers(response.headers);
  for (const [name, value] of Object.entries(headersFor(path))) headers.set(name, value);
  const { status, statusText } = response;
  return new Response(response.body, { status, statusText, headers });
}

self.addEventListener('install', () => void self.skipWaiting());

self.addEventListener('fetch', (event) => {
  const { scope } = self.registration;
  if (!event.request.url.startsWith(scope)) return;
  const [path] = event.request.url.slice(scope.length).split(/[?#]/);
  if (path === '' || SITE_ENTRIES.includes(path.split('/')[0])) {
    event.respondWith(fetchWithHeaders(event.request, path));
  }
});
