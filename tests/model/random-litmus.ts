/** Random C litmus tests, small enough for herd7, that between them use every primitive. */
import fc from 'fast-check';

export interface Features {
  plain?: boolean;
  atomics?: boolean;
  locks?: boolean;
  rcu?: boolean;
  srcu?: boolean;
  pointers?: boolean;
  loops?: boolean;
  filters?: boolean;
}

export const MARKED: Features = { atomics: true, locks: true, rcu: true, pointers: true };

/** Each thread is a list of statements. */
export interface RandomTest {
  threads: string[][];
  ending: string;
}

const REGISTERS = ['r0', 'r1', 'r2'];
const PARAMETERS =
  'int *x, int *y, int *z, int **p, spinlock_t *l, spinlock_t *m, struct srcu_struct *s';

export const FENCES = [
  'smp_mb();',
  'smp_rmb();',
  'smp_wmb();',
  'barrier();',
  'smp_mb__before_atomic();',
  'smp_mb__after_atomic();',
  'smp_mb__after_spinlock();',
  'smp_mb__after_unlock_lock();',
  'smp_mb__after_srcu_read_unlock();',
];

/** A template literal whose holes are arbitraries. */
function text(strings: TemplateStringsArray, ...holes: fc.Arbitrary<unknown>[]) {
  return fc.tuple(...holes).map((values) => String.raw({ raw: strings }, ...values));
}

function weighted(...choices: [number | boolean | undefined, fc.Arbitrary<string>][]) {
  const wanted = choices.filter(([weight]) => weight);
  return fc.oneof(...wanted.map(([weight, arbitrary]) => ({ weight: Number(weight), arbitrary })));
}

const one = fc.constantFrom;
const register = one(...REGISTERS);
const number = one(0, 1, 1, 2);
const stored = one(1, 1, 2);
const suffix = one('', '_relaxed', '_acquire', '_release');
const lock = one('l', 'l', 'm');

/** Statements that touch a variable. Chained round the threads, they form cycles. */
function accesses(features: Features, variable: fc.Arbitrary<string>) {
  const address = weighted([6, variable], [1, text`(${variable} + (${register} & 0))`]);
  const value = weighted(
    [5, text`${stored}`],
    [1, register],
    [1, text`(${register} & 0) + ${stored}`],
    [1, text`${register} + 1`],
  );
  const verb = one('add', 'sub', 'or', 'and', 'xor', 'andnot');
  const atomic = fc.oneof(
    text`${register} = xchg${suffix}(${address}, ${value});`,
    text`${register} = cmpxchg${suffix}(${address}, ${fc.oneof(number, register)}, ${value});`,
    text`${register} = atomic_fetch_${verb}${suffix}(${value}, ${address});`,
    text`${register} = atomic_${one('inc', 'dec')}_return${suffix}(${address});`,
    text`${register} = atomic_${one('inc', 'dec')}_and_test(${address});`,
    text`${register} = atomic_add_unless(${address}, ${stored}, ${fc.oneof(number, register)});`,
    text`atomic_${verb}(${value}, ${address});`,
  );
  return weighted(
    [6, text`${register} = READ_ONCE(*${address});`],
    [2, text`${register} = smp_load_acquire(${address});`],
    [6, text`WRITE_ONCE(*${address}, ${value});`],
    [2, text`smp_store_release(${address}, ${value});`],
    [features.plain && 3, text`${register} = *${address};`],
    [features.plain && 3, text`*${address} = ${value};`],
    [features.atomics && 5, atomic],
    [features.pointers && 1, text`${one('WRITE_ONCE', 'rcu_assign_pointer')}(*p, ${variable});`],
    [features.pointers && 1, text`q = rcu_dereference(*p); ${register} = READ_ONCE(*q);`],
    [features.pointers && 1, text`q = READ_ONCE(*p); WRITE_ONCE(*q, ${value});`],
    [features.pointers && features.plain, text`q = READ_ONCE(*p); ${register} = *q;`],
    [features.loops && 1, text`while (READ_ONCE(*${variable}) == ${number}) { barrier(); }`],
  );
}

function thread(features: Features, first: string, second: string) {
  const anywhere = accesses(features, one('x', 'y', 'z'));
  const test = weighted(
    [4, text`${register} ${one('==', '!=')} ${number}`],
    [1, text`READ_ONCE(*${one(first, second)})`],
  );
  const glue = weighted(
    [8, one('')],
    [4, one(...FENCES.slice(0, 3))],
    [2, one(...FENCES)],
    [2, anywhere],
    [2, text`if (${test}) { ${register} = ${number}; }`],
    [features.rcu && 3, one('synchronize_rcu();')],
    [features.srcu && 3, one('synchronize_srcu(s);')],
    [features.locks && 1, text`${register} = spin_is_locked(${lock});`],
    [features.locks && 1, one('spin_lock(l); spin_unlock(l);')],
  );
  const [opening, closing] = [first, second].map((name) => accesses(features, one(name)));
  const guarded = weighted(
    [5, closing],
    [2, text`if (${test}) { ${closing} }`],
    [1, text`if (${test}) { ${closing} } else { ${closing} }`],
  );
  const wrappers: [string, string, string][] = [['', '', '']];
  if (features.rcu) wrappers.push(['rcu_read_lock();', '', 'rcu_read_unlock();']);
  if (features.srcu) wrappers.push(['k = srcu_read_lock(s);', '', 'srcu_read_unlock(s, k);']);
  if (features.locks) {
    wrappers.push(
      ['spin_lock(l);', '', 'spin_unlock(l);'],
      ['spin_lock(l);', 'spin_unlock(l);', ''],
      ['', 'spin_lock(l); smp_mb__after_unlock_lock();', 'spin_unlock(l);'],
      ['spin_lock(m);', 'spin_unlock(m); spin_lock(l);', 'spin_unlock(l);'],
      ['k = spin_trylock(l);', '', 'if (k) { spin_unlock(l); }'],
    );
  }
  return fc
    .tuple(fc.oneof(one(wrappers[0]), one(...wrappers)), opening, glue, glue, guarded)
    .map(([[before, middle, after], open, left, right, close]) =>
      [before, open, left, middle, right, close, after].filter(Boolean),
    );
}

