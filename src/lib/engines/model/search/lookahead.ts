/**
 * Load buffering. When every thread waits for a write that is still to come, one of those writes
 * must be able to overtake the read that its own thread is waiting at. This finds the values that
 * such writes can have, by running each thread on without its read. It may find too many, which
 * only costs time: a promised value counts for nothing until a real write supplies it.
 */
import { POISON_FREE } from '../../../machine/vocabulary.ts';
import * as Tag from '../tags.ts';
import type { Instruction } from './instruction.ts';
import {
  assign,
  AWAITED,
  enter,
  isKnown,
  KNOWN,
  standingOf,
  UNGUARDED,
  valueOf,
  type Path,
} from './path.ts';
import { ALLOCATIONS, PC, type Thread } from './thread.ts';
import type { World } from './world.ts';

const MAX_PATH_STEPS = 20_000;

export class Lookahead {
  /** Values by address. */
  readonly early = new Map<number, Set<number>>();
  /** The addresses that it read, where other threads' early writes would matter. */
  readonly consulted = new Set<number>();
  /** `early` as it stood when the round began, so that each round lengthens a chain by one write. */
  offered = new Map<number, number[]>();
  mostWrites = 0;
  readonly thread: Thread;
  private readonly world: World;
  private readonly peers: Lookahead[];
  /** Off, every write counts as early, and the waiting read may take any value on offer. */
  private readonly respectsOrder: boolean;
  private readonly tick: () => void;
  private readonly seen = new Set<string>();
  private readonly paths: Path[] = [];

  constructor(world: World, thread: Thread, peers: Lookahead[], order: boolean, tick: () => void) {
    this.world = world;
    this.thread = thread;
    this.peers = peers;
    this.respectsOrder = order;
    this.tick = tick;
  }

  run(): void {
    const { thread } = this;
    this.seen.clear();
    const start: Path = {
      pc: thread.state[PC],
      steps: 0,
      values: thread.registers,
      standings: new Uint8Array(thread.registers.length),
      writeGuard: UNGUARDED,
      assignGuard: UNGUARDED,
      allocations: thread.state[ALLOCATIONS],
      writes: 0,
      own: new Map(),
    };
    this.read(start, thread.instruction, this.respectsOrder);
    while (this.paths.length > 0) this.follow(this.paths.pop()!);
  }

  private follow(path: Path): void {
    const { code } = this.thread;
    if (path.pc > code.lastWrite || !this.isNew(path)) return;
    this.tick();
    while (path.pc <= code.lastWrite && path.steps++ < MAX_PATH_STEPS) {
      if (!this.step(path, code.instructions[path.pc])) return;
    }
  }

  private isNew({ pc, values, standings, writeGuard, assignGuard, own }: Path): boolean {
    let key = `${pc} ${writeGuard} ${assignGuard}`;
    for (const register of this.thread.code.liveAt(pc, 'memory')) {
      key += standings[register] < AWAITED ? ` ${standings[register]}:${values[register]}` : ' ?';
    }
    for (const [address, value] of own) key += ` ${address}=${value}`;
    return this.seen.size < this.seen.add(key).size;
  }

  private fork(path: Path, pc: number): Path {
    const copy = { ...path, pc, values: path.values.slice(), standings: path.standings.slice() };
    copy.steps += MAX_PATH_STEPS / this.world.limits.events;
    this.paths.push(copy);
    return copy;
  }

  /** Returns whether the path goes on. */
  private step(path: Path, instruction: Instruction): boolean {
    const { op, tags, value, address } = instruction;
    switch (op) {
      case 'assign':
        assign(path, instruction, valueOf(path, value), standingOf(path, value.registers));
        break;
      case 'enter':
      case 'loop':
        enter(path, instruction);
        break;
      case 'branch':
        return this.branch(path, instruction);
      case 'jump':
        path.pc = instruction.jump;
        return true;
      case 'repeat':
        path.pc = instruction.jump;
        this.paths.push(path);
        return false;
      case 'choose':
        for (let choice = 0; choice < instruction.index; choice++) {
          assign(this.fork(path, path.pc + 1), instruction, choice, KNOWN);
        }
        return false;
      case 'read':
        this.read(path, instruction, false);
        return false;
      case 'write':
        if (isKnown(path, address) && isKnown(path, value)) {
          this.write(path, instruction, tags, valueOf(path, address), valueOf(path, value));
        }
        break;
      case 'allocate': {
        if (path.allocations >= this.world.limits.heap) return false;
        const object = this.world.allocate(this.thread, instruction, path.allocations++);
        assign(path, instruction, object.address, KNOWN);
        break;
      }
      case 'free':
        if (isKnown(path, address)) this.free(path, instruction, valueOf(path, address));
        break;
      case 'fence':
        if (this.respectsOrder && tags & (Tag.MB | Tag.SYNC)) return false;
        break;
      case 'join':
      case 'fail':
      case 'end':
        return false;
    }
    path.pc++;
    return true;
  }

