/** One thread of a run. */
import { work } from '../../lib/engines/threads/worker/main.ts';
import type { ThreadStart } from './thread-hosting.ts';

function start({ data: { module, memory, port } }: MessageEvent<ThreadStart>): void {
  port.onmessage = ({ data }) =>
    work({ ...data, module, memory }, (message) => port.postMessage(message));
}

addEventListener('message', start, { once: true });
