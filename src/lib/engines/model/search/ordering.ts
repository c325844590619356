/**
 * The kernel model's happens-before and propagation rules, applied as each event is added.
 *
 * This is what makes the search fast; `axioms/lkmm.ts` says the same in a form meant for reading,
 * and a test holds the two together. Apart from `co` and `fr`, every edge leads from an older event
 * to a newer one. So each event's predecessors are worked out once, and a new cycle must leave the
 * new event by one of those two.
 */
import { BitMatrix } from '../bit-matrix.ts';
import { NONE, PROMISED, type Execution } from '../execution.ts';
import * as Tag from '../tags.ts';
import { FenceScan, ORDERS_EARLIER_WRITES, ORDERS_LOCALLY, STRONG, UNLOCK_LOCK } from './fences.ts';

const [FOUND, EXPANDED, LATER, TARGETS] = [0, 1, 2, 3];

export class Ordering {
  readonly capacity: number;
  private readonly execution: Execution;
  private readonly scan = new FenceScan();
  /** Row e of each matrix holds the events that come before e in its relation. */
  private readonly cumulative: BitMatrix;
  /** `cumul-fence* ; rfe?`, which is `prop` less its leading `co` or `fr`. */
  private readonly propagated: BitMatrix;
  /** The same, followed by a strong fence. */
  private readonly flushed: BitMatrix;
  /** The steps of `hb` and `pb` that start with neither `co` nor `fr`. */
  private readonly direct: BitMatrix;
  /** Any fence. Unlike the others it relates plain accesses too. */
  private readonly fenced: BitMatrix;
  /** Row e joins the rows of `flushed` up to e. */
  private readonly everFlushed: BitMatrix;
  private readonly steps: BitMatrix;
  private readonly scratch: BitMatrix;
  private readonly stack: number[] = [];
  private height = 0;

  constructor(execution: Execution, events: number) {
    const capacity = (events + 31) & ~31;
    const matrix = (): BitMatrix => new BitMatrix(capacity, capacity);
    this.capacity = capacity;
    this.execution = execution;
    this.cumulative = matrix();
    this.propagated = matrix();
    this.flushed = matrix();
    this.direct = matrix();
    this.fenced = matrix();
    this.everFlushed = matrix();
    this.steps = matrix();
    this.scratch = new BitMatrix(4, capacity);
  }

  /** Works out a new event's predecessors. */
  add(event: number): void {
    this.cumulative.clearRow(event);
    this.propagated.clearRow(event);
    this.flushed.clearRow(event);
    this.direct.clearRow(event);
    this.fenced.clearRow(event);
    this.extend(event);
    this.accumulate(event);
  }

  private accumulate(event: number): void {
    this.everFlushed.copyRow(event, this.flushed, event);
    if (event > 0) this.everFlushed.addRow(event, this.everFlushed, event - 1);
  }

  copy(other: Ordering): void {
    const { size } = this.execution;
    this.cumulative.copyRows(other.cumulative, size);
    this.propagated.copyRows(other.propagated, size);
    this.flushed.copyRows(other.flushed, size);
    this.direct.copyRows(other.direct, size);
    this.fenced.copyRows(other.fenced, size);
    this.everFlushed.copyRows(other.everFlushed, size);
  }

  /**
   * Becomes what `other` would be, now that a promised read has a source, and says whether that
   * closes a cycle. No promise is older than `first`.
   */
  closesCycleBySupplying(other: Ordering, read: number, first: number): boolean {
    const { execution, propagated } = this;
    const { size } = execution;
    this.copy(other);
    const isSimple =
      !execution.contains(Tag.LOCK_READ | Tag.PLAIN) && !execution.is(read + 1, Tag.PAIRED);
    if (isSimple) this.spread(read);
    // Rows only ever gain. Kept promises lead backwards, so one pass may not be enough.
    for (
      let before = -1, count = 0;
      !isSimple && count !== before;
      count = propagated.count(size)
    ) {
      before = count;
      for (let event = first; event < size; event++) this.extend(event);
    }
    for (let event = first; event < size; event++) this.accumulate(event);
    return isSimple ? this.hasCycleAfter(read, first) : this.hasCycle();
  }

