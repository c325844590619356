/** One way that a thread may go on past a read whose value is not known yet. */
import { evaluate } from '../../../program/expressions.ts';
import type { Register } from '../../../program/instructions.ts';
import { NO_REGISTER, type Instruction, type Operand } from './instruction.ts';

/** How a register stands to the waiting read. */
export const KNOWN = 0;
/** Known, but assigned under a branch that has to wait. */
const STEERED = 1;
/** Comes from the waiting read, or from one that executes after it. */
export const AWAITED = 2;

export const UNGUARDED = 1 << 20;

export interface Path {
  pc: number;
  steps: number;
  values: Int32Array;
  standings: Uint8Array;
  /** From this scope depth on, writes have to wait, and assignments are steered. */
  writeGuard: number;
  assignGuard: number;
  allocations: number;
  /** How many of its writes were early. */
  writes: number;
  /** The path's latest write to each address, which its own reads can see at once. */
  own: ReadonlyMap<number, number>;
}

export function valueOf(path: Path, { expression }: Operand): number {
  return evaluate(expression, path.values);
}

export function standingOf(path: Path, registers: Register[]): number {
  let standing = KNOWN;
  for (const register of registers) standing = Math.max(standing, path.standings[register]);
  return standing;
}

export function isKnown(path: Path, { registers }: Operand): boolean {
  return standingOf(path, registers) < AWAITED;
}

export function assign(
  path: Path,
  { target, depth }: Instruction,
  value: number,
  standing: number,
): void {
  if (target === NO_REGISTER) return;
  path.values[target] = value;
  path.standings[target] = Math.max(standing, depth >= path.assignGuard ? STEERED : KNOWN);
}

export function enter(path: Path, { depth }: Instruction): void {
  if (path.writeGuard > depth) path.writeGuard = UNGUARDED;
  if (path.assignGuard > depth) path.assignGuard = UNGUARDED;
}
