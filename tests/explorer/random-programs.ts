/** Small random programs, as the text that a reader would write. */
import fc from 'fast-check';
import { sourceOf } from './programs.ts';

/** EXPLORER_RUNS and EXPLORER_SEED make a longer hunt. */
export function runs(usual: number) {
  const { EXPLORER_RUNS = usual, EXPLORER_SEED = 4 } = process.env;
  return { numRuns: Number(EXPLORER_RUNS), seed: Number(EXPLORER_SEED) };
}

type Code = fc.Arbitrary<string>;

const variable = fc.constantFrom('x', 'y', 'z');
const number = fc.integer({ min: 1, max: 2 });
const lock = fc.constantFrom('a', 'b');

function on(write: (name: string, value: number) => string): Code {
  return fc.tuple(variable, number).map(([name, value]) => write(name, value));
}

/** `r` gathers all that a thread has seen, so that an outcome tells its schedules apart. */
function see(value: string): string {
  return `r = r * 4 + ${value};`;
}

const marked: Code[] = [
  on((name) => see(`READ_ONCE(${name})`)),
  on((name, value) => `WRITE_ONCE(${name}, ${value});`),
  on((name, value) => see(`xchg(${name}, ${value})`)),
  on((name, value) => see(`cmpxchg(${name}, ${value - 1}, ${value})`)),
  on((name, value) => `if (r & 1) WRITE_ONCE(${name}, ${value});`),
];

const plain: Code[] = [on((name) => `${name}.value++;`), on((name) => see(`${name}.value`))];

const waits: Code[] = [
  on((name, value) => `while (READ_ONCE(${name}) === ${value});`),
  on((name, value) => `BUG_ON(r === ${value} && READ_ONCE(${name}) === 0);`),
  fc.constant(see('choose(2)')),
  lock.map((name) => `if (spin_trylock(${name})) { r++; spin_unlock(${name}); }`),
];

const heap: Code[] = [
  fc.constant('{ const p = READ_ONCE(slot); if (p) r += READ_ONCE(p.key); }'),
  fc.constant(
    'rcu_read_lock(); { const p = rcu_dereference(slot); if (p) r += p.key.value; } rcu_read_unlock();',
  ),
  fc.constant('{ const p = xchg(slot, null); if (p) call_rcu(p.head, drop); }'),
  fc.constant('{ const p = xchg(slot, null); synchronize_rcu(); kfree(p); }'),
  fc.constant('kfree(xchg(slot, null));'),
  fc.constant(
    '{ const p = xchg(slot, kzalloc(Item, GFP_ATOMIC)); if (p) call_rcu(p.head, drop); }',
  ),
];

const MASKS = [
  ['local_irq_disable();', 'local_irq_enable();'],
  ['local_bh_disable();', 'local_bh_enable();'],
  ['preempt_disable();', 'preempt_enable();'],
];
const LOCKS = ['a', 'b'].map((name) => [`spin_lock(${name});`, `spin_unlock(${name});`]);
const IRQ_LOCK = ['spin_lock_irq(a);', 'spin_unlock_irq(a);'];
const MUTEX = ['mutex_lock(m);', 'mutex_unlock(m);'];
const READ_SECTION = ['rcu_read_lock();', 'rcu_read_unlock();'];

function block(statements: Code[], maxLength: number): Code {
  return fc.array(fc.oneof(...statements), { minLength: 1, maxLength }).map((all) => all.join(' '));
}

function within(pairs: string[][], inner: Code): Code {
  return fc
    .tuple(fc.constantFrom(...pairs), inner)
    .map(([[open, close], body]) => `${open} ${body} ${close}`);
}

interface Shape {
  thread: Code;
  threads?: [number, number];
  handler?: Code;
  machines?: string[];
}

function programs({ thread, threads = [2, 3], handler, machines = [''] }: Shape) {
  const parts = fc.record({
    bodies: fc.array(thread, { minLength: threads[0], maxLength: threads[1] }),
    twins: fc.boolean(),
    hard: handler ?? fc.constant(null),
    soft: handler ? fc.option(handler, { freq: 2 }) : fc.constant(null),
    machine: fc.constantFrom(...machines),
  });
  return parts.map(({ bodies, twins, hard, soft, machine }) => {
    // Copies may not share an observation, so they tally what they saw.
    const isTwin = twins && bodies.length < threads[1];
    const members = bodies.map((body, index) =>
      isTwin && index === 0
        ? `t0: copies(2, () => { let r = 0; ${body} if (r & 1) count('odd'); })`
        : `t${index}: () => { let r = 0; ${body} observe('r${index}', r); }`,
    );
    const usesHeap = bodies.join().includes('slot');
    const declarations = [
      'const z = global(int), m = DEFINE_MUTEX();',
      "function drop(head: rcu_head) { kfree(container_of(head, Item, 'head')); }",
      hard && `function hard() { let r = 0; ${hard} if (r & 1) count('hard'); }`,
      soft && `function soft() { let r = 0; ${soft} if (r & 1) count('soft'); }`,
    ];
    const setup = [
      usesHeap && 'slot.value = kzalloc(Item, GFP_KERNEL);',
      hard && 'request_irq(1, hard); raise_irq(1);',
      soft && 'open_softirq(0, soft); raise_softirq(0);',
    ];
    const teardown = [
      ...['x', 'y', 'z'].map((name) => `observe('${name}', READ_ONCE(${name}));`),
      usesHeap && 'kfree(slot.value);',
    ];
    const join = (lines: (string | false | null)[]) => lines.filter(Boolean).join('\n');
    return sourceOf(
      `setup: () => { ${join(setup)} },\nthreads: {\n${members.join(',\n')}\n},\n` +
        `teardown: () => { ${join(teardown)} }, ${machine}`,
      join(declarations),
    );
  });
}

const locked = within(LOCKS, block(marked, 2));
const mixed = block([...marked, ...plain], 2);
const ONE_CPU = ['cpus: 1', 'cpus: 1, preempt: false', 'smp: false', 'cpus: 2, preempt: false'];

/** Every engine takes these, and real threads order all their accesses. */
export const orderedPrograms = programs({ thread: block([...marked, locked], 3) });

export const families = {
  'marked accesses': orderedPrograms,
  'plain accesses and nested locks': programs({
    thread: block([mixed, within(LOCKS, mixed), within(LOCKS, within(LOCKS, mixed))], 2),
  }),
  'waits and choices': programs({ thread: block([...marked, ...waits, locked], 3) }),
  'RCU and the heap': programs({
    thread: block([...heap, ...heap, marked[1], within([READ_SECTION], waits[0])], 2),
  }),
  'shared CPUs': programs({
    thread: block([mixed, waits[0], within([...MASKS, ...LOCKS, MUTEX], mixed)], 2),
    machines: ONE_CPU,
  }),
  interrupts: programs({
    thread: block([...marked, within([...MASKS, ...LOCKS, IRQ_LOCK], mixed)], 2),
    threads: [1, 2],
    handler: block([...marked, plain[0], within(LOCKS, mixed)], 1),
    machines: ['', 'cpus: 2', 'cpus: 1', 'smp: false', 'nested_irqs: true'],
  }),
};
