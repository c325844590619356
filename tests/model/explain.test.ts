import { describe, expect, test } from 'vitest';
import { check, explain, type Explanation } from '../../src/lib/engines/model/index.ts';
import { compileC, litmusText } from './programs.ts';
import { SHAPES } from './shapes.ts';

function explainShape(name: string, model: 'sc' | 'tso' | 'lkmm' = 'lkmm') {
  const { threads, exists, initial } = SHAPES.find((shape) => shape.name === name)!;
  const program = compileC(litmusText(threads, `exists (${exists})`, initial));
  const row = check(program).outcomes.find((outcome) => outcome.exists)!;
  return explain(program, row.values, model);
}

function cycleOf(explanation: Explanation) {
  if (explanation.kind !== 'forbidden') throw new Error(`It is ${explanation.kind}.`);
  return explanation.cycle;
}

describe('a forbidden outcome has a row, a rule and a closed cycle', () => {
  test.each(SHAPES.filter(({ rule }) => rule && rule !== 'unreachable'))(
    '$name',
    ({ name, rule }) => {
      const { steps, ...cycle } = cycleOf(explainShape(name));
      expect(cycle.rule).toBe(rule);
      expect(steps.map(({ to }) => to)).toEqual(
        [...steps.slice(1), steps[0]].map(({ from }) => from),
      );
    },
  );
});

describe('an allowed outcome has a witness, and a cycle under any stronger model', () => {
  test.each(SHAPES.filter(({ strongest }) => strongest !== 'none'))(
    '$name',
    ({ name, strongest }) => {
      const explanation = explainShape(name, strongest as 'sc');
      if (explanation.kind !== 'allowed') throw new Error(`It is ${explanation.kind}.`);
      const { events, edges } = explanation.witness;
      for (const read of events.filter(({ kind }) => kind === 'read')) {
        const sources = edges.filter(({ kind, to }) => kind === 'rf' && to === read.id);
        expect(sources.map(({ from }) => events[from].location)).toEqual([read.location]);
      }
      if (strongest !== 'sc')
        expect(cycleOf(explainShape(name, 'sc')).steps.length).toBeGreaterThan(1);
    },
  );
});

test('the steps of a cycle name what orders them', () => {
  const labelsOf = (name: string) => cycleOf(explainShape(name)).steps.map(({ label }) => label);
  expect(labelsOf('MP, wmb and rmb')).toEqual(['smp_wmb()', 'rf', 'smp_rmb()', 'fr']);
  expect(labelsOf('SB, barriers')).toEqual(['full barrier', 'fr', 'full barrier', 'fr']);
  expect(labelsOf('LB, a store in a branch')).toEqual(['ctrl', 'rf', 'data', 'rf']);
  expect(labelsOf('MP, RCU')).toContain('critical section');
});

test('a witness gives each event its thread, value and line', () => {
  const explanation = explainShape('MP, bare');
  const { threads, events } = (explanation as Explanation & { kind: 'allowed' }).witness;
  expect(events.map(({ thread, label, place }) => [threads[thread!], label, place?.line])).toEqual([
    [undefined, 'x = 0', undefined],
    ['P0', 'write x = 1', 3],
    ['P0', 'write y = 1', 3],
    ['P1', 'read y = 1', 4],
    ['P1', 'read x = 0', 4],
  ]);
});

test('a value that nothing stores is impossible rather than forbidden', () => {
  const program = compileC(
    litmusText(['WRITE_ONCE(*x, 1);', 'r0 = READ_ONCE(*x);'], 'exists (1:r0=7)'),
  );
  expect(explain(program, ['7'], 'lkmm').kind).toBe('impossible');
  expect(explain(program, ['1'], 'lkmm', { limits: { steps: 1 } }).kind).toBe('unknown');
});
