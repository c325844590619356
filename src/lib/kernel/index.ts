/** `graceperiod/kernel`: all that a program may import. */
export {
  address_of,
  array,
  callback,
  choose,
  container_of,
  copies,
  count,
  data_race,
  global,
  int,
  local,
  observe,
  percpu,
  pointer,
  scenario,
  sizeof,
  struct,
  text,
} from '../machine/index.ts';
export type { Cell, Instance, Local, Type } from '../machine/index.ts';

export * from './access.ts';
export * from './barrier.ts';
export * from './exchange.ts';
export * from './atomic.ts';
export * from './atomic-return.ts';
export * from './atomic-fetch.ts';
export * from './atomic-test.ts';
export * from './atomic-exchange.ts';
export * from './atomic-bitwise.ts';
export * from './bug.ts';
export * from './measure.ts';
export * from './preempt.ts';
export * from './spinlock.ts';
export * from './rwlock.ts';
export {
  INIT_LIST_HEAD,
  list_add,
  list_add_tail,
  list_del,
  list_del_init,
  list_empty,
  list_first_entry,
  list_for_each_entry,
  list_for_each_entry_safe,
  list_head,
  LIST_HEAD,
  list_move,
} from './list.ts';
export * from './rculist.ts';
export * from './slab.ts';
export * from './rcu.ts';
export * from './rcu-callbacks.ts';
export * from './percpu-ref.ts';
export * from './rcuref.ts';
export * from './refcounting.ts';
export * from './locking.ts';