export function randomTests(features: Features): fc.Arbitrary<RandomTest> {
  const rings = [
    ['xy', 'yx'],
    ['xy', 'yx'],
    ['xy', 'yz', 'zx'],
    ['xx', 'xy', 'yx'],
  ];
  const atom = text`${one(0, 1)}:${register}=${number}`;
  const condition = fc.oneof(text`${atom} /\\ ${atom}`, text`~${atom} \\/ x=${number}`);
  const filter = weighted([3, one('')], [features.filters, text`filter (${condition})\n`]);
  return fc.record({
    threads: fc.oneof(
      ...rings.map((ring) => fc.tuple(...ring.map(([a, b]) => thread(features, a, b)))),
    ),
    ending: text`${filter}${one('exists', 'exists', '~exists', 'forall')} (${condition})`,
  });
}

/**
 * Load buffering, with work between each thread's first read and its last write. The search finds
 * these executions only if it foresees every value that the work can lead to.
 */
export function overtakingTests(features: Features): fc.Arbitrary<RandomTest> {
  const later = one('r1', 'r1', 'r2');
  const any = one('r0', 'r1', 'r1', 'r1', 'r2');
  const value = fc.oneof(text`${stored}`, any, text`${any} + 1`);
  const test = text`${any} ${one('==', '!=', '>=')} ${one(0, 1, 2, 3)}`;
  const light = one('_relaxed', '_relaxed', '_relaxed', '_relaxed', '_acquire', '_release');
  const word = one('z', 'z', 'z', 'z', 'x', 'y');
  const access = weighted(
    [4, text`${later} = READ_ONCE(*${word});`],
    [3, text`WRITE_ONCE(*${word}, ${value});`],
    [2, text`atomic_add(${stored}, ${word});`],
    [2, text`${later} = atomic_inc_return${light}(${word});`],
    [1, text`${later} = xchg${light}(${word}, ${value});`],
    [2, text`${later} = cmpxchg${light}(${word}, ${fc.oneof(number, later)}, ${value});`],
    [1, text`${later} = atomic_add_unless(${word}, 1, ${number});`],
    [1, text`${later} = READ_ONCE(*(${word} + (${any} & 0)));`],
    [1, text`${later} = ${value};`],
    [1, one('smp_rmb();', 'smp_wmb();')],
    [features.plain && 2, text`${later} = *z;`],
    [features.plain && 2, text`*z = ${value};`],
    [features.locks && 2, one('spin_lock(l); spin_unlock(l);', 'r2 = spin_trylock(m);')],
    [features.pointers && 2, text`WRITE_ONCE(*p, ${word});`],
    [features.pointers && 1, text`q = READ_ONCE(*p); ${later} = READ_ONCE(*q);`],
    [features.pointers && 1, text`q = READ_ONCE(*p); WRITE_ONCE(*q, ${value});`],
  );
  const step = weighted([6, access], [1, text`if (${test}) { ${access} } else { ${access} }`]);

  function threadOf(first: string, last: string, maxLength: number) {
    const opening = weighted(
      [4, one(`r0 = READ_ONCE(*${first});`)],
      [1, one(`r0 = xchg_relaxed(${first}, 2);`, `r0 = cmpxchg_relaxed(${first}, 1, 2);`)],
    );
    const write = weighted(
      [4, text`WRITE_ONCE(*${one(last)}, ${value});`],
      [1, text`atomic_add(${stored}, ${one(last)});`],
    );
    const closing = fc.oneof(write, text`if (${test}) { ${write} }`);
    return fc
      .tuple(opening, fc.array(step, { minLength: 1, maxLength }), closing)
      .map((parts) => parts.flat());
  }
  return fc.record({
    threads: fc.oneof(
      fc.tuple(threadOf('x', 'y', 4), threadOf('y', 'x', 1)),
      fc.tuple(threadOf('x', 'y', 2), threadOf('y', 'x', 3)),
    ),
    ending: one('exists (0:r0=1 /\\ 1:r0=1)'),
  });
}

export function render({ threads, ending }: RandomTest, name = 'random'): string {
  const declarations = [...REGISTERS, 'k', '*q'].map((variable) => `int ${variable};`).join(' ');
  const bodies = threads.map(
    (statements, index) =>
      `P${index}(${PARAMETERS})\n{\n\t${[declarations, ...statements].join('\n\t')}\n}`,
  );
  const cells = threads.flatMap((_, index) => REGISTERS.map((variable) => `${index}:${variable}`));
  const locations = `locations [${[...cells, 'x', 'y'].join('; ')}]`;
  return [`C ${name}`, '{ p = z; }', ...bodies, locations, ending, ''].join('\n');
}
