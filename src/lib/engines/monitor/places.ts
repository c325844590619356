import { fieldPath, layoutName, placeOf } from '../../program/describe.ts';
import type { SiteId } from '../../program/instructions.ts';
import type { Layout, Program } from '../../program/program.ts';
import type { Involvement } from '../result.ts';

/** The reader's line behind a site, with its part in a violation. */
export function involvement(
  program: Program,
  site: SiteId,
  role: string,
  thread?: string,
): Involvement {
  const { file, line, column } = placeOf(program, site);
  return { file, line, column, role, ...(thread === undefined ? {} : { thread }) };
}

/** The class of a lock in a heap object. That of a global lock is its `globalName()`. */
export function heapLockClass(layout: Layout, offset: number): string {
  return layoutName(layout) + fieldPath(layout, offset);
}
