/** `graceperiod/kernel`: all that a program may import. */
export * from '../lib/kernel/index.ts';
