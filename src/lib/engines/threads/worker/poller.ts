/** What a worker does between a program's steps: stop if told to, take interrupts, and dawdle. */
import { positionOf } from '../../../program/describe.ts';
import type { SiteId } from '../../../program/instructions.ts';
import { FINISH, ORDER, RESTING } from '../control.ts';
import type { Cpu } from './cpu.ts';
import type { Recorder } from './recorder.ts';
import { cutShort, type Station } from './station.ts';

const QUIET_FUEL = 20_000;
const LONGEST_REST_MS = 100;
/** A routine is called endless when, after time is up, it has used both of these. */
const [OVERTIME_MS, OVERTIME_STEPS] = [1500, 2_000_000];

/** How many steps pass between polls on average, and how likely a poll is to sleep. */
const PACE = {
  stress: { steps: 24, sleeps: 0.004 },
  // A round is short, and its threads wake at different times. Only sleeping makes them overlap.
  rounds: { steps: 4, sleeps: 0.15 },
};

export class Poller {
  private readonly station: Station;
  private readonly cpu: Cpu;
  private readonly recorder: Recorder;
  private fuel = 0;
  private overtime: { since: number; steps: number } | null = null;

  constructor(station: Station, cpu: Cpu, recorder: Recorder) {
    this.station = station;
    this.cpu = cpu;
    this.recorder = recorder;
  }

  poll(site: SiteId): number {
    const { station, cpu } = this;
    const { plan } = station;
    station.haltIfAborted();
    if (station.control[ORDER] === FINISH) this.checkOvertime(site);
    if (station.control[RESTING]) Atomics.wait(station.control, RESTING, 1, LONGEST_REST_MS);
    if (plan.hasInterrupts && Math.random() < 0.25) cpu.takeWork();
    if (plan.sharesCpus && Math.random() < 0.2 && cpu.isPreemptible) cpu.reschedule();
    return (this.fuel = this.dawdle());
  }

  /** Returns the number of steps to the next poll. */
  private dawdle(): number {
    const { plan } = this.station;
    const isLate = this.overtime !== null && this.overtime.steps > 1000;
    if (isLate || !(plan.delays || plan.hasInterrupts || plan.sharesCpus)) return QUIET_FUEL;
    if (this.recorder.isSampling) {
      // Slow motion, so that every thread gets into the picture even with few cores.
      this.station.sleep(0.02 + 0.2 * Math.random());
      return 1;
    }
    const pace = plan.mode === 'stress' ? PACE.stress : PACE.rounds;
    if (plan.delays) {
      if (Math.random() < pace.sleeps) this.station.sleep(0.1 * Math.random());
      else
        for (let spins = 300 * Math.random() ** 4; spins > 1; spins--) this.station.haltIfAborted();
    }
    return 1 + Math.floor(Math.random() * 2 * pace.steps);
  }

  private checkOvertime(site: SiteId): void {
    const overtime = (this.overtime ??= { since: performance.now(), steps: 0 });
    overtime.steps += this.fuel;
    if (overtime.steps < OVERTIME_STEPS || performance.now() - overtime.since < OVERTIME_MS) return;
    const place = positionOf(this.station.program, site);
    throw cutShort({
      name: 'time',
      message: `Time ran out, and ${this.cpu.context.name} is still in a loop at line ${place.line}. It may never end.`,
      place,
    });
  }
}
