/** The columns of the ordering matrix: six small tests, each built round any one operation. */
import type { CounterOperation, Guarantee } from './operations.ts';

/** A probe's program, as lines of TypeScript. */
export interface ProbePlan {
  initial: number;
  /** What the thread under test does before the operation, and once that has succeeded. */
  earlier: string[];
  later: string[];
  /** The other threads, by name. */
  others: Record<string, string[]>;
  teardown?: string;
  /** The values which show that the threads met as the probe intends. */
  premise: Record<string, number>;
  /** The value that, with the premise, shows a reordering. */
  symptom: Record<string, number>;
}

export interface Probe {
  name: string;
  title: string;
  /** Follows the operation's name. */
  question: string;
  /** The half of the operation that it needs: a pure load has no store to test. */
  needs: 'store' | 'load' | 'either';
  /** The guarantees, any one of which makes it ordered. */
  impliedBy: Guarantee[];
  /** `word` is the counter as an `atomic_t`, for the threads that watch or set it. */
  plan(operation: CounterOperation, word: string): ProbePlan;
}

const STORE_X = 'WRITE_ONCE(x, 1);';
const LOAD_X = "observe('x', READ_ONCE(x));";

/** Any count from which no operation reaches the result that its probe looks for. */
const UNRELATED_COUNT = 9;

/** Another thread sees the operation's result, and then does `next`. */
function watched(
  { before, after }: CounterOperation,
  word: string,
  next: string,
): Omit<ProbePlan, 'earlier' | 'symptom'> {
  return {
    initial: before,
    later: [],
    others: { watcher: [`observe('counter', atomic_read_acquire(${word}));`, next] },
    premise: { counter: after },
  };
}

/** Another thread does `first`, and then publishes the count that the operation acts on. */
function fed(
  { kind, before, after }: CounterOperation,
  word: string,
  first: string,
): Omit<ProbePlan, 'later' | 'symptom'> {
  return {
    initial: UNRELATED_COUNT,
    earlier: [],
    others: { publisher: [first, `atomic_set_release(${word}, ${before});`] },
    teardown: kind === 'load' ? undefined : `observe('counter', atomic_read(${word}))`,
    premise: { counter: after },
  };
}

export const PROBES: Probe[] = [
  {
    name: 'earlier-store',
    title: 'Earlier store',
    question: 'can a thread see its result, yet miss a store that came before it?',
    needs: 'store',
    impliedBy: ['release', 'full'],
    plan: (operation, word) => ({
      ...watched(operation, word, LOAD_X),
      earlier: [STORE_X],
      symptom: { x: 0 },
    }),
  },
  {
    name: 'earlier-load',
    title: 'Earlier load',
    question: 'can a load before it see a store made in answer to it?',
    needs: 'store',
    impliedBy: ['release', 'full'],
    plan: (operation, word) => ({
      ...watched(operation, word, STORE_X),
      earlier: [LOAD_X],
      symptom: { x: 1 },
    }),
  },
  {
    name: 'cumulative',
    title: 'Cumulative',
    question: "can a thread see its result, yet miss a third thread's store that it had seen?",
    needs: 'store',
    impliedBy: ['release', 'full'],
    plan(operation, word) {
      const plan = watched(operation, word, LOAD_X);
      return {
        ...plan,
        earlier: ["observe('seen', READ_ONCE(x));"],
        others: { ...plan.others, writer: [STORE_X] },
        premise: { seen: 1, ...plan.premise },
        symptom: { x: 0 },
      };
    },
  },
  {
    name: 'later-load',
    title: 'Later load',
    question: 'can a load after it miss a store that was published with the count?',
    needs: 'load',
    impliedBy: ['acquire', 'full'],
    plan: (operation, word) => ({
      ...fed(operation, word, STORE_X),
      later: [LOAD_X],
      symptom: { x: 0 },
    }),
  },
  {
    name: 'later-store',
    title: 'Later store',
    question: 'can a store after it be seen before the count that it read was published?',
    needs: 'load',
    impliedBy: ['control', 'acquire', 'full'],
    plan: (operation, word) => ({
      ...fed(operation, word, LOAD_X),
      later: [STORE_X],
      symptom: { x: 1 },
    }),
  },
  {
    name: 'full',
    title: 'Full barrier',
    question: 'can a load after it pass a store before it?',
    needs: 'either',
    impliedBy: ['full'],
    plan: ({ before }) => ({
      initial: before,
      earlier: [STORE_X],
      later: ["observe('y', READ_ONCE(y));"],
      others: { mirror: ['WRITE_ONCE(y, 1);', 'smp_mb();', LOAD_X] },
      premise: { y: 0 },
      symptom: { x: 0 },
    }),
  },
];

export function appliesTo({ needs }: Probe, { kind }: CounterOperation): boolean {
  return needs === 'either' || needs === kind || (kind !== 'load' && kind !== 'store');
}
