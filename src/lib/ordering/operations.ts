/**
 * The rows of the ordering matrix: how to call each operation so that it succeeds. What an
 * operation orders is not written here. The model finds that in the library's source.
 */

export type Guarantee = 'release' | 'acquire' | 'control' | 'full';

export interface CounterOperation {
  name: string;
  /** The case of the kernel's document that covers it, in the nine-case numbering. */
  case: number;
  /** A `conditional` one returns true on success, and a `locking` one then holds `lock` too. */
  kind: 'store' | 'load' | 'update' | 'conditional' | 'locking';
  /** The arguments, among which `counter` and `lock` are the probe's globals. */
  args: string;
  before: number;
  after: number;
  /** What the kernel's document promises when it succeeds. */
  promised: Guarantee[];
}

type Call = Omit<CounterOperation, 'name' | 'case' | 'promised'>;

const SET: Call = { kind: 'store', args: 'counter, 2', before: 1, after: 2 };
const READ: Call = { kind: 'load', args: 'counter', before: 1, after: 1 };
const INC: Call = { kind: 'update', args: 'counter', before: 1, after: 2 };
const ADD: Call = { kind: 'update', args: '2, counter', before: 1, after: 3 };
const DEC: Call = { kind: 'update', args: 'counter', before: 2, after: 1 };
const TRY_INC: Call = { ...INC, kind: 'conditional' };
const TRY_ADD: Call = { ...ADD, kind: 'conditional' };
const TRY_DEC: Call = { ...DEC, kind: 'conditional' };
const ADD_UNLESS: Call = { ...TRY_DEC, args: 'counter, -1, 1' };
const LAST_DEC: Call = { kind: 'conditional', args: 'counter', before: 1, after: 0 };
const LAST_SUB: Call = { kind: 'conditional', args: '2, counter', before: 2, after: 0 };
const LOCKING_DEC: Call = { kind: 'locking', args: 'counter, lock', before: 1, after: 0 };

export const OPERATIONS: CounterOperation[] = [
  { case: 1, name: 'atomic_set', ...SET, promised: [] },
  { case: 1, name: 'refcount_set', ...SET, promised: [] },
  { case: 1, name: 'atomic_read', ...READ, promised: [] },
  { case: 1, name: 'refcount_read', ...READ, promised: [] },
  { case: 2, name: 'refcount_set_release', ...SET, promised: ['release'] },
  { case: 3, name: 'atomic_inc', ...INC, promised: [] },
  { case: 3, name: 'refcount_inc', ...INC, promised: [] },
  { case: 3, name: 'atomic_add', ...ADD, promised: [] },
  { case: 3, name: 'refcount_add', ...ADD, promised: [] },
  { case: 4, name: 'atomic_dec', ...DEC, promised: [] },
  { case: 4, name: 'refcount_dec', ...DEC, promised: ['release'] },
  { case: 5, name: 'atomic_inc_not_zero', ...TRY_INC, promised: ['full'] },
  { case: 5, name: 'refcount_inc_not_zero', ...TRY_INC, promised: ['control'] },
  { case: 5, name: 'refcount_add_not_zero', ...TRY_ADD, promised: ['control'] },
  { case: 6, name: 'refcount_inc_not_zero_acquire', ...TRY_INC, promised: ['acquire'] },
  { case: 7, name: 'atomic_dec_and_test', ...LAST_DEC, promised: ['full'] },
  { case: 7, name: 'refcount_dec_and_test', ...LAST_DEC, promised: ['release', 'acquire'] },
  { case: 7, name: 'atomic_sub_and_test', ...LAST_SUB, promised: ['full'] },
  { case: 7, name: 'refcount_sub_and_test', ...LAST_SUB, promised: ['release', 'acquire'] },
  { case: 8, name: 'atomic_add_unless', ...ADD_UNLESS, promised: ['full'] },
  { case: 8, name: 'refcount_dec_not_one', ...TRY_DEC, promised: ['release', 'control'] },
  { case: 8, name: 'refcount_dec_if_one', ...LAST_DEC, promised: ['release', 'control'] },
  { case: 9, name: 'atomic_dec_and_lock', ...LOCKING_DEC, promised: ['full'] },
  { case: 9, name: 'refcount_dec_and_lock', ...LOCKING_DEC, promised: ['release', 'control'] },
];
