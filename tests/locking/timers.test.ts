import { describe, expect, test } from 'vitest';
import { alone, outcomesOf, valuesOf, verdictOf } from './programs.ts';

const TIMER = `const t = global(timer_list), data = global(int);
  function tick(): void { data.value++; count('ticks'); }`;
const ARMED = 'setup: () => { timer_setup(t, tick); add_timer(t); }, cpus: 2';
const DELETIONS = [
  'timer_delete',
  'timer_delete_sync',
  'timer_delete_sync_try',
  'timer_shutdown',
  'timer_shutdown_sync',
];

describe.each(DELETIONS)('%s', (call) => {
  const waits = call.endsWith('_sync');
  const shuts = call.includes('shutdown');

  test(`says whether the timer was pending, and ${shuts ? 'prevents' : 'allows'} re-arming`, () => {
    const steps = [
      'local_bh_disable(); timer_setup(t, () => {});',
      'mod_timer(t, 5)',
      'mod_timer(t, 6)',
      'timer_pending(t)',
      `${call}(t)`,
      `${call}(t)`,
      'timer_pending(t)',
      'add_timer(t);',
      'timer_pending(t)',
      'timer_delete(t); timer_setup(t, () => {}); add_timer(t);',
      'timer_pending(t)',
      'local_bh_enable();',
    ];
    expect(valuesOf(TIMER, steps)).toEqual([0, 1, 1, 1, 0, 0, shuts ? 0 : 1, 1]);
  });

  test('returns 1 exactly when the callback will not run', () => {
    const busy = call.endsWith('_try') ? ['result=-1 ticks=1'] : [];
    expect(outcomesOf(alone(TIMER, `observe('result', ${call}(t));`, ARMED))).toEqual([
      ...busy,
      'result=0 ticks=1',
      'result=1 ticks=0',
    ]);
  });

  test(`${waits ? 'waits' : 'does not wait'} for the callback`, () => {
    const verdict = verdictOf(alone(TIMER, `${call}(t); data.value = 0;`, ARMED));
    expect(verdict).toMatch(waits ? /^ok/ : /^data-race/);
  });
});

test('timers fire in any order, whatever their expiry', () => {
  const declarations = 'const a = global(timer_list), b = global(timer_list), last = global(int);';
  const body = `timer_setup(a, () => WRITE_ONCE(last, 1)); timer_setup(b, () => WRITE_ONCE(last, 2));
    mod_timer(a, jiffies + 1); mod_timer(b, jiffies + HZ);`;
  const program = alone(declarations, body, `teardown: () => observe('last', last.value)`);
  expect(outcomesOf(program)).toEqual(['last=1', 'last=2']);
});

test('a timer that is armed while it runs does not overlap itself', () => {
  expect(outcomesOf(alone(TIMER, 'mod_timer(t, 1); mod_timer(t, 2);', ARMED))).toEqual([
    'ticks=1',
    'ticks=2',
    'ticks=3',
  ]);
});

test('a timer that re-arms itself for ever can be stopped', () => {
  const declarations = `const t = global(timer_list);
    function tick(self: timer_list): void { add_timer(self); }`;
  const body = 'timer_delete_sync(t); BUG_ON(timer_pending(t));';
  expect(verdictOf(alone(declarations, body, ARMED))).toBe('ok');
  expect(verdictOf(alone(declarations, 'timer_delete(t);', ARMED))).toMatch(/^livelock/);
});

test.each([
  ['a callback may free its timer', 'kfree(self)', '', /^ok/],
  ['a pending timer may not be freed', '', 'kfree(t);', /^use-after-free/],
  ['nor may one that is firing', '', 'timer_delete(t); kfree(t);', /^use-after-free/],
  ['one that was waited for may', '', 'timer_delete_sync(t); kfree(t);', /^ok/],
  [
    'one that frees itself may not be deleted blindly',
    'kfree(self)',
    'if (timer_delete(t)) kfree(t);',
    /^use-after/,
  ],
])('%s', (_, callback, after, verdict) => {
  const body = `const t = kmalloc(timer_list, GFP_KERNEL);
    timer_setup(t, (self: timer_list) => { ${callback} }); add_timer(t); ${after}`;
  expect(verdictOf(alone('', body, 'cpus: 2'))).toMatch(verdict);
});

test.each([
  ['add_timer(t);', /before timer_setup/],
  ['timer_setup(t, tick); add_timer(t); add_timer(t);', /add_timer.* pending/],
  ['timer_setup(t, tick); add_timer(t); timer_setup(t, tick);', /timer_setup.* pending/],
  ['for (const each of many) timer_setup(each, tick);', /16 addresses/],
  [
    'timer_setup(t, tick); request_irq(0, () => { timer_shutdown_sync(t); }); raise_irq(0);',
    /hard interrupt handler waits/,
  ],
])('misuse is reported: %s', (body, message) => {
  const verdict = verdictOf(alone(`${TIMER} const many = global(array(timer_list, 17));`, body));
  expect(verdict).toMatch(/^assertion/);
  expect(verdict).toMatch(message);
});
