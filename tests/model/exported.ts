/** TypeScript programs that a C litmus test can express. */
import { compile, compileExample } from '../explorer/programs.ts';

const REFS =
  'const refs = global(refcount_t), data = global(struct({ lock: int, list: array(int, 2) }));';

export const EXPORTED = {
  'store buffering': () => compileExample('litmus/store-buffering'),
  'a lock and a final value': () =>
    compile(`threads: { adder: copies(2, () => { spin_lock(a); x.value++; spin_unlock(a); }) },
      teardown() { observe('total', x.value); },
      exists: ({ total }) => total !== 2`),
  'an early return': () =>
    compile(`threads: {
        left() { const seen = READ_ONCE(x); observe('seen', seen); if (seen === 0) return; WRITE_ONCE(y, 1); },
        right() { const seen = READ_ONCE(y); observe('echo', seen); WRITE_ONCE(x, seen); },
      },
      exists: ({ seen, echo }) => seen === 1 || (!seen && echo !== seen)`),
  'a retry loop and fields with awkward names': () =>
    compile(
      `setup() { refcount_set(refs, 1); },
      threads: {
        getter() { if (refcount_inc_not_zero(refs)) { count('got it'); WRITE_ONCE(data.list[1], 1); } },
        putter() { observe('lock', READ_ONCE(data.list[1])); observe('last', refcount_dec_and_test(refs)); },
      },
      exists: ({ lock, last }) => lock === 1 && last === 1`,
      REFS,
    ),
  'a choice of address': () =>
    compile(`threads: {
        left() { WRITE_ONCE(READ_ONCE(x) ? y : x, 1); },
        right() { WRITE_ONCE(x, 1); observe('seen', READ_ONCE(y)); },
      },
      exists: ({ seen }) => seen === 1`),
  'a pointer and RCU': () =>
    compile(
      `setup() { current.value = x; },
      threads: {
        updater() { rcu_assign_pointer(current, y); synchronize_rcu(); WRITE_ONCE(x, 1); },
        reader() { rcu_read_lock(); observe('stale', READ_ONCE(rcu_dereference(current))); rcu_read_unlock(); },
      },
      exists: ({ stale }) => stale === 1`,
      'const current = global(pointer(() => int));',
    ),
};
