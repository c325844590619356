/** Runs threads, trying every choice at each access. `scheduler.ts` has the outline. */
import { POISON_FREE } from '../../../machine/vocabulary.ts';
import { NO_DEPENDENCIES } from '../dependencies.ts';
import { INITIAL, NONE, PROMISED, type Execution, type Location } from '../execution.ts';
import * as faults from '../faults.ts';
import * as Tag from '../tags.ts';
import type { Budget } from './budget.ts';
import { Builder } from './builder.ts';
import { startDeferred, startThreads } from './starts.ts';
import type { Instruction } from './instruction.ts';
import { runLocally } from './local-steps.ts';
import { lookAhead } from './lookahead.ts';
import { changedNothing, isRetry } from './loops.ts';
import { canKeepPromises, canSupply, isOpen } from './promises.ts';
import { awaitedLocation, callbacksOf, holderOf, nextThread } from './scheduler.ts';
import * as State from './thread.ts';
import type { Thread } from './thread.ts';
import { hiddenLocation, type World } from './world.ts';

export interface SearchOptions {
  /** Which executions are wanted: the kernel model's, all that are coherent and atomic, or all. */
  scope: 'allowed' | 'coherent' | 'any';
  /** Whether to follow executions that misuse a primitive or never end, as herd7 does not. */
  findsFaults: boolean;
  /** Whether a grace period may last for ever. */
  stallsGracePeriods?: boolean;
  /** Called when a thread ends. False gives up on the execution. */
  isWanted?: () => boolean;
  /** Called when no thread can go on. See `Builder.needsJudging` for what is left to check. */
  visit: (search: Search) => void;
  /** Called when a loop goes past its limit in an execution that is allowed so far. */
  onLongLoop: (loop: Instruction) => void;
  /** Called when a thread waits inside a read-side critical section. */
  onBlockingReader?: () => void;
}

export class Search {
  readonly world: World;
  readonly builder: Builder;
  private readonly execution: Execution;
  private readonly options: SearchOptions;
  private readonly budget: Budget;
  private readonly isCoherent: boolean;

  constructor(world: World, budget: Budget, options: SearchOptions) {
    this.world = world;
    this.execution = world.execution;
    this.builder = new Builder(world, options.scope === 'allowed');
    this.options = options;
    this.budget = budget;
    this.isCoherent = options.scope !== 'any';
  }

  start(): void {
    startThreads(this.world);
    this.schedule();
  }

  private schedule(): void {
    const { world, isCoherent } = this;
    if (world.promises.length > 0 && !canKeepPromises(world, isCoherent)) return;
    const thread = nextThread(world, this.options.findsFaults, !isCoherent);
    if (thread === 'dead-end') return;
    if (thread === 'none') return this.standstill();
    const { status } = thread;
    thread.set(State.STATUS, State.READY);
    if (status === State.WAITING) this.read(thread, thread.instruction, thread.state[State.SINCE]);
    else if (status === State.JOINING) this.join(thread);
    else if (thread.start.deferred && this.execution.last[thread.index] === NONE)
      this.begin(thread);
    else this.run(thread);
  }

  private stop(thread: Thread, status: number): void {
    thread.set(State.STATUS, status);
    this.schedule();
  }

  private fail(thread: Thread, fault: faults.Fault | null): void {
    thread.fault = fault;
    thread.set(State.STATUS, State.FAULTED);
    if (this.builder.isAllowed()) this.schedule();
  }

  private proceed(thread: Thread): void {
    thread.increase(State.PC);
    this.run(thread);
  }

  private undo(size: number, mark: number): void {
    this.execution.truncate(size);
    this.world.trail.undo(mark);
  }

