import { WorkerClient } from './client.ts';
import type { Jobs } from './protocol.ts';

export type WithWorker<J extends Jobs> = <T>(
  use: (worker: WorkerClient<J>) => Promise<T>,
) => Promise<T>;

/** Lets a page's panels share one warm worker. A panel that finds it busy gets another. */
export function workerPool<J extends Jobs>(spawn: () => Worker): WithWorker<J> {
  const idle: WorkerClient<J>[] = [];
  return async (use) => {
    const worker = idle.pop() ?? new WorkerClient<J>(spawn);
    try {
      return await use(worker);
    } finally {
      idle.push(worker);
    }
  };
}
