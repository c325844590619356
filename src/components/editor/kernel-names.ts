import * as kernel from '../../lib/kernel/index.ts';

export const KERNEL_NAMES = Object.keys(kernel);
