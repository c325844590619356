import type { Machine } from './machine.ts';
import { NativeMachine } from './native.ts';

let current: NativeMachine | undefined;

/** The machine under an imported kernel library. It is made on first use. */
export function nativeMachine(): NativeMachine {
  return (current ??= new NativeMachine());
}

export function machine(): Machine {
  return nativeMachine();
}
