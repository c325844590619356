/** Classic shapes and corners of the model, each with the strongest model that allows it. */
import type { ModelName } from '../../src/lib/engines/model/index.ts';

export interface Shape {
  name: string;
  threads: string[];
  exists: string;
  initial?: string;
  strongest: ModelName | 'none';
  /** The rule that forbids it under Linux. */
  rule?: string;
  flags?: string[];
}

const W = (name: string, value: number | string = 1) => `WRITE_ONCE(*${name}, ${value});`;
const R = (name: string, into = 'r0') => `${into} = READ_ONCE(*${name});`;
const MB = 'smp_mb();';
const SYNC = 'synchronize_rcu();';
const rcu = (body: string) => `rcu_read_lock(); ${body} rcu_read_unlock();`;
const locked = (body: string) => `spin_lock(l); ${body} spin_unlock(l);`;
const join = (...parts: string[]) => parts.join(' ');

function shape(name: string, threads: string[], exists: string, verdict: string, more = {}): Shape {
  const isModel = ['sc', 'tso', 'lkmm'].includes(verdict);
  const judged = isModel ? { strongest: verdict } : { strongest: 'none', rule: verdict };
  return { name, threads, exists: exists.replaceAll('&', '/\\'), ...judged, ...more } as Shape;
}

const sb = (name: string, left: string, right: string, verdict: string) =>
  shape(
    `SB, ${name}`,
    [join(W('x'), left, R('y')), join(W('y'), right, R('x'))],
    '0:r0=0 & 1:r0=0',
    verdict,
  );

const mp = (name: string, writer: string, reader: string, verdict: string, more = {}) =>
  shape(`MP, ${name}`, [writer, reader], '1:r0=1 & 1:r1=0', verdict, more);

/** The other thread copies y to x, so only this one can let the cycle happen. */
const lb = (name: string, body: string, verdict: string, more = {}) =>
  shape(`LB, ${name}`, [body, join(R('y'), W('x', 'r0'))], '0:r0=1 & 1:r0=1', verdict, more);

const PUBLISH = join(W('x'), 'smp_store_release(y, 1);');
const RACE = { flags: ['data-race'] };

