import { describe, expect, test } from 'vitest';
import { AWAIT, outcomesOf, valuesOf, verdictOf } from './programs.ts';

const WORDS = `${AWAIT} const a = global(int), b = global(int);`;

/**
 * Runs `body` once all the sleepers are queued on `a`. Requeueing a word onto itself changes
 * nothing and counts its waiters.
 */
function withSleepers(waits: string[], body: string) {
  const sleepers = waits.map(
    (wait, index) => `s${index}: () => {
      while (waiting(a) < ${index}) schedule();
      observe('s${index}', ${wait});
    },`,
  );
  return `${WORDS}
    function waiting(word: Cell<number>): number { return futex_requeue(word, word, 0, 99); }
    export default scenario({ threads: { ${sleepers.join('\n')}
      waker: () => {
        while (waiting(a) < ${waits.length}) schedule();
        ${body};
        futex_wake(a, 99); futex_wake(b, 99);
      },
    } });`;
}

const PLAIN = 'futex_wait(a, 0)';

test('calls that need not wait return at once', () => {
  const steps = [
    'futex_wait(a, 1)',
    'futex_wait(a, 0, 10)',
    'futex_wake(a, 1)',
    'futex_wait_bitset(a, 0, 0)',
    'futex_wake_bitset(a, 1, 0)',
    'futex_requeue(a, b, -1, 0)',
    'futex_requeue(a, b, 0, -1)',
    'futex_cmp_requeue(a, b, 1, 1, 5)',
    'futex_cmp_requeue(a, b, 1, 1, 0)',
    'send_sig(SIGINT, current());',
    'futex_wait(a, 0)',
  ];
  expect(valuesOf(WORDS, steps)).toEqual([-11, -110, 0, -22, -22, -22, -22, -11, 0, -512]);
});

test('a waiter is either woken and counted, or times out and is not', () => {
  const program = `${WORDS} export default scenario({ threads: {
    sleeper: () => observe('slept', futex_wait(a, 0, 10)),
    waker: () => observe('woken', futex_wake(a, 1)),
  } });`;
  expect(outcomesOf(program)).toEqual(['slept=-110 woken=0', 'slept=0 woken=1']);
});

test('a signal wakes a sleeper and takes it off the queue', () => {
  const body = 'send_sig(SIGINT, 1); while (waiting(a) > 0) schedule()';
  expect(outcomesOf(withSleepers([PLAIN], body))).toEqual(['s0=-512']);
});

test.each([
  ['futex_wake(a, 0)', 1, 1, 0],
  ['futex_wake(a, 1)', 1, 1, 0],
  ['futex_wake(a, 5)', 2, 0, 0],
  ['futex_wake(b, 5)', 0, 2, 0],
  ['futex_requeue(a, b, 1, 1)', 2, 0, 1],
  ['futex_requeue(a, b, 0, 1)', 1, 1, 1],
  ['futex_requeue(a, b, 1, 0)', 1, 1, 0],
  ['futex_cmp_requeue(a, b, 0, 5, 0)', 2, 0, 2],
  ['futex_cmp_requeue(a, b, 1, 5, 1)', -11, 2, 0],
  ['futex_wake_op(a, b, 1, 1, FUTEX_OP(FUTEX_OP_SET, 1, FUTEX_OP_CMP_NE, 0))', 1, 1, 0],
  ['futex_wake_op(b, a, 1, 2, FUTEX_OP(FUTEX_OP_SET, 1, FUTEX_OP_CMP_EQ, 0))', 2, 0, 0],
  ['futex_wake_op(a, a, 1, 1, FUTEX_OP(FUTEX_OP_SET, 1, FUTEX_OP_CMP_EQ, 0))', 2, 0, 0],
])('with two sleepers, %s', (call, result, onA, onB) => {
  const body = `observe('result', ${call}); observe('on_a', waiting(a)); observe('on_b', waiting(b))`;
  expect(outcomesOf(withSleepers([PLAIN, PLAIN], body))).toEqual([
    `on_a=${onA} on_b=${onB} result=${result} s0=0 s1=0`,
  ]);
});

test('a bitset wakes only those that share a bit', () => {
  const waits = ['futex_wait_bitset(a, 0, 1)', 'futex_wait_bitset(a, 0, 6)'];
  const body = `observe('none', futex_wake_bitset(a, 9, 8));
    observe('second', futex_wake_bitset(a, 9, 2)); observe('gone', futex_wake_bitset(a, 9, 4))`;
  expect(outcomesOf(withSleepers(waits, body))).toEqual(['gone=0 none=0 s0=0 s1=0 second=1']);
});

