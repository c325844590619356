/** Both tables of locks, derived once for the whole build. */
import { deriveTable } from '../../lib/lock-table/derive.ts';
import { evidenceOf } from './evidence.ts';

export const guideTable = deriveTable('guide').map(evidenceOf);
export const todayTable = deriveTable('today').map(evidenceOf);
