/**
 * Load buffering. When every thread waits for a write that is still to come, one of those writes
 * must be able to overtake the read that its own thread is waiting at. This finds the values that
 * such writes can have, by running each thread on without its read. It may find too many, which
 * only costs time: a promised value counts for nothing until a real write supplies it.
 */
import { POISON_FREE } from '../../../machine/vocabulary.ts';
import type { Location } from '../execution.ts';
import { MB, PLAIN } from '../tags.ts';
import { ANYWHERE } from './aliases.ts';
import { EarlyWrites } from './early-writes.ts';
import type { Instruction } from './instruction.ts';
import { AWAITED, KNOWN, Path } from './path.ts';
import { ALLOCATIONS, PC, type Thread } from './thread.ts';
import { Walk } from './walk.ts';
import type { World } from './world.ts';

export class Lookahead extends Walk {
  readonly thread: Thread;
  /** Values by address. */
  readonly early = new Map<number, Set<number>>();
  /** `early` as it stood when the round began, so that each round lengthens a chain by one write. */
  readonly offered = new Map<number, number[]>();
  /** What it read, where other threads' early writes would matter. */
  readonly consulted = new Set<Location>();
  /** The instructions that wrote. */
  readonly writers = new Set<number>();
  /** Whether it wrote something that one of its own reads should have been offered. */
  isStale = false;
  /** All its writes, which its own reads can see at once: the first `pc` by value, by address. */
  private readonly own = new Map<number, Map<number, number>>();
  /** The last `pc` at which each address was read. */
  private readonly lastReads = new Map<number, number>();
  private readonly world: World;
  private readonly peers: Lookahead[];

  constructor(world: World, thread: Thread, peers: Lookahead[], order: boolean, tick: () => void) {
    super(thread.code, order, tick);
    this.world = world;
    this.thread = thread;
    this.peers = peers;
  }

  run(): void {
    const { state, registers } = this.thread;
    const start = new Path(state[PC], registers);
    start.allocations = state[ALLOCATIONS];
    this.isStale = false;
    this.lastReads.clear();
    this.walk(start);
  }

  protected compute(path: Path, instruction: Instruction): boolean {
    if (instruction.op === 'assign') {
      path.assign(instruction, path.evaluate(instruction.value.expression), path.standing);
    } else if (instruction.op === 'allocate') {
      if (path.allocations >= this.world.limits.heap) return false;
      const object = this.world.allocate(this.thread, instruction, path.allocations++);
      path.assign(instruction, object.address, KNOWN);
    } else {
      for (let choice = 0; choice < instruction.index; choice++) {
        this.fork(path).assign(instruction, choice, KNOWN);
      }
    }
    return instruction.op !== 'choose';
  }

  protected readEarly(path: Path, read: Instruction): void {
    const address = path.valueOf(read.address);
    if (address === null) return this.readAnywhere(path, read);
    const operand = path.valueOf(read.value);
    const expected = path.valueOf(read.expected);
    const standing =
      operand === null && read.update === 'always' && read.isArithmetic ? AWAITED : KNOWN;
    for (const old of this.valuesOnOffer(path, address)) {
      for (const writes of expected === null ? [false, true] : [read.succeeds(old, expected)]) {
        if (writes ? this.respectsOrder && read.tags & MB : read.update === 'lock') continue;
        const early = this.fork(path);
        const isEarly = writes && this.overtakes(early, read, read.writeTags);
        early.assign(read, read.result(old), standing);
        if (writes && operand !== null)
          this.put(early, address, read.written(old, operand), isEarly);
      }
    }
  }

  /** A plain read passes no order on, even when its address had to wait. */
  private readAnywhere(path: Path, read: Instruction): void {
    if (!(read.tags & PLAIN) || this.thread.instruction.tags & PLAIN) return;
    const values = this.world
      .addressesOf(read.sources)
      .flatMap((at) => [...this.valuesOnOffer(path, at)]);
    for (const value of new Set(values)) this.fork(path).assign(read, value, KNOWN);
  }

