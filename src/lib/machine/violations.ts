export const VIOLATION_KINDS = [
  'use-after-free',
  'double-free',
  'leak',
  'refcount',
  'data-race',
  'deadlock',
  'livelock',
  'bad-unlock',
  'rcu-misuse',
  /** Also a thrown error, a null or poisoned pointer, and an index out of bounds. */
  'assertion',
  'lockdep',
  'sleep-in-atomic',
] as const;

export type ViolationKind = (typeof VIOLATION_KINDS)[number];
