/** Load buffering, where a thread has far to go between its read and the write that overtakes it. */
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { runs } from '../explorer/random-programs.ts';
import { checkScenario, endingOf } from './programs.ts';

/** Each thread reads a flag first, and the outcome needs both to see what the other writes last. */
function loadBuffering(first: string, second: string, condition = 'true') {
  return checkScenario(
    `threads: {
      a() { const r = READ_ONCE(x); ${first} if (${condition}) WRITE_ONCE(y, 1); observe('r0', r); },
      b() { const r = READ_ONCE(y); ${second} WRITE_ONCE(x, r); observe('r1', r); },
    },
    exists: ({ r0, r1 }) => r0 === 1 && r1 === 1`,
    'const ping = global(int), pong = global(int), total = global(atomic_t);',
    { models: ['lkmm'] },
  );
}

const looped = (times: number, body: string) => `for (let i = 0; i < ${times}; i++) { ${body} }`;
const unrolled = (times: number, body: string) => body.repeat(times);

test('a write overtakes a long delay', () => {
  const result = loadBuffering(looped(10_000, ''), '');
  expect(result).toMatchObject({ status: 'ok', exists: { lkmm: 'allowed' } });
});

test('a delay too long to follow is no verdict', () => {
  const result = loadBuffering(`${looped(150_000, '')} smp_rmb(); ${looped(150_000, '')}`, '');
  expect(endingOf(result)).toBe('cut-short: look-ahead');
  expect(result.exists).toEqual({ lkmm: 'unknown' });
});

test.each([
  [8, 'allowed'],
  [9, 'forbidden'],
])('two loops that pass a value to and fro can reach %i: %s', (goal, verdict) => {
  const result = loadBuffering(
    looped(4, 'WRITE_ONCE(ping, READ_ONCE(pong) + 1);'),
    looped(4, 'WRITE_ONCE(pong, READ_ONCE(ping) + 1);'),
    `READ_ONCE(pong) === ${goal}`,
  );
  expect(result).toMatchObject({ status: 'ok', exists: { lkmm: verdict } });
});

test('a read sees the atomic operation just before it', () => {
  const result = loadBuffering('atomic_inc(total);', '', 'atomic_read(total) === 1');
  expect(result).toMatchObject({ status: 'ok', exists: { lkmm: 'allowed' } });
});

test('a loop has just the executions of its unrolled form', () => {
  const statement = fc.constantFrom(
    'WRITE_ONCE(ping, READ_ONCE(pong) + 1);',
    'WRITE_ONCE(pong, READ_ONCE(ping) + 1);',
    'WRITE_ONCE(pong, READ_ONCE(ping) * 2 + 1);',
    'WRITE_ONCE(ping, xchg_relaxed(pong, 3) + 1);',
    'if (READ_ONCE(ping) === 1) WRITE_ONCE(pong, 2);',
    'if (READ_ONCE(pong)) WRITE_ONCE(ping, 1); else WRITE_ONCE(pong, 1);',
    'cmpxchg_relaxed(ping, READ_ONCE(pong), 2);',
    'WRITE_ONCE(pong, r + 1);',
    'atomic_inc(total);',
  );
  const watched = fc.constantFrom('READ_ONCE(ping)', 'READ_ONCE(pong)', 'atomic_read(total)');
  const property = fc.property(statement, statement, watched, fc.nat(4), (a, b, word, least) => {
    const [rolled, flat] = [looped, unrolled].map((write) =>
      loadBuffering(write(2, a), write(3, b), `${word} >= ${least}`),
    );
    expect([rolled.status, flat.status]).toEqual(['ok', 'ok']);
    expect(rolled.executions).toBe(flat.executions);
    expect(rolled.exists).toEqual(flat.exists);
  });
  fc.assert(property, { ...runs(60), unbiased: true });
});
