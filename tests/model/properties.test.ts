import fc from 'fast-check';
import { expect, test } from 'vitest';
import { MODELS } from '../../src/lib/engines/model/axioms/index.ts';
import { searchCandidates } from '../../src/lib/engines/model/candidates.ts';
import { DEFAULT_LIMITS, judgeLitmus } from '../../src/lib/engines/model/index.ts';
import { Budget } from '../../src/lib/engines/model/search/budget.ts';
import { Subject } from '../../src/lib/engines/model/subject.ts';
import { runs } from '../explorer/random-programs.ts';
import { checkScenario, compileC, endingOf } from './programs.ts';
import { FENCES, MARKED, randomTests, render, type RandomTest } from './random-litmus.ts';

/** Judges every coherent execution by the three models as they are written, with no pruning. */
function judgeEveryCandidate(random: RandomTest) {
  const program = compileC(render(random));
  const verdicts: boolean[][] = [];
  const budget = new Budget({ ...DEFAULT_LIMITS, steps: 4000 });
  fc.pre(
    searchCandidates(
      new Subject(program),
      budget,
      { scope: 'coherent' },
      null,
      (_, { builder }) => {
        const base = builder.base();
        verdicts.push([MODELS.sc, MODELS.tso, MODELS.lkmm].map((model) => !model(base).broken));
      },
    ),
  );
  return { program, verdicts };
}

test('SC lies within TSO, and TSO within the kernel model, execution by execution', () => {
  const property = fc.property(randomTests({ ...MARKED, srcu: true, plain: true }), (random) => {
    const { verdicts } = judgeEveryCandidate(random);
    expect(verdicts.filter(([sc, tso, lkmm]) => (sc && !tso) || (tso && !lkmm))).toEqual([]);
  });
  fc.assert(property, { ...runs(150), unbiased: true });
});

test('the pruned search finds just the executions that the written model allows', () => {
  const tests = fc.oneof(randomTests(MARKED), randomTests({ ...MARKED, plain: true }));
  const property = fc.property(tests, (random) => {
    const { program, verdicts } = judgeEveryCandidate(random);
    const { positive, negative } = judgeLitmus(program);
    expect(positive + negative).toBe(verdicts.filter(([, , lkmm]) => lkmm).length);
  });
  fc.assert(property, { ...runs(300), unbiased: true });
});

test('a fence adds no outcome', () => {
  const statesOf = (random: RandomTest) => judgeLitmus(compileC(render(random))).states;
  const property = fc.property(
    randomTests({ ...MARKED, plain: true }),
    fc.constantFrom(...FENCES),
    fc.nat(),
    fc.nat(),
    (random, fence, thread, place) => {
      const threads = random.threads.map((body, index) =>
        index === thread % random.threads.length
          ? body.toSpliced(place % body.length, 0, fence)
          : body,
      );
      expect(statesOf(random)).toEqual(expect.arrayContaining(statesOf({ ...random, threads })));
    },
  );
  fc.assert(property, { ...runs(150), unbiased: true });
});

test('a use after free is found just when a store in place of kfree() can be seen', () => {
  const use = fc.constantFrom('READ_ONCE(t.data)', 'smp_load_acquire(t.data)');
  const fence = fc.constantFrom('', '', 'smp_mb();', 'smp_rmb();', 'smp_wmb();');
  const order = fc.constantFrom('', '_relaxed', '_acquire', '_release');
  const holder = fc.tuple(use, fence, order, fence);
  const property = fc.property(fc.array(holder, { minLength: 2, maxLength: 3 }), (holders) => {
    function run(free: string, after: string) {
      const threads = holders.map(
        ([load, before, suffix, then], index) => `t${index}() {
          const t = thing.value;
          observe('saw${index}', ${load}); ${before}
          if (atomic_dec_return${suffix}(t.refs) === 0) { ${then} ${free} }
        }`,
      );
      const saw = holders.map((_, index) => `saw${index}`);
      return checkScenario(
        `setup() { thing.value = kzalloc(Thing, GFP_KERNEL); atomic_set(thing.value.refs, ${holders.length}); },
        threads: { ${threads.join()} },
        teardown() { ${after} },
        exists: ({ ${saw.join()} }) => ${saw.map((name) => `${name} === 9`).join(' || ')}`,
        'const Thing = struct({ data: int, refs: atomic_t }), thing = global(pointer(() => Thing));',
        { models: ['lkmm'] },
      );
    }
    const isSeen = run('WRITE_ONCE(t.data, 9);', 'kfree(thing.value);').exists!.lkmm === 'allowed';
    expect(endingOf(run('kfree(t);', ''))).toBe(isSeen ? 'use-after-free' : 'ok');
  });
  fc.assert(property, runs(40));
});
