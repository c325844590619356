/** `graceperiod/threads`: runs a program on Node's worker threads. */
export { runInNode as run } from '../lib/engines/threads/node.ts';
export type * from '../lib/engines/threads/types.ts';
