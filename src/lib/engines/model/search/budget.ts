/** Counts a check's steps, ends it at its limits, and lets it report progress now and then. */
import { boundOf, SearchEnded } from '../limits.ts';
import type { CheckLimits } from '../types.ts';

const STEPS_BETWEEN_CLOCKS = 256;
const PROGRESS_MILLISECONDS = 200;

export class Budget {
  readonly limits: CheckLimits;
  onProgress: (() => void) | null = null;
  steps = 0;
  private lastStep: number;
  private nextPause = 0;
  private readonly deadline: number;
  private nextProgress: number;

  constructor(limits: CheckLimits) {
    const now = performance.now();
    this.limits = limits;
    this.lastStep = limits.steps;
    this.deadline = now + limits.seconds * 1000;
    this.nextProgress = now + PROGRESS_MILLISECONDS;
  }

  /** Ends the search after this many more steps, if its limit does not end it sooner. */
  allowOnly(steps: number): void {
    this.lastStep = Math.min(this.lastStep, this.steps + steps);
    this.nextPause = Math.min(this.nextPause, this.lastStep);
  }

  spend(steps = 1): void {
    this.steps += steps;
    if (this.steps > this.nextPause) this.pause();
  }

  private pause(): void {
    if (this.steps > this.lastStep) throw new SearchEnded(boundOf('steps', this.lastStep));
    this.nextPause = Math.min(this.steps + STEPS_BETWEEN_CLOCKS, this.lastStep);
    const now = performance.now();
    if (now > this.deadline) throw new SearchEnded(boundOf('seconds', this.limits.seconds));
    if (now < this.nextProgress) return;
    this.nextProgress = now + PROGRESS_MILLISECONDS;
    this.onProgress?.();
  }
}
