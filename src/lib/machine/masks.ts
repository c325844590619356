import {
  IN_HARDIRQ_BIT,
  IN_SOFTIRQ_BIT,
  IRQS_OFF_BIT,
  PREEMPT_OFF_BIT,
  SOFTIRQS_OFF_BIT,
} from './vocabulary.ts';

/** What kind of context is running, and what it has disabled. */
export interface Masks {
  kind: 'task' | 'softirq' | 'hardirq';
  irqsOff: boolean;
  softirqDepth: number;
  preemptDepth: number;
}

/** The answer to a `cpu-state` instruction. */
export function cpuStateOf(masks: Masks): number {
  return (
    (masks.irqsOff ? IRQS_OFF_BIT : 0) |
    (masks.kind === 'hardirq' ? IN_HARDIRQ_BIT : 0) |
    (masks.kind === 'softirq' ? IN_SOFTIRQ_BIT : 0) |
    (masks.softirqDepth > 0 ? SOFTIRQS_OFF_BIT : 0) |
    (masks.preemptDepth > 0 ? PREEMPT_OFF_BIT : 0)
  );
}
