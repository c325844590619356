/** A lock for the machine's own bookkeeping, held only for a few steps. Programs never see it. */

const SPINS_BEFORE_SLEEPING = 200;

export function lockWord(words: Int32Array, index: number): void {
  for (let tries = 0; Atomics.compareExchange(words, index, 0, 1) !== 0; tries++) {
    // The holder may have lost its core.
    if (tries > SPINS_BEFORE_SLEEPING) Atomics.wait(words, index, 1, 0.05);
  }
}

export function unlockWord(words: Int32Array, index: number): void {
  Atomics.store(words, index, 0);
}
