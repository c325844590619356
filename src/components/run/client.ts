import type { RunControl, RunOptions, RunResult } from '../../lib/engines/threads/types.ts';
import type { ProgramSource } from '../../lib/program/program.ts';
import { WorkerClient } from '../worker/client.ts';
import type { RunJobs } from './worker.ts';

/** Long enough for the coordinator to end its own threads, which is surer than ending it. */
const STOP_GRACE_MS = 5000;
/** Chromium never frees a worker that is ended while its own workers are still ending. */
const WIND_DOWN_MS = 3000;

/** Runs a program on real threads. Ask `isolationProblem()` first. Its workers then all end. */
export async function runInBrowser(
  source: ProgramSource,
  options: RunOptions = {},
  control: RunControl = {},
): Promise<RunResult> {
  const client = new WorkerClient<RunJobs>(
    () => new Worker(new URL('./worker.ts', import.meta.url), { type: 'module' }),
  );
  try {
    return await client.request('run', { source, options }, { ...control, graceMs: STOP_GRACE_MS });
  } finally {
    setTimeout(() => client.terminate(), WIND_DOWN_MS);
  }
}
