import { describe, expect, test } from 'vitest';
import { exploreText, outcomesOf, verdictOf, violationOf } from './programs.ts';

const FILL = 'setup: () => { slot.value = kzalloc(Item, GFP_KERNEL); }';

describe('memory', () => {
  test('a use after free says where the object was used, freed and allocated', () => {
    const result = exploreText(
      'setup, threads: { user, owner }',
      `function setup() { slot.value = kzalloc(Item, GFP_KERNEL); }
       function user() { const item = READ_ONCE(slot); if (item) observe('key', item.key.value); }
       function owner() { kfree(xchg(slot, null)); }`,
    );
    const { message, places } = violationOf(result, 'use-after-free');
    expect(message).toBe('user reads Item 1.key after owner has freed Item 1.');
    expect(places.map(({ role, thread, line }) => [role, thread, line])).toEqual([
      ['used', 'user', 3],
      ['freed', 'owner', 4],
      ['allocated', 'setup', 2],
    ]);
    expect(result.counterexample).toMatchObject({ preemptions: 1, minimal: true });
    expect(result.exhaustive).toBe(false);
  });

  test.each([
    ['double-free', `${FILL}, threads: { one: copies(2, () => kfree(slot.value)) }`],
    ['leak', `${FILL}, threads: { idle: () => {} }`],
    ['assertion', 'threads: { one: () => { slot.value!.key.value = 1; } }'],
    ['assertion', `${FILL}, threads: { one: () => kfree(slot.value!.head) }`],
    ['assertion', 'setup: () => { x.value = 1; BUG_ON(x.value); }, threads: { idle: () => {} }'],
    ['ok', 'threads: { one: () => kfree(slot.value) }'],
  ])('%s: %s', (verdict, scenario) => {
    expect(verdictOf(exploreText(scenario))).toBe(verdict);
  });

  test('a saturated count is a refcount violation', () => {
    const result = exploreText(
      'threads: { one: () => refcount_inc(ref) }',
      'const ref = global(refcount_t);',
    );
    expect(violationOf(result, 'refcount').message).toMatch(/addition on 0/);
  });
});

describe('data races', () => {
  test.each([
    ['data-race', 'x.value = 1;', 'READ_ONCE(x);'],
    ['data-race', 'WRITE_ONCE(x, 1);', "observe('x', x.value);"],
    ['ok', 'WRITE_ONCE(x, 1);', 'READ_ONCE(x);'],
    ['ok', "observe('one', x.value);", "observe('two', x.value);"],
    ['ok', 'x.value = 1;', "observe('x', data_race(() => x.value));"],
    ['ok', 'x.value = 1; WRITE_ONCE(y, 1);', 'if (READ_ONCE(y)) x.value++;'],
    ['data-race', 'WRITE_ONCE(y, 1); x.value = 1;', 'if (READ_ONCE(y)) x.value++;'],
    [
      'data-race',
      'spin_lock(a); x.value++; spin_unlock(a);',
      'spin_lock(b); x.value++; spin_unlock(b);',
    ],
  ])('%s: %s against %s', (verdict, one, two) => {
    const result = exploreText(`threads: { one: () => { ${one} }, two: () => { ${two} } }`);
    expect(verdictOf(result)).toBe(verdict);
  });

  test('a race does not end the search, and yields to a failed assertion', () => {
    const threads = 'threads: { adder: copies(2, () => { x.value++; }) }';
    const racy = exploreText(`${threads}, teardown: () => observe('x', x.value)`);
    expect([verdictOf(racy), racy.exhaustive]).toEqual(['data-race', true]);
    expect(outcomesOf(racy)).toEqual(['1', '2']);

    const checked = exploreText(`${threads}, teardown: () => BUG_ON(x.value !== 2)`);
    expect(verdictOf(checked)).toBe('assertion');
    expect(checked.warnings.map(({ kind }) => kind)).toEqual(['data-race']);
  });
});