  /** Whoever calls this takes back what it does. */
  private run(thread: Thread): void {
    this.budget.spend();
    const instruction = runLocally(this.world, thread);
    switch (instruction.op) {
      case 'read':
        return this.read(thread, instruction, INITIAL);
      case 'write':
        return this.write(thread, instruction);
      case 'end':
        return this.end(thread);
      case 'fence':
        return this.fence(thread, instruction);
      case 'free':
        return this.free(thread, instruction);
      case 'choose':
        return this.choose(thread, instruction);
      case 'repeat':
        return this.leaveLoop(thread, instruction);
      case 'spawn':
        return this.spawn(thread, instruction);
      case 'join':
        return this.misusesRcu(thread, 'wait') ? undefined : this.stop(thread, State.JOINING);
      default: {
        const { kind, message } = instruction.failure!;
        return this.fail(thread, faults.simpleFault(kind, message, thread.actor));
      }
    }
  }

  private failAt(thread: Thread, address: number): void {
    const object = this.world.subject.space.objectAt(address);
    const freer = object && this.world.setup.freerOf(object);
    const describe = thread.instruction.op === 'free' ? faults.doubleFree : faults.useAfterFree;
    const { actor } = thread;
    this.fail(thread, freer ? describe(object, actor, freer) : faults.badAddress(address, actor));
  }

  /** Takes only writes from event `since` on, or any at all if that is `INITIAL`. */
  private read(thread: Thread, read: Instruction, since: number): void {
    const { world, execution, isCoherent } = this;
    const address = thread.evaluate(read.address);
    const location = world.locationAt(address);
    if (location === null) return this.failAt(thread, address);

    const { size } = execution;
    const mark = world.trail.length;
    const { writes } = location;
    const first = isCoherent ? execution.rankReached(thread.index, location) : -1;
    const tried = thread.valuesTriedAfter(execution.last[thread.index]);
    // The newest write comes first, so the first executions found are the least surprising.
    for (let rank = writes.length - 1; rank >= first; rank--) {
      const source = rank < 0 ? INITIAL : writes[rank];
      if (source < since) continue;
      const value = rank < 0 ? location.initial : execution.value[source];
      if (tried?.includes(value)) continue;
      this.take(thread, read, location, value, source);
      this.undo(size, mark);
    }

    const isLock = read.update === 'lock';
    const mayBlock = isLock && this.options.findsFaults && execution.finalValue(location) !== 0;
    if (mayBlock || world.expectsWrite(location, isCoherent ? thread : null)) {
      if (isLock && thread.state[State.RCU_DEPTH] > 0) this.options.onBlockingReader?.();
      thread.set(State.SINCE, size);
      this.stop(thread, State.WAITING);
    }
  }

  private take(thread: Thread, read: Instruction, at: Location, old: number, source: number): void {
    const { execution, builder } = this;
    if (source >= 0 && execution.is(source, Tag.FREE)) {
      if (builder.read(thread, read, read.failureTags, at, old, source)) this.fail(thread, null);
      return;
    }
    if (!read.succeeds(old, thread.evaluate(read.expected))) {
      if (read.update === 'lock') return;
      if (builder.read(thread, read, read.failureTags, at, old, source)) this.proceed(thread);
      return;
    }

    const isAnywhere = source === PROMISED || !this.isCoherent;
    const first = source === PROMISED ? this.firstRank(thread, at) : execution.rankAfter(source);
    if (!isAnywhere && execution.splitsAtomic(at, first)) return;
    const value = read.written(old, thread.evaluate(read.value));
    const data = thread.dataOf(read.value);
    if (!builder.read(thread, read, read.tags, at, old, source)) return;
    thread.increase(State.PC);
    const { size } = execution;
    const mark = this.world.trail.length;
    for (let rank = isAnywhere ? at.writes.length : first; rank >= first; rank--) {
      if (this.isCoherent && execution.splitsAtomic(at, rank)) continue;
      if (builder.pairedWrite(thread, read, value, data, rank)) this.offer(thread, 0);
      this.undo(size, mark);
    }
  }

  private firstRank(thread: Thread, location: Location): number {
    return this.isCoherent ? this.execution.rankReached(thread.index, location) + 1 : 0;
  }

  private write(thread: Thread, write: Instruction): void {
    const address = thread.evaluate(write.address);
    const location = this.world.locationAt(address);
    if (location === null) return this.failAt(thread, address);
    if (write.tags & Tag.UNLOCK && !this.execution.holds(thread.index, location)) {
      const name = this.world.subject.space.nameOf(address);
      if (this.options.findsFaults) return this.fail(thread, faults.badUnlock(name, thread.actor));
      // herd7 flags such an unlock, and lets it release nothing.
      this.builder.fence(thread, write.tags, write.site);
      return this.proceed(thread);
    }
    thread.increase(State.PC);
    this.place(thread, write, location, thread.evaluate(write.value));
  }

