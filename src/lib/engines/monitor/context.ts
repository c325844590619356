/** What the monitor knows of one thread or one run of a handler. */
import {
  IN_HARDIRQ_BIT,
  IN_SOFTIRQ_BIT,
  IRQS_OFF_BIT,
  PREEMPT_OFF_BIT,
  SOFTIRQS_OFF_BIT,
  type LockMode,
} from '../../machine/vocabulary.ts';
import type { SiteId } from '../../program/instructions.ts';
import type { MachineConfig } from '../../program/program.ts';

export type ContextKind = 'task' | 'softirq' | 'hardirq';

export interface HeldLock {
  address: number;
  mode: LockMode;
  lockClass: string;
  site: SiteId;
}

export interface ContextState {
  /** The thread or handler, for messages. */
  name: string;
  kind: ContextKind;
  irqsOff: boolean;
  softirqDepth: number;
  preemptDepth: number;
  rcuDepth: number;
  /** Where the outermost open read section began, or 0. */
  rcuSite: SiteId;
  held: HeldLock[];
}

/** A handler gets a context of its own, and the one that it interrupts stays as it was. */
export function createContext(
  name: string,
  kind: ContextKind,
  config: MachineConfig,
): ContextState {
  return {
    name,
    kind,
    irqsOff: kind === 'hardirq' && !config.nestedIrqs,
    softirqDepth: 0,
    preemptDepth: 0,
    rcuDepth: 0,
    rcuSite: 0,
    held: [],
  };
}

/** The answer to a `cpu-state` instruction. */
export function cpuStateOf(context: ContextState): number {
  return (
    (context.irqsOff ? IRQS_OFF_BIT : 0) |
    (context.kind === 'hardirq' ? IN_HARDIRQ_BIT : 0) |
    (context.kind === 'softirq' ? IN_SOFTIRQ_BIT : 0) |
    (context.softirqDepth > 0 ? SOFTIRQS_OFF_BIT : 0) |
    (context.preemptDepth > 0 ? PREEMPT_OFF_BIT : 0)
  );
}

export function admitsHardirq(context: ContextState): boolean {
  return !context.irqsOff;
}

export function admitsSoftirq(context: ContextState): boolean {
  return context.kind === 'task' && !context.irqsOff && context.softirqDepth === 0;
}

export function admitsPreemption(context: ContextState): boolean {
  return admitsSoftirq(context) && context.preemptDepth === 0;
}
