/** `graceperiod/model`: checks a program against memory models. */
export { check, explain } from '../lib/engines/model/index.ts';
export type * from '../lib/engines/model/types.ts';