  /** Tries a write at each place in coherence order, and runs the thread on from each. */
  private place(thread: Thread, write: Instruction, location: Location, value: number): void {
    const { execution } = this;
    const { size } = execution;
    const mark = this.world.trail.length;
    const first = this.firstRank(thread, location);
    for (let rank = location.writes.length; rank >= first; rank--) {
      if (this.isCoherent && execution.splitsAtomic(location, rank)) continue;
      if (this.builder.write(thread, write, location, value, rank)) this.offer(thread, 0);
      this.undo(size, mark);
    }
  }

  /** Lets the newest write keep each promise from number `index` on, or not. Then goes on. */
  private offer(thread: Thread, index: number): void {
    const { world, execution } = this;
    for (; index < world.promises.length; index++) {
      const read = world.promises[index];
      if (!canSupply(world, read, this.isCoherent)) continue;
      const { size } = execution;
      const mark = world.trail.length;
      this.builder.supply(read, () => this.offer(thread, index + 1));
      this.undo(size, mark);
    }
    if (execution.followsFree(execution.size - 1)) this.fail(thread, null);
    else if (index === 0 || canKeepPromises(world, this.isCoherent)) this.run(thread);
  }

  /** Stores to one word of the object on each visit. */
  private free(thread: Thread, free: Instruction): void {
    const address = thread.evaluate(free.address);
    if (address === 0) return this.proceed(thread);
    const object = this.world.subject.space.objectAt(address);
    if (object?.address !== address) return this.fail(thread, faults.badFree(thread.actor));
    const word = thread.state[State.WORDS_FREED];
    const location = this.world.locationAt(address + word);
    if (location === null) return this.failAt(thread, address);
    const isLast = word + 1 >= object.layout.size;
    thread.set(State.WORDS_FREED, isLast ? 0 : word + 1);
    if (isLast) thread.increase(State.PC);
    this.place(thread, free, location, POISON_FREE);
  }

  private choose(thread: Thread, choose: Instruction): void {
    thread.increase(State.CHOICES);
    const { size } = this.execution;
    const mark = this.world.trail.length;
    for (let value = 0; value < choose.index; value++) {
      thread.assign(choose, value, NO_DEPENDENCIES, NO_DEPENDENCIES);
      this.proceed(thread);
      this.undo(size, mark);
    }
  }

  /** Fails the thread if so. */
  private misusesRcu(thread: Thread, what: 'unlock' | 'wait' | 'end'): boolean {
    const isInside = thread.state[State.RCU_DEPTH] > 0;
    if (!this.options.findsFaults || isInside === (what === 'unlock')) return false;
    this.fail(thread, faults.rcuMisuse(what, thread.actor));
    return true;
  }

  private fence(thread: Thread, { tags, site, address }: Instruction): void {
    if (tags === Tag.RCU_LOCK) thread.increase(State.RCU_DEPTH);
    if (tags === Tag.RCU_UNLOCK) {
      if (this.misusesRcu(thread, 'unlock')) return;
      thread.increase(State.RCU_DEPTH, -1);
    }
    if (tags === Tag.SYNC_RCU) {
      if (this.misusesRcu(thread, 'wait')) return;
      this.tryStalling(thread);
    }
    const location =
      tags === Tag.SYNC_SRCU ? this.world.locationAt(thread.evaluate(address)) : null;
    this.builder.fence(thread, tags, site, location);
    this.proceed(thread);
  }

  private tryStalling(thread: Thread): void {
    if (!this.options.stallsGracePeriods) return;
    const { size } = this.execution;
    const mark = this.world.trail.length;
    this.stop(thread, State.STALLED);
    this.undo(size, mark);
  }

