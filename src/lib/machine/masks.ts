import {
  IN_HARDIRQ_BIT,
  IN_SOFTIRQ_BIT,
  IRQS_OFF_BIT,
  PREEMPT_OFF_BIT,
  SOFTIRQS_OFF_BIT,
} from './vocabulary.ts';

/** What one running context has disabled, and what kind of context it is. */
export interface Masks {
  irqsOff: boolean;
  softirq: number;
  preempt: number;
  handler: 'hardirq' | 'softirq' | null;
}

export function stateBits(masks: Masks): number {
  return (
    (masks.irqsOff ? IRQS_OFF_BIT : 0) |
    (masks.handler === 'hardirq' ? IN_HARDIRQ_BIT : 0) |
    (masks.handler === 'softirq' ? IN_SOFTIRQ_BIT : 0) |
    (masks.softirq > 0 ? SOFTIRQS_OFF_BIT : 0) |
    (masks.preempt > 0 ? PREEMPT_OFF_BIT : 0)
  );
}
