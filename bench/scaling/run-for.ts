/** Runs listing C for the given seconds, in a process of its own so that its memory can be read. */
import { finished, LISTING_C, run } from '../threads/lookups.ts';

export interface Usage {
  seconds: number;
  operations: number;
  megabytes: number;
  /** The most elements that were allocated at once. All but one of them wait for a callback. */
  backlog: number;
}

let backlog = 0;
const result = await run(
  LISTING_C,
  { seconds: Number(process.argv[2]), delays: false },
  { onProgress: ({ heap }) => (backlog = Math.max(backlog, heap.allocated - heap.freed)) },
);
const usage: Usage = {
  seconds: result.seconds,
  operations: finished(result).operations,
  megabytes: process.resourceUsage().maxRSS / 1024,
  backlog,
};
console.log(JSON.stringify(usage));
