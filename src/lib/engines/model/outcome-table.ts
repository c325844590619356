/** The distinct outcomes that a search has met. */

export interface Tally {
  values: number[];
  executions: number;
  /** The index in `MODEL_NAMES` of the strongest model known to allow it. */
  strength: number;
}

export class OutcomeTable {
  readonly tallies: Tally[] = [];
  private latest: Tally | null = null;
  private readonly buckets = new Map<number, Tally[]>();

  /** Adds the outcome if it is new, with no executions and allowed by no model. */
  find(values: ArrayLike<number>): Tally {
    // One execution often ends as the one before it did.
    if (this.latest && compareValues(this.latest.values, values) === 0) return this.latest;
    return (this.latest = this.lookUp(values));
  }

  private lookUp(values: ArrayLike<number>): Tally {
    let hash = 0;
    for (let at = 0; at < values.length; at++) {
      hash = Math.imul(hash ^ values[at], 0x9e3779b1);
      hash ^= hash >>> 15;
    }
    hash &= 0x3fffffff;
    let bucket = this.buckets.get(hash);
    if (!bucket) this.buckets.set(hash, (bucket = []));
    for (const tally of bucket) if (compareValues(tally.values, values) === 0) return tally;

    const tally = { values: Array.from(values), executions: 0, strength: Infinity };
    bucket.push(tally);
    this.tallies.push(tally);
    return tally;
  }
}

export function compareValues(left: ArrayLike<number>, right: ArrayLike<number>): number {
  for (let at = 0; at < left.length; at++) if (left[at] !== right[at]) return left[at] - right[at];
  return 0;
}