  private branch(path: Path, branch: Instruction): boolean {
    enter(path, branch);
    if (this.respectsOrder && standingOf(path, branch.passes) !== KNOWN) {
      path.assignGuard = Math.min(path.assignGuard, branch.reach);
      path.writeGuard = Math.min(path.writeGuard, branch.reach);
    }
    if (this.respectsOrder && standingOf(path, branch.value.registers) !== KNOWN) {
      path.writeGuard = Math.min(path.writeGuard, branch.reach);
    }
    if (isKnown(path, branch.value)) {
      path.pc = valueOf(path, branch.value) ? path.pc + 1 : branch.jump;
      return true;
    }
    this.fork(path, path.pc + 1);
    this.fork(path, branch.jump);
    return false;
  }

  private read(path: Path, read: Instruction, isAwaited: boolean): void {
    const next = path.pc + 1;
    const hasAddress = isKnown(path, read.address);
    const address = valueOf(path, read.address);
    const hasOperand = isKnown(path, read.value);
    const operand = valueOf(path, read.value);

    // It may execute after the waiting read. Then so does all that follows, if it acquires.
    const isConditional = read.update !== 'always' && read.update !== 'lock';
    if (read.update !== 'never' && isConditional) {
      assign(this.fork(path, next), read, 0, AWAITED);
    }
    if (!this.respectsOrder || !(read.tags & (Tag.ACQUIRE | Tag.MB))) {
      const late = this.fork(path, next);
      assign(late, read, 0, AWAITED);
      if (read.update !== 'never' && hasAddress && hasOperand && !read.isArithmetic) {
        const tags = this.respectsOrder ? Tag.RELEASE : 0;
        this.write(late, read, tags, address, operand);
      }
    }
    if (isAwaited) return;
    if (!hasAddress) return this.readAnywhere(path, read);

    const isResultKnown = hasOperand || !read.isArithmetic;
    const isDecided = isKnown(path, read.expected);
    for (const old of this.valuesOnOffer(path, address)) {
      const succeeds = read.succeeds(old, valueOf(path, read.expected));
      for (const writes of isDecided ? [succeeds] : [false, true]) {
        if (writes ? this.respectsOrder && read.tags & Tag.MB : read.update === 'lock') continue;
        const early = this.fork(path, next);
        assign(early, read, read.result(old), isResultKnown ? KNOWN : AWAITED);
        if (writes && hasOperand) {
          this.write(early, read, read.writeTags, address, read.written(old, operand));
        }
      }
    }
  }

  /** A plain read passes no order on, even when its address had to wait. */
  private readAnywhere(path: Path, read: Instruction): void {
    if (!(read.tags & Tag.PLAIN) || this.thread.instruction.tags & Tag.PLAIN) return;
    for (const value of this.world.knownValues()) {
      assign(this.fork(path, path.pc + 1), read, value, KNOWN);
    }
  }

  private valuesOnOffer(path: Path, address: number): Set<number> {
    const { execution } = this.world;
    const location = this.world.locationAt(address);
    const values = new Set<number>();
    if (location === null) return values;
    const reached = execution.rankReached(this.thread.index, location);
    if (path.own.has(address)) values.add(path.own.get(address)!);
    else if (reached < 0) values.add(location.initial);
    for (const write of location.writes.slice(Math.max(0, reached))) {
      values.add(execution.value[write]);
    }
    this.consulted.add(address);
    for (const peer of this.peers) {
      if (peer !== this) peer.offered.get(address)?.forEach((value) => values.add(value));
    }
    return values;
  }

  private write(path: Path, at: Instruction, tags: number, address: number, value: number): void {
    path.own = new Map(path.own).set(address, value);
    if (this.respectsOrder && (tags & Tag.RELEASE || at.depth >= path.writeGuard)) return;
    if (!this.early.has(address)) this.early.set(address, new Set());
    this.early.get(address)!.add(value);
    this.mostWrites = Math.max(this.mostWrites, ++path.writes);
  }

  private free(path: Path, free: Instruction, address: number): void {
    const size = this.world.subject.space.objectAt(address)?.layout.size ?? 0;
    for (let word = 0; word < size; word++) this.write(path, free, 0, address + word, POISON_FREE);
  }
}

/** Looks ahead in each thread until what one may write early adds nothing to what another may. */
export function lookAhead(
  world: World,
  threads: Thread[],
  respectsOrder: boolean,
  tick: () => void,
): Lookahead[] {
  const all: Lookahead[] = [];
  for (const thread of threads) all.push(new Lookahead(world, thread, all, respectsOrder, tick));
  let due = all;
  // Counters would grow for ever, but no chain of values is longer than the writes in it.
  for (let round = 0; due.length > 0; round++) {
    for (const one of due) one.run();
    const writes = all.reduce((sum, one) => sum + one.mostWrites, 0);
    if (round + 1 >= Math.min(writes, world.limits.events)) break;
    const stale = new Set<Lookahead>();
    for (const one of due) {
      for (const [address, values] of one.early) {
        if (one.offered.get(address)?.length === values.size) continue;
        one.offered.set(address, [...values]);
        for (const peer of all) if (peer !== one && peer.consulted.has(address)) stale.add(peer);
      }
    }
    due = [...stale];
  }
  return all;
}
