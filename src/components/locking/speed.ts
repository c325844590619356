/** What the two measurements of speed share. */
import type { RunOptions } from '../../lib/engines/threads/types.ts';

export const FLAT_OUT: RunOptions = { seconds: 0.3, sanitizers: false, delays: false };

export const LOOKUPS = ['mutex', 'spinlock', 'rwlock', 'RCU'].map((name) => ({
  name,
  id: `locking/lookup-${name.toLowerCase()}`,
}));
