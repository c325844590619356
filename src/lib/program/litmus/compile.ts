import { ProgramError } from '../errors.ts';
import type { Program, ProgramSource } from '../program.ts';
import type { CompileOptions } from '../typescript/options.ts';

export function compileLitmus(source: ProgramSource, options?: CompileOptions): Program {
  void options;
  const place = { file: source.file, line: 1, column: 1 };
  throw new ProgramError('C litmus tests cannot be read yet.', place);
}