describe('futex_wake_op', () => {
  test.each([
    ['FUTEX_OP_SET', 3, 3],
    ['FUTEX_OP_ADD', -2, 4],
    ['FUTEX_OP_OR', 3, 7],
    ['FUTEX_OP_ANDN', 3, 4],
    ['FUTEX_OP_XOR', 3, 5],
    ['FUTEX_OP_OR | FUTEX_OP_OPARG_SHIFT', 4, 22],
  ])('applies %s with %i to 6', (change, operand, after) => {
    const call = `futex_wake_op(a, b, 1, 1, FUTEX_OP(${change}, ${operand}, FUTEX_OP_CMP_EQ, 0))`;
    expect(valuesOf(WORDS, ['b.value = 6;', call, 'b.value'])).toEqual([0, after]);
  });

  test.each([
    ['EQ', [0, 1, 0]],
    ['NE', [1, 0, 1]],
    ['LT', [0, 0, 1]],
    ['LE', [0, 1, 1]],
    ['GT', [1, 0, 0]],
    ['GE', [1, 1, 0]],
  ])('tests the old value, 0, with %s against -1, 0 and 1', (name, woken) => {
    const outcomes = [-1, 0, 1].flatMap((bound) => {
      const op = `FUTEX_OP(FUTEX_OP_SET, 9, FUTEX_OP_CMP_${name}, ${bound})`;
      return outcomesOf(
        withSleepers([PLAIN], `observe('woken', futex_wake_op(b, a, 1, 1, ${op}))`),
      );
    });
    expect(outcomes).toEqual(woken.map((count) => `s0=0 woken=${count}`));
  });

  test('refuses an unknown change or test', () => {
    const steps = ['FUTEX_OP(5, 0, 0, 0)', 'FUTEX_OP(0, 0, 6, 0)'].map(
      (op) => `futex_wake_op(a, b, 1, 1, ${op})`,
    );
    expect(valuesOf(WORDS, steps)).toEqual([-38, -38]);
  });
});

describe('a PI futex', () => {
  test('knows its owner', () => {
    const steps = [
      'futex_unlock_pi(a)',
      'futex_lock_pi(a)',
      'a.value',
      'futex_lock_pi(a)',
      'futex_trylock_pi(a)',
      'futex_unlock_pi(a)',
      'a.value',
      'futex_trylock_pi(a)',
      'a.value = 7;',
      'futex_unlock_pi(a)',
      'futex_trylock_pi(a)',
      'a.value === (FUTEX_WAITERS | 7)',
    ];
    expect(valuesOf(WORDS, steps)).toEqual([-1, 0, 1, -35, -35, 0, 0, 0, -1, -11, 1]);
  });

  test('is handed straight to its waiter, and refuses ordinary operations', () => {
    const program = `${WORDS} export default scenario({ threads: {
      owner: () => {
        futex_lock_pi(a);
        WRITE_ONCE(b, 1);
        while ((READ_ONCE(a) & FUTEX_WAITERS) === 0) schedule();
        observe('wake', futex_wake(a, 1));
        observe('requeue', futex_requeue(a, b, 1, 1));
        futex_unlock_pi(a);
        observe('handed', READ_ONCE(a) === (FUTEX_WAITERS | 2));
      },
      heir: () => { until(b); observe('locked', futex_lock_pi(a)); },
    } });`;
    expect(outcomesOf(program)).toEqual(['handed=1 locked=0 requeue=-22 wake=-22']);
  });

  test('cannot be made of a word that has ordinary sleepers', () => {
    const body = `observe('lock', futex_lock_pi(a));
      WRITE_ONCE(a, current()); observe('unlock', futex_unlock_pi(a))`;
    expect(outcomesOf(withSleepers([PLAIN], body))).toEqual(['lock=-22 s0=0 unlock=-22']);
  });

  test('excludes three tasks on one CPU', () => {
    const program = `${WORDS} export default scenario({ cpus: 1, threads: {
      adder: copies(3, () => { futex_lock_pi(a); b.value++; futex_unlock_pi(a); }),
    } });`;
    expect(verdictOf(program)).toBe('ok');
  });
});
