import type { ModelName } from '../types.ts';
import { sc, tso } from './hardware.ts';
import { lkmm } from './lkmm.ts';
import type { MemoryModel } from './model.ts';

/** Each allows whatever the one before it does. */
export const MODELS: Record<ModelName, MemoryModel> = { sc, tso, lkmm };
