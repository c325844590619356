/** Compiles a program and coordinates its threads, so that the page does neither. */
import { run } from '../../lib/engines/threads/index.ts';
import type { RunOptions, RunReport, RunResult, Spawn } from '../../lib/engines/threads/index.ts';
import type { ProgramSource } from '../../lib/program/program.ts';
import type { Job } from '../worker/protocol.ts';
import { serve } from '../worker/serve.ts';

const spawn: Spawn = (onMessage) => {
  const worker = new Worker(new URL('./thread-worker.ts', import.meta.url), { type: 'module' });
  worker.addEventListener('message', ({ data }) => onMessage(data));
  worker.addEventListener('error', (event) => {
    event.preventDefault();
    onMessage({ type: 'crash', message: event.message || 'its script could not be loaded' });
  });
  return {
    post: (assignment) => worker.postMessage(assignment),
    terminate: () => worker.terminate(),
  };
};

const jobs = {
  run(
    input: { source: ProgramSource; options: RunOptions },
    job: Job<RunReport>,
  ): Promise<RunResult> {
    return run(input.source, input.options, spawn, {
      onProgress: job.progress,
      signal: job.signal,
    });
  },
};

export type RunJobs = typeof jobs;
serve(jobs);