  private leaveLoop(thread: Thread, repeat: Instruction): void {
    const { world, options } = this;
    if (!changedNothing(world, thread, repeat.index)) {
      if (this.builder.isAllowed()) options.onLongLoop(repeat);
    } else if (!isRetry(world, thread, repeat.index)) {
      if (thread.state[State.RCU_DEPTH] > 0) options.onBlockingReader?.();
      this.stop(thread, State.PARKED);
    }
  }

  /** Deferred work is a thread that acquires the request, and then waits for any grace period. */
  private spawn(thread: Thread, spawn: Instruction): void {
    const { world, execution } = this;
    const child = startDeferred(world, thread, { spawn, argument: thread.evaluate(spawn.value) });
    const { size } = execution;
    thread.increase(State.SPAWNS);
    thread.increase(State.EFFECTS);
    child.request = hiddenLocation();
    this.builder.signal(thread, spawn.site, child.request);
    this.proceed(thread);
    execution.truncate(size);
    world.removeThread();
  }

  private begin(thread: Thread): void {
    const { site } = thread.start.deferred!;
    if (thread.request) this.builder.receive(thread, site, thread.request);
    if (thread.isRcuCallback) {
      this.tryStalling(thread);
      this.builder.fence(thread, Tag.SYNC_RCU, site);
    }
    this.run(thread);
  }

  private join(thread: Thread): void {
    const { site } = thread.instruction;
    for (const { completion } of callbacksOf(this.world, thread)) {
      this.builder.receive(thread, site, completion!);
    }
    this.proceed(thread);
  }

  private end(thread: Thread): void {
    if (this.misusesRcu(thread, 'end')) return;
    thread.set(State.STATUS, State.DONE);
    if (this.options.isWanted?.() === false) return;
    if (thread.isRcuCallback && this.world.subject.hasRcuBarrier) {
      thread.completion = hiddenLocation();
      this.builder.signal(thread, thread.start.deferred!.site, thread.completion);
    }
    this.schedule();
  }

  private standstill(): void {
    const { world } = this;
    if (world.threads.some(({ status }) => status === State.WAITING)) {
      const waiting = world.threads.filter(({ status }) => status === State.WAITING);
      this.promiseValues(waiting);
      const isBlocked = (thread: Thread): boolean =>
        thread.instruction.update === 'lock' &&
        this.execution.finalValue(awaitedLocation(world, thread)) !== 0;
      if (!this.options.findsFaults || !waiting.every(isBlocked)) return;
    }
    if (world.promises.some((read) => isOpen(world, read))) return;
    const { size } = this.execution;
    this.options.visit(this);
    this.execution.truncate(size);
  }

  /** Once a read has been tried with a value, the later cases are those in which it has another. */
  private promiseValues(waiting: Thread[]): void {
    const { world, execution, isCoherent } = this;
    const readers = waiting.filter(({ instruction }) => instruction.update !== 'lock');
    if (readers.length === 0 || (waiting.length === 1 && isCoherent)) return;
    const respectsOrder = this.options.scope === 'allowed' && !world.subject.allowsThinAir;
    const wanted = new Map(readers.map((reader) => [reader, awaitedLocation(world, reader)]));
    const writers = lookAhead(world, waiting, wanted, respectsOrder, () => this.budget.spend());
    if (writers.length === 0) return;

    const triedBefore = readers.map(({ tried }) => tried);
    const { size } = execution;
    const mark = world.trail.length;
    for (const [reader, location] of wanted) {
      const after = execution.last[reader.index];
      const tried = [...(reader.valuesTriedAfter(after) ?? [])];
      for (const { thread, early } of writers) {
        if (isCoherent && thread === reader) continue;
        if (this.options.scope === 'allowed' && holderOf(world, thread) === reader) continue;
        for (const value of early.get(location.address) ?? []) {
          if (tried.includes(value)) continue;
          tried.push(value);
          world.promises.push(size);
          reader.set(State.STATUS, State.READY);
          this.take(reader, reader.instruction, location, value, PROMISED);
          world.promises.pop();
          this.undo(size, mark);
        }
      }
      reader.tried = { after, values: tried };
    }
    readers.forEach((reader, index) => (reader.tried = triedBefore[index]));
  }
}
