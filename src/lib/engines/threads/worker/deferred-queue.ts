/** The queue of deferred work, which all workers share. */
import { lockWord, unlockWord } from '../../../machine/host-lock.ts';
import { DEFERRED_CONTEXTS, type DeferredContext } from '../../../machine/vocabulary.ts';
import {
  OUTSTANDING,
  QUEUE,
  QUEUE_CAPACITY,
  QUEUE_ENTRY_WORDS,
  QUEUE_LENGTH,
  QUEUE_LOCK,
  ringDoorbell,
} from '../control.ts';

export const ANY_CPU = -1;

export interface Work {
  context: DeferredContext;
  cpu: number;
  routine: number;
  argument: number;
}

export class DeferredQueue {
  private readonly control: Int32Array;

  constructor(control: Int32Array) {
    this.control = control;
  }

  get outstanding(): number {
    return Atomics.load(this.control, OUTSTANDING);
  }

  /** Returns false if the queue is full. */
  add({ context, cpu, routine, argument }: Work): boolean {
    const { control } = this;
    lockWord(this.control, QUEUE_LOCK);
    const length = control[QUEUE_LENGTH];
    const fits = length < QUEUE_CAPACITY;
    if (fits) {
      const entry = [DEFERRED_CONTEXTS.indexOf(context), cpu, routine, argument];
      control.set(entry, QUEUE + length * QUEUE_ENTRY_WORDS);
      Atomics.add(control, OUTSTANDING, 1);
      Atomics.store(control, QUEUE_LENGTH, length + 1);
    }
    unlockWord(this.control, QUEUE_LOCK);
    ringDoorbell(control);
    return fits;
  }

  has(suits: (work: Work) => boolean): boolean {
    if (Atomics.load(this.control, QUEUE_LENGTH) === 0) return false;
    lockWord(this.control, QUEUE_LOCK);
    const found = this.entries().some(suits);
    unlockWord(this.control, QUEUE_LOCK);
    return found;
  }

  /** Removes the oldest work that suits, or any of it at random. Call `finish` after doing it. */
  take(suits: (work: Work) => boolean, pick: 'oldest' | 'any'): Work | null {
    const { control } = this;
    if (Atomics.load(control, QUEUE_LENGTH) === 0) return null;
    lockWord(this.control, QUEUE_LOCK);
    const entries = this.entries();
    const suitable = entries.filter(suits);
    const work = suitable[pick === 'oldest' ? 0 : Math.floor(Math.random() * suitable.length)];
    if (work) {
      const at = QUEUE + entries.indexOf(work) * QUEUE_ENTRY_WORDS;
      control.copyWithin(at, at + QUEUE_ENTRY_WORDS, QUEUE + entries.length * QUEUE_ENTRY_WORDS);
      Atomics.store(control, QUEUE_LENGTH, entries.length - 1);
    }
    unlockWord(this.control, QUEUE_LOCK);
    return work ?? null;
  }

  finish(): void {
    if (Atomics.sub(this.control, OUTSTANDING, 1) === 1) ringDoorbell(this.control);
  }

  private entries(): Work[] {
    return Array.from({ length: this.control[QUEUE_LENGTH] }, (_, index) => {
      const at = QUEUE + index * QUEUE_ENTRY_WORDS;
      const [context, cpu, routine, argument] = this.control.subarray(at, at + QUEUE_ENTRY_WORDS);
      return { context: DEFERRED_CONTEXTS[context], cpu, routine, argument };
    });
  }
}