  /** Whatever an ordinary load propagates to, what propagated to its source now does as well. */
  private spread(read: number): void {
    const { execution, cumulative, propagated, flushed } = this;
    const source = execution.source[read];
    this.direct.add(read, source);
    for (let event = 0; event < execution.size; event++) {
      if (cumulative.has(event, read)) cumulative.addRow(event, propagated, source);
      if (propagated.has(event, read)) propagated.addRow(event, propagated, source);
      if (flushed.has(event, read)) flushed.addRow(event, propagated, source);
    }
  }

  /** A new cycle passes through the read, or takes a new step to an event that `spread` changed. */
  private hasCycleAfter(read: number, first: number): boolean {
    const { execution, propagated, direct } = this;
    if (this.precedesItself(read)) return true;
    const source = execution.source[read];
    for (let event = first; event < execution.size; event++) {
      let hasNewStep = this.flushed.has(event, read);
      if (event === read || !(hasNewStep || propagated.has(event, read))) continue;
      for (let own = execution.last[execution.thread[event]]; own !== NONE && !hasNewStep;) {
        hasNewStep =
          own !== event &&
          !direct.has(event, own) &&
          (propagated.has(source, own) || this.isOverwrittenIn(propagated, source, own));
        own = execution.previous[own];
      }
      if (hasNewStep && this.precedesItself(event)) return true;
    }
    return false;
  }

  private extend(event: number): void {
    const { execution, cumulative, propagated, direct } = this;
    this.addFences(event);
    if (execution.is(event, Tag.PLAIN)) return;

    this.addDependencies(event, execution.addr[event]);
    if (execution.is(event, Tag.WRITE)) {
      this.addDependencies(event, execution.data[event]);
      this.addDependencies(event, execution.ctrl[event]);
    }
    if (execution.is(event, Tag.PAIRED) && execution.source[event - 1] >= 0) {
      cumulative.addRow(event, cumulative, execution.source[event - 1]);
    }
    propagated.addRow(event, cumulative, event);
    propagated.add(event, event);

    const source = execution.source[event];
    if (source < 0 || execution.is(source, Tag.PLAIN)) return;
    if (execution.thread[source] === execution.thread[event]) {
      this.addDependencies(event, execution.addr[source]);
      this.addDependencies(event, execution.data[source]);
    } else {
      propagated.addRow(event, propagated, source);
      direct.add(event, source);
    }
  }

  private addFences(event: number): void {
    const { execution, scan, cumulative, propagated } = this;
    const { tags, previous } = execution;
    const isMarked = (tags[event] & Tag.PLAIN) === 0;
    const overwritten = tags[event] & Tag.WRITE ? execution.location[event] : null;
    scan.start(tags[event]);
    for (let before = previous[event]; before !== NONE; before = previous[before]) {
      const order = scan.next(tags[before]);
      if (order & ~UNLOCK_LOCK) this.fenced.add(event, before);
      if (!isMarked) continue;
      if (tags[before] & Tag.PLAIN) {
        if (scan.hasWriteBarrier(tags[before])) this.addDependencies(event, execution.addr[before]);
        continue;
      }
      if (order !== 0 || (overwritten !== null && execution.location[before] === overwritten)) {
        this.direct.add(event, before);
      }
      if (order & STRONG) this.flushed.addRow(event, propagated, before);
      if (order & ~ORDERS_LOCALLY) this.addCumulative(event, before);
      if (order & ORDERS_EARLIER_WRITES) cumulative.addRow(event, propagated, before);
      if (tags[before] & Tag.LOCK_READ) this.addHandover(event, before);
    }
  }

  private addCumulative(event: number, before: number): void {
    this.cumulative.addRow(event, this.cumulative, before);
    this.cumulative.add(event, before);
  }

