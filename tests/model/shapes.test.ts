import { describe, expect, test } from 'vitest';
import {
  check,
  formatReport,
  judgeLitmus,
  MODEL_NAMES,
} from '../../src/lib/engines/model/index.ts';
import { compileC, judge, litmusText } from './programs.ts';
import { SHAPES } from './shapes.ts';

describe('the strongest model that allows each shape', () => {
  test.each(SHAPES)('$name: $strongest', ({ threads, exists, initial, strongest, flags = [] }) => {
    const result = check(compileC(litmusText(threads, `exists (${exists})`, initial)));
    const allowing = MODEL_NAMES.filter((model) => result.exists![model] === 'allowed');
    expect(allowing).toEqual(
      strongest === 'none' ? [] : MODEL_NAMES.slice(MODEL_NAMES.indexOf(strongest)),
    );
    expect(Object.values(result.exists!)).not.toContain('unknown');
    expect(result.flags).toEqual(flags);
  });
});

describe('counting executions', () => {
  const increment = 'r0 = atomic_inc_return(x);';

  test('identical threads are counted under every naming', () => {
    const report = judge(
      [increment, increment, increment, increment],
      'exists (0:r0=1 /\\ 1:r0=2 /\\ 2:r0=3 /\\ 3:r0=4)',
    );
    expect(report).toMatchObject({ positive: 1, negative: 23 });
    expect(report.states).toHaveLength(24);
  });

  test('load buffering is one execution', () => {
    const threads = [
      'r0 = READ_ONCE(*x); WRITE_ONCE(*y, 1);',
      'r0 = READ_ONCE(*y); WRITE_ONCE(*x, 1);',
    ];
    expect(judge(threads, 'exists (0:r0=1 /\\ 1:r0=1)')).toMatchObject({
      positive: 1,
      negative: 3,
    });
  });

  test('a filter drops executions and stays out of the states', () => {
    const report = judge([increment, increment], 'filter (0:r0=1) exists (x=2)');
    expect(report).toMatchObject({ states: ['[x]=2;'], positive: 1, negative: 0 });
  });

  test('a test that always deadlocks has no states', () => {
    expect(judge(['spin_lock(l); spin_lock(l);'], 'exists (x=0)')).toMatchObject({
      states: [],
      bound: null,
    });
  });
});

test('a pointer that strays into another variable ends the search', () => {
  const { bound } = judge(
    ['r0 = 16; WRITE_ONCE(*(x + r0), 1);', 'r0 = READ_ONCE(*y);'],
    'exists (1:r0=1)',
  );
  expect(bound).toMatchObject({ name: 'unsupported', place: { line: 3 } });
});

describe('the report', () => {
  const threads = ['WRITE_ONCE(*p, y); WRITE_ONCE(*x, 2);', 'r1 = READ_ONCE(*p); *x = -1;'];
  const reportOf = (ending: string, limits = {}) => {
    const program = compileC(litmusText(threads, ending));
    return formatReport(program, judgeLitmus(program, { limits }));
  };

  test('has the lines of herd7', () => {
    expect(reportOf('locations [x] ~exists (1:r1=y /\\ ~x=2)').split('\n')).toEqual([
      'Test test Forbidden',
      'States 4',
      '1:r1=0; [x]=-1;',
      '1:r1=0; [x]=2;',
      '1:r1=y; [x]=-1;',
      '1:r1=y; [x]=2;',
      'No',
      'Witnesses',
      'Positive: 3 Negative: 1',
      'Flag data-race',
      'Condition ~exists (1:r1=y /\\ not ([x]=2))',
      'Observation test Sometimes 1 3',
      '',
    ]);
  });

  test('says Always for a forall that holds', () => {
    expect(reportOf('forall (x=2 \\/ x=-1)')).toMatch(/Required\n[^]*\nOk\n[^]*Always 4 0/);
  });

  test('has no verdict when it is cut short', () => {
    expect(reportOf('exists (x=7)', { steps: 3 })).toBe(
      'Test test Allowed\nCut short (steps): The search is not finished after 3 steps.\n',
    );
  });
});

describe('loops', () => {
  const counting = litmusText(['while (r0 < 5) { r0++; WRITE_ONCE(*x, r0); }'], 'exists (x=5)');

  test('are followed to their end', () => {
    expect(judgeLitmus(compileC(counting)).states).toEqual(['[x]=5;']);
  });

  test('are cut off when unrolled as herd7 does', () => {
    const program = compileC(counting, { unroll: 2 });
    expect(formatReport(program, judgeLitmus(program))).toMatch(/States 0\nLoop No/);
  });

  test('that count their spins are cut short', () => {
    const { bound } = judge(
      ['while (!READ_ONCE(*x)) r0++;', 'WRITE_ONCE(*x, 1);'],
      'exists (0:r0=3)',
    );
    expect(bound).toMatchObject({ name: 'loop', place: { line: 3 } });
  });
});

test.each([
  ['unmatched-rcu-lock', 'rcu_read_lock();'],
  ['unmatched-rcu-unlock', 'rcu_read_unlock();'],
  ['unmatched-unlock', 'spin_unlock(l);'],
  ['unmatched-srcu-lock', 'r0 = srcu_read_lock(s);'],
  ['unmatched-srcu-unlock', 'srcu_read_unlock(s, 0);'],
  [
    'multiple-srcu-matches',
    'r0 = srcu_read_lock(s); srcu_read_unlock(s, r0); srcu_read_unlock(s, r0);',
  ],
  ['srcu-bad-value-match', 'r0 = srcu_read_lock(s); srcu_read_unlock(s, r0 + 1);'],
  ['invalid-sleep', 'rcu_read_lock(); synchronize_srcu(s); rcu_read_unlock();'],
  ['mixed-accesses', '*y = 1; r0 = READ_ONCE(*y);'],
  ['mixed-lock-accesses', 'spin_lock(y); r0 = READ_ONCE(*y); spin_unlock(y);'],
  ['lock-final', 'spin_lock(x); spin_unlock(x);'],
])('flags %s', (flag, body) => {
  expect(judge([body], 'exists (x=0)').flags).toEqual([flag]);
});
