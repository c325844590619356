import { workerPool } from '../worker/pool.ts';
import type { ExploreJobs } from './worker.ts';

export const withWorker = workerPool<ExploreJobs>(
  () => new Worker(new URL('./worker.ts', import.meta.url), { type: 'module' }),
);
