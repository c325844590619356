/** What the page keeps of a derived cell. The programs are left out: `sourceOf` writes them again. */
import type { Schedule } from '../../lib/engines/explorer/types.ts';
import type { Attempt, Cell } from '../../lib/lock-table/derive.ts';
import type { Lock } from '../../lib/lock-table/terms.ts';
import type { ViolationKind } from '../../lib/machine/violations.ts';

export interface Search {
  lock: Lock;
  nestedIrqs: boolean;
  states: number;
  failure?: { kind: ViolationKind; message: string; schedule: Schedule };
}

export interface Evidence {
  row: string;
  column: string;
  lock: Lock;
  /** The failures, weakest lock first, and then the proofs. */
  searches: Search[];
}

function searchOf({ lock, nestedIrqs, result }: Attempt): Search {
  const search = { lock, nestedIrqs, states: result.states };
  if (result.status !== 'violation') return search;
  const { kind, message } = result.violation;
  return { ...search, failure: { kind, message, schedule: result.counterexample!.schedule } };
}

export function evidenceOf({ row, column, lock, failures, proofs }: Cell): Evidence {
  return { row, column, lock, searches: [...failures, ...proofs].map(searchOf) };
}
