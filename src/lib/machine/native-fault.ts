import type { ViolationKind } from './violations.ts';

/** What an imported kernel library throws where an engine would report a violation. */
export function fault(kind: ViolationKind, message: string): Error & { kind: ViolationKind } {
  return Object.assign(new Error(message), { kind });
}
