/** The threads engine: runs a program on real workers that share one memory. */
import { loadProgram } from '../../program/load.ts';
import { ProgramError } from '../../program/errors.ts';
import { routinesOf, type Program, type ProgramSource } from '../../program/program.ts';
import { Coordinator } from './coordinator.ts';
import { spellOutPrimitives } from './litmus-primitives.ts';
import { planRun, suitsTrials } from './plan.ts';
import type { Spawn } from './protocol.ts';
import type { RunControl, RunOptions, RunResult } from './types.ts';
import { assemble, MAX_REGISTERS } from './wasm/module.ts';

export type { Assignment, Spawn, WorkerHandle, WorkerMessage } from './protocol.ts';
export type * from './types.ts';

const DEFAULT_SECONDS = 2;
const DEFAULT_TRIALS = 1_000_000;
/** Trials stop at their number. This is for a test whose threads outnumber the cores. */
const DEFAULT_TRIAL_SECONDS = 5;

function load(source: ProgramSource, options: RunOptions): { program: Program; asTrials: boolean } {
  const config = { ...options.config, primitives: 'library' } as const;
  const compile = (padded: boolean): Program =>
    loadProgram(source, { config, padded, threads: options.workers });
  const compact = compile(false);
  const asTrials = suitsTrials(compact);
  // Trials give every word a cache line by themselves.
  const program = asTrials ? compact : compile(true);
  if (routinesOf(program).some((routine) => routine.registers > MAX_REGISTERS)) {
    const place = { file: source.file, line: 1, column: 1 };
    throw new ProgramError('The program is too large to run once its calls are inlined.', place);
  }
  return {
    program: program.config.primitives === 'engine' ? spellOutPrimitives(program) : program,
    asTrials,
  };
}

/** Rejects with `ProgramError` for bad input. No worker is left running when it settles. */
export async function run(
  source: ProgramSource,
  options: RunOptions,
  spawn: Spawn,
  control: RunControl = {},
): Promise<RunResult> {
  for (const name of ['workers', 'seconds', 'operations'] as const) {
    if (!((options[name] ?? 1) > 0)) throw new RangeError(`${name} must be more than 0.`);
  }
  const { program, asTrials } = load(source, options);
  const plan = planRun(program, options, asTrials);
  const module = await WebAssembly.compile(assemble(program, plan));
  const countsTrials = asTrials && options.seconds === undefined;
  const operations = options.operations ?? (countsTrials ? DEFAULT_TRIALS : Infinity);
  const usualSeconds = asTrials ? DEFAULT_TRIAL_SECONDS : DEFAULT_SECONDS;
  const seconds = options.seconds ?? (options.operations === undefined ? usualSeconds : Infinity);
  return new Coordinator({ program, plan, module, seconds, operations }).run(spawn, control);
}
