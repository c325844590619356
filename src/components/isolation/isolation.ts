/** Gets the page cross-origin isolated, which shared memory needs, or says why it cannot be. */
import { SERVICE_WORKER_FILE } from '../../lib/hosting/headers.ts';

const EXPLANATIONS = {
  embedded: 'a browser does not allow that inside another site’s page.',
  insecure: 'a browser allows that only over HTTPS or on localhost.',
  unsupported: 'this browser does not offer it.',
  reload: 'this host can turn that on only as a page loads. Reload the page and try again.',
  blocked:
    'this host does not send the headers that allow it, and the service worker that adds them ' +
    'could not start. Private windows and blocked site data can both cause that.',
} as const;

export interface IsolationProblem {
  reason: keyof typeof EXPLANATIONS;
  /** Whole sentences, for the reader. */
  message: string;
}

/** Marks, in the history entry, a load that we caused. It needs no storage, which may be blocked. */
const RELOADED = 'graceperiodReloaded';

let isReloadEnough = true;

function missing(): IsolationProblem['reason'] | null {
  if (window.crossOriginIsolated) return 'SharedArrayBuffer' in globalThis ? null : 'unsupported';
  if (window.top !== window) return 'embedded';
  if (!window.isSecureContext) return 'insecure';
  if (window.crossOriginIsolated === undefined) return 'unsupported';
  return isReloadEnough ? 'reload' : 'blocked';
}

/** Why real threads cannot run on this page, or null if they can. */
export function isolationProblem(): IsolationProblem | null {
  const reason = missing();
  return reason && { reason, message: `Run needs shared memory, and ${EXPLANATIONS[reason]}` };
}

/** Resolves once our worker is active. Throws where it cannot be. */
async function startServiceWorker(): Promise<void> {
  const scope = new URL(import.meta.env.BASE_URL.replace(/\/?$/, '/'), location.href).href;
  const script = scope + SERVICE_WORKER_FILE;

  // Sites on one origin share their registrations, and a second one for a scope replaces the first.
  const existing = await navigator.serviceWorker.getRegistration(scope);
  if (existing?.scope === scope && existing.active && existing.active.scriptURL !== script) {
    throw new Error('Another service worker has this scope.');
  }

  const registration = await navigator.serviceWorker.register(script, { scope });
  const worker = (registration.installing ?? registration.waiting ?? registration.active)!;
  while (worker.state !== 'activated') {
    if (worker.state === 'redundant') throw new Error('The service worker did not install.');
    await new Promise((resolve) => worker.addEventListener('statechange', resolve, { once: true }));
  }
}

/** On a host that sets no headers, starts the service worker that does, and reloads at most once. */
export async function isolate(): Promise<void> {
  const wasReloaded = history.state?.[RELOADED] === true;
  if (wasReloaded) history.replaceState({ ...history.state, [RELOADED]: false }, '');
  if (missing() !== 'reload') return;
  if (wasReloaded) {
    isReloadEnough = false;
    return;
  }

  // A shared link is in the fragment, which the page may clear once it has read it.
  const address = location.href;
  let isInUse = false;
  for (const type of ['click', 'keydown', 'input', 'drop']) {
    addEventListener(type, () => (isInUse = true), { capture: true, once: true });
  }

  try {
    await startServiceWorker();
  } catch {
    isReloadEnough = false;
    return;
  }
  // The reader may have an edit or a result on the page: the reload is then theirs to choose.
  if (isInUse || document.querySelector('[data-unsaved]')) return;
  history.replaceState({ ...history.state, [RELOADED]: true }, '', address);
  location.reload();
}
