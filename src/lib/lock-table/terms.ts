/** The contexts and locks of the guide's table of minimum requirements, under its names. */

export type ContextKind = 'irq' | 'softirq' | 'tasklet' | 'timer' | 'user';

export interface Context {
  name: string;
  kind: ContextKind;
  /** 0 for A and 1 for B. */
  index: number;
}

const KIND_NAMES: Record<ContextKind, string> = {
  irq: 'IRQ Handler',
  softirq: 'Softirq',
  tasklet: 'Tasklet',
  timer: 'Timer',
  user: 'User Context',
};

export const CONTEXTS: readonly Context[] = Object.entries(KIND_NAMES).flatMap(([kind, name]) =>
  ['A', 'B'].map((letter, index) => ({
    name: `${name} ${letter}`,
    kind: kind as ContextKind,
    index,
  })),
);

/** Every pair once, row by row: the lower triangle of the table. */
export const PAIRS: readonly { row: Context; column: Context }[] = CONTEXTS.flatMap((row, index) =>
  CONTEXTS.slice(0, index + 1).map((column) => ({ row, column })),
);

/** From weakest to strongest: each keeps more off its holder's CPU, or assumes less. */
export const LOCKS = ['None', 'MLI', 'SL', 'SLBH', 'SLI', 'SLIS'] as const;
export type Lock = (typeof LOCKS)[number];

export const LOCK_FUNCTIONS: Record<Exclude<Lock, 'None'>, string> = {
  MLI: 'mutex_lock_interruptible',
  SL: 'spin_lock',
  SLBH: 'spin_lock_bh',
  SLI: 'spin_lock_irq',
  SLIS: 'spin_lock_irqsave',
};

/**
 * `guide`: a handler may be entered with interrupts on or off, and cannot know which.
 * `today`: it is always entered with them off.
 */
export type Assumptions = 'guide' | 'today';

export function contextNamed(name: string): Context {
  const context = CONTEXTS.find((candidate) => candidate.name === name);
  if (context) return context;
  const known = CONTEXTS.map((candidate) => candidate.name).join(', ');
  throw new Error(`There is no context named "${name}". The contexts are ${known}.`);
}

const RANKS: Record<ContextKind, number> = { user: 0, softirq: 1, tasklet: 1, timer: 1, irq: 2 };

/** Whether `context` can interrupt `other` and never the reverse. */
export function outranks(context: Context, other: Context): boolean {
  return RANKS[context.kind] > RANKS[other.kind];
}