  private valuesOnOffer(path: Path, address: number): Set<number> {
    const { execution } = this.world;
    const location = this.world.locationAt(address);
    const values = new Set<number>();
    const isLate = path.late.includes(address);
    if (location === null || (isLate && !path.hasWrittenLate)) return values;
    const reached = execution.rankReached(this.thread.index, location);
    const reach = this.code.instructions[path.pc].horizon;
    this.lastReads.set(address, Math.max(reach, this.lastReads.get(address) ?? -1));
    this.own.get(address)?.forEach((pc, value) => pc < reach && values.add(value));
    if (isLate) return values;
    if (reached < 0) values.add(location.initial);
    for (const write of location.writes.slice(Math.max(0, reached))) {
      values.add(execution.value[write]);
    }
    this.consulted.add(location);
    for (const peer of this.peers) {
      if (peer !== this) peer.offered.get(address)?.forEach((value) => values.add(value));
    }
    return values;
  }

  protected write(path: Path, write: Instruction, isEarly: boolean): void {
    const address = path.valueOf(write.address);
    const value = path.valueOf(write.value);
    if (address === null || value === null) return;
    if (write.op !== 'free') return this.put(path, address, value, isEarly);
    const size = this.world.subject.space.objectAt(address)?.layout.size ?? 0;
    for (let word = 0; word < size; word++) this.put(path, address + word, POISON_FREE, isEarly);
  }

  private put(path: Path, address: number, value: number, isEarly: boolean): void {
    path.hasWrittenLate ||= path.late.includes(address);
    if (!this.own.has(address)) this.own.set(address, new Map());
    const own = this.own.get(address)!;
    const isCounting = this.code.instructions[path.pc].horizon > path.pc && !own.has(value);
    if (isCounting && own.size > this.world.limits.loop) return;
    this.writers.add(path.pc);
    if (path.pc < (own.get(value) ?? Infinity)) {
      own.set(value, path.pc);
      this.isStale ||= path.pc < (this.lastReads.get(address) ?? -1);
    }
    if (!isEarly) return;
    if (!this.early.has(address)) this.early.set(address, new Set());
    this.early.get(address)!.add(value);
  }
}

/** Looks ahead in the waiting threads that might supply what `readers` wait for. */
export function lookAhead(
  world: World,
  waiting: Thread[],
  readers: Map<Thread, Location>,
  respectsOrder: boolean,
  tick: () => void,
): Lookahead[] {
  function maySupply(thread: Thread, location: Location): boolean {
    const { code, state } = thread;
    const pc = state[PC];
    if (!code.mayWrite(pc, location.alias)) return false;
    if (!respectsOrder) return true;
    if (thread.evaluate(thread.instruction.address) === location.address) return false;
    const targets = (code.earlyTargets[pc] ??= new EarlyWrites(code, pc, tick).targets);
    return targets.has(location.alias) || targets.has(ANYWHERE);
  }

  const all: Lookahead[] = [];
  const due = new Set<Lookahead>();
  function enlistFor(reader: Thread, location: Location): void {
    for (const thread of waiting) {
      if ((thread === reader && respectsOrder) || !maySupply(thread, location)) continue;
      if (all.some((one) => one.thread === thread)) continue;
      all.push(new Lookahead(world, thread, all, respectsOrder, tick));
      due.add(all.at(-1)!);
    }
  }
  readers.forEach((location, reader) => enlistFor(reader, location));

  // Counters would grow for ever, but no chain of values is longer than the writes in it.
  for (let round = 0, limit = 1; due.size > 0 && round < limit; round++) {
    const current = [...due];
    due.clear();
    for (const one of current) one.run();
    for (const one of current) {
      if (one.isStale) due.add(one);
      one.consulted.forEach((location) => enlistFor(one.thread, location));
      for (const [address, values] of one.early) {
        if (one.offered.get(address)?.length === values.size) continue;
        one.offered.set(address, [...values]);
        const location = world.locationAt(address)!;
        for (const peer of all) if (peer !== one && peer.consulted.has(location)) due.add(peer);
      }
    }
    const writes = all.reduce((sum, one) => sum + one.writers.size, 0);
    limit = writes + all.length;
  }
  return all;
}
