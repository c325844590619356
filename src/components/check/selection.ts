import { MODEL_NAMES, type ModelName } from '../../lib/engines/model/types.ts';

/** One cell of the table of outcomes. Share links hold it in this shape. */
export type Selection = { values: string[]; model: ModelName };

export function isSameOutcome(values: string[], other: { values: string[] }): boolean {
  return JSON.stringify(values) === JSON.stringify(other.values);
}

/** Anyone may have written a link, so anything else gives null. */
export function readSelection(view: unknown): Selection | null {
  const { values, model } = Object(view) as { values?: unknown; model?: unknown };
  const known = MODEL_NAMES.find((name) => name === model);
  const isOutcome = Array.isArray(values) && values.every((value) => typeof value === 'string');
  return known && isOutcome ? { values, model: known } : null;
}
