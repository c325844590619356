/** Timings, kept as histograms so that a long run needs no more memory than a short one. */
import type { SpanTotals } from './protocol.ts';
import type { SpanSummary } from './types.ts';

/** Every run times this by itself: how long an object waits between `call_rcu` and `kfree`. */
export const FREE_DELAY_SPAN = 'call_rcu to kfree';

const SHORTEST_MS = 1e-4;
const BUCKETS_PER_DOUBLING = 4;

function totalsOf(spans: Map<string, SpanTotals>, name: string): SpanTotals {
  let totals = spans.get(name);
  if (!totals) spans.set(name, (totals = { times: 0, total: 0, longest: 0, buckets: [] }));
  return totals;
}

export function addSpan(spans: Map<string, SpanTotals>, name: string, milliseconds: number): void {
  const totals = totalsOf(spans, name);
  const bucket = Math.round(
    Math.log2(Math.max(milliseconds / SHORTEST_MS, 1)) * BUCKETS_PER_DOUBLING,
  );
  totals.times++;
  totals.total += milliseconds;
  totals.longest = Math.max(totals.longest, milliseconds);
  totals.buckets[bucket] = (totals.buckets[bucket] ?? 0) + 1;
}

export function mergeSpans(into: Map<string, SpanTotals>, from: Map<string, SpanTotals>): void {
  for (const [name, more] of from) {
    const totals = totalsOf(into, name);
    totals.times += more.times;
    totals.total += more.total;
    totals.longest = Math.max(totals.longest, more.longest);
    more.buckets.forEach((times, bucket) => {
      totals.buckets[bucket] = (totals.buckets[bucket] ?? 0) + times;
    });
  }
}

function quantile({ times, buckets, longest }: SpanTotals, fraction: number): number {
  let seen = 0;
  const bucket = buckets.findIndex((more) => (seen += more ?? 0) >= times * fraction);
  return Math.min(longest, SHORTEST_MS * 2 ** (bucket / BUCKETS_PER_DOUBLING));
}

export function summariseSpans(spans: Map<string, SpanTotals>): SpanSummary[] {
  return [...spans].map(([name, totals]) => ({
    name,
    times: totals.times,
    mean: totals.total / totals.times,
    median: quantile(totals, 0.5),
    p99: quantile(totals, 0.99),
    longest: totals.longest,
  }));
}
