import type { Coverage, Schedule, Trace } from '../../lib/engines/explorer/index.ts';
import type { Job } from '../worker/protocol.ts';
import { serve } from '../worker/serve.ts';
import { report, traceOf, type Report, type Subject } from './report.ts';

const jobs = {
  explore(subject: Subject, job: Job<Coverage>): Report {
    return report(subject, job.progress);
  },
  replay(input: { subject: Subject; schedule: Schedule; wholeLine?: boolean }): Trace {
    return traceOf(input.subject, input.schedule, input.wholeLine);
  },
};

export type ExploreJobs = typeof jobs;
serve(jobs);