  /** `po-unlock-lock-po`, from the thread that held a lock last. */
  private addHandover(event: number, lockRead: number): void {
    const { execution } = this;
    const unlock = execution.externalSource(lockRead);
    if (unlock === NONE || !execution.is(unlock, Tag.UNLOCK)) return;
    const isStrong = this.scan.upgradesLocks;
    for (let held = execution.previous[unlock]; held !== NONE; held = execution.previous[held]) {
      if (execution.is(held, Tag.PLAIN)) continue;
      this.addCumulative(event, held);
      if (!isStrong || !execution.is(held, Tag.MEMORY)) continue;
      this.cumulative.addRow(event, this.propagated, held);
      this.flushed.addRow(event, this.propagated, held);
    }
  }

  private addDependencies(event: number, set: number): void {
    if (set === 0) return;
    for (const read of this.execution.dependencies.members(set)) {
      if (!this.execution.is(read, Tag.PLAIN)) this.direct.add(event, read);
    }
  }

  /** Whether the newest event, an access, closes a cycle. */
  closesCycle(event: number): boolean {
    const { execution, scratch } = this;
    if (execution.is(event, Tag.PLAIN) || !this.findLaterWrites(event)) return false;
    let hasWayOut = scratch.rowsMeet(LATER, this.everFlushed, event);
    for (let at = execution.previous[event]; at !== NONE && !hasWayOut;) {
      hasWayOut = scratch.rowsMeet(LATER, this.propagated, at);
      // The new event is overwritten before an earlier one that it must itself follow.
      if (hasWayOut && this.direct.has(event, at)) return true;
      at = execution.previous[at];
    }
    return hasWayOut && this.precedesItself(event);
  }

  /** Looks at every event, by taking away those that have no predecessor left. */
  private hasCycle(): boolean {
    const { execution, scratch, steps } = this;
    let left = execution.size;
    scratch.clearRow(TARGETS);
    for (let event = 0; event < execution.size; event++) {
      this.startWalk();
      if (!execution.is(event, Tag.PLAIN)) this.expand(event);
      steps.copyRow(event, scratch, FOUND);
      scratch.add(TARGETS, event);
    }
    for (let before = -1; left !== before;) {
      before = left;
      for (let at = scratch.next(TARGETS, 0); at >= 0; at = scratch.next(TARGETS, at + 1)) {
        if (steps.rowsMeet(at, scratch, TARGETS)) continue;
        scratch.remove(TARGETS, at);
        left--;
      }
    }
    return left > 0;
  }

  private precedesItself(event: number): boolean {
    this.startWalk();
    this.expand(event);
    return this.walkTo(event);
  }

  /** Fills the row `LATER` with the writes that overwrite an access, and says if there are any. */
  private findLaterWrites(access: number): boolean {
    const { execution, scratch } = this;
    const location = execution.location[access];
    if (location === null || execution.source[access] === PROMISED) return false;
    const { writes } = location;
    const first = execution.rankSeen(access) + 1;
    if (first === writes.length) return false;
    scratch.clearRow(LATER);
    for (let rank = first; rank < writes.length; rank++) scratch.add(LATER, writes[rank]);
    return true;
  }

  private startWalk(): void {
    this.scratch.clearRow(FOUND);
    this.scratch.clearRow(EXPANDED);
    this.height = 0;
  }

  /** Follows `hb` and `pb` backwards until it finds `goal`, or has found all that there is. */
  private walkTo(goal: number): boolean {
    while (goal === NONE || !this.scratch.has(FOUND, goal)) {
      if (this.height === 0) return false;
      this.expand(this.stack[--this.height]);
    }
    return true;
  }

  private reach(event: number): void {
    if (this.scratch.has(FOUND, event)) return;
    this.scratch.add(FOUND, event);
    this.stack[this.height++] = event;
  }

