import { parentPort } from 'node:worker_threads';
import type { Assignment } from './protocol.ts';
import { work } from './worker/main.ts';

parentPort!.once('message', (assignment: Assignment) => {
  work(assignment, (message) => parentPort!.postMessage(message));
});
