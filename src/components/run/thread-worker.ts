/** One thread of a run. */
import type { Assignment } from '../../lib/engines/threads/protocol.ts';
import { work } from '../../lib/engines/threads/worker/main.ts';

addEventListener(
  'message',
  ({ data }: MessageEvent<Assignment>) => work(data, (message) => postMessage(message)),
  {
    once: true,
  },
);