export const SHAPES: Shape[] = [
  shape('CoRR', [W('x'), join(R('x'), R('x', 'r1'))], '1:r0=1 & 1:r1=0', 'coherence'),
  shape('CoRW', [join(R('x'), W('x'))], '0:r0=1', 'coherence'),
  shape('two increments', ['atomic_inc(x);', 'atomic_inc(x);'], 'x=1', 'atomicity'),
  shape(
    'a lost update',
    [0, 1].map(() => join(R('x'), W('x', 'r0 + 1'))),
    'x=1',
    'sc',
  ),
  shape('unsequenced operands', [W('x'), 'r0 = READ_ONCE(*x) - READ_ONCE(*x);'], '1:r0=1', 'sc'),

  sb('bare', '', '', 'tso'),
  sb('one barrier', MB, '', 'tso'),
  sb('barriers', MB, MB, 'propagation'),
  sb('a full atomic', 'r1 = xchg(z, 1);', MB, 'propagation'),
  sb('a relaxed atomic', 'r1 = xchg_relaxed(z, 1);', MB, 'lkmm'),
  sb('a failed cmpxchg', 'r1 = cmpxchg(z, 1, 2);', MB, 'lkmm'),
  sb('add_unless that adds', 'r1 = atomic_add_unless(z, 1, 5);', MB, 'propagation'),
  sb('add_unless that does not', 'r1 = atomic_add_unless(z, 1, 0);', MB, 'lkmm'),
  sb('before_atomic', 'smp_mb__before_atomic(); atomic_inc(z);', MB, 'propagation'),
  sb('after_atomic', 'atomic_inc(z); smp_mb__after_atomic();', MB, 'propagation'),
  sb('after_atomic with no atomic', 'smp_mb__after_atomic();', MB, 'tso'),
  sb('two critical sections', locked('') + locked(''), MB, 'lkmm'),
  sb('after_spinlock', locked('smp_mb__after_spinlock();'), MB, 'propagation'),
  sb('after_unlock_lock', locked('') + locked('smp_mb__after_unlock_lock();'), MB, 'propagation'),
  sb('a grace period', SYNC, MB, 'propagation'),

  mp('bare', join(W('x'), W('y')), join(R('y'), R('x', 'r1')), 'lkmm'),
  mp(
    'wmb and rmb',
    join(W('x'), 'smp_wmb();', W('y')),
    join(R('y'), 'smp_rmb();', R('x', 'r1')),
    'happens-before',
  ),
  mp(
    'release and acquire',
    PUBLISH,
    join('r0 = smp_load_acquire(y);', R('x', 'r1')),
    'happens-before',
  ),
  mp('a branch between reads', PUBLISH, join(R('y'), `if (r0) ${R('x', 'r1')}`), 'lkmm'),
  mp('an address dependency', PUBLISH, join(R('y'), R('(x + (r0 & 0))', 'r1')), 'happens-before'),
  mp(
    'a spin',
    PUBLISH,
    `do r0 = smp_load_acquire(y); while (!r0); ${R('x', 'r1')}`,
    'happens-before',
  ),
  mp('a lock', locked('*x = 1; *y = 1;'), locked('r0 = *y; r1 = *x;'), 'plain-coherence'),
  mp(
    'plain data',
    '*x = 1; smp_store_release(y, 1);',
    'r0 = smp_load_acquire(y); if (r0) r1 = *x;',
    'plain-coherence',
  ),
  mp(
    'plain data, unordered',
    join('*x = 1;', W('y')),
    join(R('y'), 'if (r0) r1 = *x;'),
    'lkmm',
    RACE,
  ),
  mp('RCU', join(W('x'), SYNC, W('y')), rcu(join(R('y'), R('x', 'r1'))), 'rcu'),
  mp('two RCU sections', join(W('x'), SYNC, W('y')), rcu(R('y')) + rcu(R('x', 'r1')), 'rcu'),
  mp(
    'a grace period and no section',
    join(W('x'), SYNC, W('y')),
    join(R('y'), R('x', 'r1')),
    'lkmm',
  ),
  mp(
    'SRCU',
    join(W('x'), 'synchronize_srcu(s);', W('y')),
    join('r2 = srcu_read_lock(s);', R('y'), R('x', 'r1'), 'srcu_read_unlock(s, r2);'),
    'rcu',
  ),
  mp(
    'another SRCU domain',
    join(W('x'), 'synchronize_srcu(z);', W('y')),
    join('r2 = srcu_read_lock(s);', R('y'), R('x', 'r1'), 'srcu_read_unlock(s, r2);'),
    'lkmm',
  ),

  lb('bare', join(R('x'), W('y')), 'lkmm'),
  lb('a data dependency', join(R('x'), W('y', '(r0 & 0) + 1')), 'happens-before'),
  lb('a store in a branch', join(R('x'), `if (r0) ${W('y')}`), 'happens-before'),
  lb('a store after a branch', join(R('x'), `if (r0) ${W('z')}`, W('y')), 'lkmm'),
  lb('a store after an early return', join(R('x'), 'if (!r0) return;', W('y')), 'happens-before'),
  lb('a flag that is stored', join(R('x'), 'if (r0) r1 = 1;', W('y', 'r1')), 'lkmm'),
  lb('a flag that is tested', join(R('x'), `if (r0) r1 = 1; if (r1) ${W('y')}`), 'happens-before'),
  lb('a flag set by a load in the test', `if (READ_ONCE(*x)) r0 = 1; if (r0) ${W('y')}`, 'lkmm'),
  lb('the value that cmpxchg expects', join(R('x'), 'r1 = cmpxchg_relaxed(y, r0 - 1, 1);'), 'lkmm'),
  lb(
    'a value forwarded from a branch',
    join(R('x'), `if (r0) ${W('z')}`, R('z', 'r1'), W('y', 'r1')),
    'lkmm',
  ),
  lb('plain accesses in a branch', 'r0 = *x; if (r0) *y = 1;', 'lkmm', RACE),

  shape(
    '2+2W with wmb',
    [join(W('x'), 'smp_wmb();', W('y', 2)), join(W('y'), 'smp_wmb();', W('x', 2))],
    'x=1 & y=1',
    'lkmm',
  ),
  shape(
    'WRC with a release',
    [W('x'), join(R('x'), 'smp_store_release(y, 1);'), join(R('y'), 'smp_rmb();', R('x', 'r1'))],
    '1:r0=1 & 2:r0=1 & 2:r1=0',
    'happens-before',
  ),
  shape(
    'IRIW with rmb',
    [
      W('x'),
      W('y'),
      join(R('x'), 'smp_rmb();', R('y', 'r1')),
      join(R('y'), 'smp_rmb();', R('x', 'r1')),
    ],
    '2:r0=1 & 2:r1=0 & 3:r0=1 & 3:r1=0',
    'lkmm',
  ),
  shape(
    'a release sequence',
    [PUBLISH, 'atomic_inc(y);', join('r0 = smp_load_acquire(y);', R('x', 'r1'))],
    '2:r0=2 & 2:r1=0',
    'happens-before',
  ),
  shape(
    'two readers and one grace period',
    [join(R('x'), SYNC, W('y')), rcu(join(W('z'), R('y'))), rcu(join(W('x'), R('z')))],
    '0:r0=1 & 1:r0=1 & 2:r0=1',
    'sc',
  ),
  shape(
    'both trylocks fail',
    ['r0 = spin_trylock(l);', 'r0 = spin_trylock(l);'],
    '0:r0=0 & 1:r0=0',
    'unreachable',
  ),
  shape('is_locked sees a holder', [locked(''), 'r0 = spin_is_locked(l);'], '1:r0=1', 'sc'),
  shape(
    'a published pointer',
    [join(W('x'), 'rcu_assign_pointer(*p, x);'), 'r0 = rcu_dereference(*p); r1 = READ_ONCE(*r0);'],
    '1:r0=x & 1:r1=0',
    'happens-before',
    { initial: 'p = z;' },
  ),
];
