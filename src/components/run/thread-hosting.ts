/**
 * The page starts and ends the threads that the coordinator asks for. A worker that starts workers
 * itself can hang in Firefox, and Chromium never frees one that is ended while they are ending.
 */
import type { Assignment, Spawn } from '../../lib/engines/threads/protocol.ts';

/** A thread's first message. What is shared goes by the page, the way that every browser allows. */
export interface ThreadStart extends Pick<Assignment, 'module' | 'memory'> {
  /** Brings the rest of the assignment, and takes the thread's reports to the coordinator. */
  port: MessagePort;
}

type ThreadRequest = { type: 'thread'; start: ThreadStart };

/** The coordinator's side. */
export const spawnThroughPage: Spawn = (onMessage) => {
  const { port1: own, port2: port } = new MessageChannel();
  own.onmessage = ({ data }) => onMessage(data);
  return {
    post({ module, memory, ...rest }) {
      const request: ThreadRequest = { type: 'thread', start: { module, memory, port } };
      postMessage(request, { transfer: [port] });
      own.postMessage(rest);
    },
    terminate: () => own.close(),
  };
};

/** The page's side. The threads end when `signal` is aborted. */
export function hostThreads(
  coordinator: Worker,
  signal: AbortSignal,
  onError: (error: Error) => void,
): void {
  function startThread({ data }: MessageEvent<ThreadRequest>): void {
    if (data.type !== 'thread') return;
    const thread = new Worker(new URL('./thread-worker.ts', import.meta.url), { type: 'module' });
    thread.addEventListener('error', (event) => {
      event.preventDefault();
      onError(new Error(`A thread failed: ${event.message || 'its script could not be loaded'}`));
    });
    thread.postMessage(data.start, [data.start.port]);
    signal.addEventListener('abort', () => thread.terminate());
  }
  coordinator.addEventListener('message', startThread, { signal });
}
