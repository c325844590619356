/** `graceperiod/compiler`: from TypeScript or C litmus text to a program for the engines. */
export { ProgramError } from '../lib/program/errors.ts';
export { decodeSource } from '../lib/program/input/index.ts';
export { loadProgram } from '../lib/program/load.ts';
export type { Place, Program, ProgramSource } from '../lib/program/program.ts';
export type { CompileOptions } from '../lib/program/typescript/options.ts';
export type { Bound, Ending, Violation } from '../lib/engines/result.ts';
export type { ViolationKind } from '../lib/machine/violations.ts';