  private expand(event: number): void {
    const { execution, direct, propagated } = this;
    for (let at = direct.next(event, 0); at >= 0; at = direct.next(event, at + 1)) this.reach(at);
    this.reachThroughProp(this.flushed, event);
    for (let own = execution.last[execution.thread[event]]; own !== NONE;) {
      if (own !== event && !this.scratch.has(FOUND, own) && !execution.is(own, Tag.PLAIN)) {
        if (propagated.has(event, own) || this.isOverwrittenIn(propagated, event, own)) {
          this.reach(own);
        }
      }
      own = execution.previous[own];
    }
  }

  private isOverwrittenIn(matrix: BitMatrix, row: number, access: number): boolean {
    const { execution } = this;
    const location = execution.location[access];
    if (location === null || !execution.is(access, Tag.MEMORY)) return false;
    if (execution.source[access] === PROMISED) return false;
    const { writes } = location;
    for (let rank = execution.rankSeen(access) + 1; rank < writes.length; rank++) {
      const write = writes[rank];
      if (matrix.has(row, write) && execution.thread[write] !== execution.thread[access])
        return true;
    }
    return false;
  }

  /** Reaches the events of a row, and the accesses of other threads that its writes overwrite. */
  private reachThroughProp(matrix: BitMatrix, row: number): void {
    const { execution, scratch } = this;
    for (let at = matrix.next(row, 0); at >= 0; at = matrix.next(row, at + 1)) {
      if (scratch.has(EXPANDED, at)) continue;
      scratch.add(EXPANDED, at);
      this.reach(at);
      const location = execution.location[at];
      if (location === null || !execution.is(at, Tag.WRITE)) continue;
      for (const access of location.accesses) {
        if (execution.thread[access] === execution.thread[at]) continue;
        if (execution.is(access, Tag.PLAIN) || execution.source[access] === PROMISED) continue;
        if (execution.rankSeen(access) < execution.rank[at]) this.reach(access);
      }
    }
  }

  /** Tests for the events that `hb* ; pb* ; prop` leads from, to `last` or what precedes it. */
  linkedTo(last: number): (event: number) => boolean {
    this.startWalk();
    for (let at = last; at !== NONE; at = this.execution.previous[at]) {
      this.reachThroughProp(this.propagated, at);
    }
    this.walkTo(NONE);
    return this.wasFound;
  }

  private readonly wasFound = (event: number): boolean => this.scratch.has(FOUND, event);

  /**
   * Whether the newest access misses a write that is surely visible to it, when one of the two is
   * plain. It spares the search most stale values; `axioms/plain.ts` has the whole rule.
   */
  missesVisibleWrite(event: number): boolean {
    const { execution, scratch, fenced, propagated } = this;
    if (!execution.contains(Tag.PLAIN) || !this.findLaterWrites(event)) return false;
    const isPlain = execution.is(event, Tag.PLAIN);
    scratch.copyRow(TARGETS, fenced, event);
    for (const read of execution.dependencies.members(execution.addr[event])) {
      scratch.add(TARGETS, read);
    }
    if (!isPlain) scratch.add(TARGETS, event);

    // `FOUND` gathers what has propagated to the marked events that bound this one.
    scratch.clearRow(FOUND);
    for (let at = event; at !== NONE; at = execution.previous[at]) {
      if (!scratch.has(TARGETS, at)) continue;
      scratch.addRow(TARGETS, this.direct, at);
      scratch.addRow(FOUND, propagated, at);
    }
    if (isPlain && scratch.rowsMeet(LATER, scratch, FOUND)) return true;
    for (let at = scratch.next(FOUND, 0); at >= 0; at = scratch.next(FOUND, at + 1)) {
      if (!scratch.rowsMeet(LATER, fenced, at)) continue;
      for (let write = scratch.next(LATER, 0); write >= 0; write = scratch.next(LATER, write + 1)) {
        if (fenced.has(at, write) && (isPlain || execution.is(write, Tag.PLAIN))) return true;
      }
    }
    return false;
  }
}