describe('hangs', () => {
  test('two threads that spin for a third terminate', () => {
    const result = exploreText(`threads: {
      spinner: copies(2, () => { while (READ_ONCE(x) === 0 || READ_ONCE(y) === 0); }),
      setter: () => { WRITE_ONCE(x, 1); WRITE_ONCE(y, 1); },
    }`);
    expect(result).toMatchObject({ status: 'ok', exhaustive: true });
  });

  test('a spin that nobody ends is a deadlock', () => {
    const result = exploreText(
      'threads: { one: () => { while (!READ_ONCE(x) && !READ_ONCE(y)); } }',
    );
    expect(violationOf(result, 'deadlock').message).toMatch(/^one waits for x or y to change/);
  });

  test('a deadlock says who waits for whom, with lockdep beside it', () => {
    const result = exploreText(
      'threads: { left: () => both(a, b), right: () => both(b, a) }',
      `function both(first: spinlock_t, second: spinlock_t) {
         spin_lock(first); spin_lock(second); spin_unlock(second); spin_unlock(first);
       }`,
    );
    expect(violationOf(result, 'deadlock').cycle).toEqual([
      { from: 'left', to: 'right', label: 'waits for b' },
      { from: 'right', to: 'left', label: 'waits for a' },
    ]);
    expect(result.warnings.map(({ kind }) => kind)).toEqual(['lockdep']);
  });

  test('a grace period that waits for a reader who waits for its lock is a deadlock', () => {
    const result = exploreText(
      `threads: {
        reader: () => { rcu_read_lock(); while (READ_ONCE(x)); rcu_read_unlock(); },
        updater: () => { WRITE_ONCE(x, 1); synchronize_rcu(); WRITE_ONCE(x, 0); },
      }`,
    );
    expect(violationOf(result, 'deadlock').message).toMatch(/waits for reader to stop reading/);
  });

  test('a loop that keeps changing things and can never finish is a livelock', () => {
    const result = exploreText(
      'threads: { one: () => { while (!READ_ONCE(y)) WRITE_ONCE(x, 1 - READ_ONCE(x)); } }',
    );
    expect(violationOf(result, 'livelock').message).toMatch(/^one keeps running/);
  });

  test('a retry loop that a fair schedule leaves is not', () => {
    const result = exploreText(
      'threads: { left: () => both(a, b), right: () => both(b, a) }',
      `function both(first: spinlock_t, second: spinlock_t) {
         for (;;) {
           spin_lock(first);
           if (spin_trylock(second)) break;
           spin_unlock(first);
         }
         spin_unlock(second); spin_unlock(first);
       }`,
    );
    expect(verdictOf(result)).toBe('ok');
  });
});

describe('the rules of one context', () => {
  test.each([
    ['bad-unlock', 'spin_unlock(a);', /releases a without holding it/],
    ['bad-unlock', 'spin_lock(a);', /never releases a/],
    ['bad-unlock', 'read_lock(rw); write_unlock(rw);', /in another way/],
    ['bad-unlock', 'local_irq_disable();', /ends with interrupts off/],
    ['bad-unlock', 'preempt_enable();', /preemption on more often/],
    ['rcu-misuse', 'rcu_dereference(slot);', /outside any read section/],
    ['rcu-misuse', 'rcu_read_unlock();', /never began/],
    ['rcu-misuse', 'rcu_read_lock();', /never ends its read section/],
    ['rcu-misuse', 'rcu_read_lock(); synchronize_rcu(); rcu_read_unlock();', /waits for itself/],
    ['sleep-in-atomic', 'spin_lock(a); mutex_lock(m);', /mutex_lock\(\).*while it holds a/],
    ['sleep-in-atomic', 'rcu_read_lock(); might_sleep();', /inside an RCU read section/],
    [
      'sleep-in-atomic',
      'local_bh_disable(); kmalloc(Item, GFP_KERNEL);',
      /KERNEL\), .*softirqs off/,
    ],
  ])('%s: %s', (kind, body, message) => {
    const locks = 'const rw = DEFINE_RWLOCK(), m = DEFINE_MUTEX();';
    const result = exploreText(`threads: { one: () => { ${body} } }`, locks);
    expect(violationOf(result, kind).message).toMatch(message);
  });
});

describe('limits', () => {
  test.each([
    ['states', 'for (;;) WRITE_ONCE(x, READ_ONCE(x) + 1);'],
    ['loop', 'for (;;) {}'],
    ['heap', 'for (;;) kmalloc(Item, GFP_ATOMIC);'],
    ['choices', "observe('n', choose(100000));"],
  ])('%s cuts the search short, and is never taken for a verdict', (name, body) => {
    const maxStates = name === 'states' ? 200 : undefined;
    const result = exploreText(`threads: { one: () => { ${body} } }`, '', { maxStates });
    expect(result).toMatchObject({ status: 'cut-short', bound: { name }, exhaustive: false });
  });

  test.each([undefined, 1000])(
    'a loop that counts hides no bug near the start (%s)',
    (maxStates) => {
      const result = exploreText(
        `threads: {
        counter: () => { let n = 0; while (!READ_ONCE(x)) n++; assert(n !== 3); },
        setter: () => WRITE_ONCE(x, 1),
      }`,
        '',
        { maxStates },
      );
      expect(verdictOf(result)).toBe('assertion');
      expect(result.counterexample!.schedule[0]).toEqual({ actor: 0, steps: 3 });
    },
  );

  test('an outcome that a cut search has not met is unknown, not forbidden', () => {
    const scenario = `threads: { one: copies(3, () => { WRITE_ONCE(x, READ_ONCE(x) + 1); }) },
      teardown: () => observe('x', x.value), exists: ({ x }) => x === 9`;
    expect(exploreText(scenario, '', { maxStates: 5 }).exists).toBeNull();
    expect(exploreText(scenario).exists).toBe(false);
  });
});
