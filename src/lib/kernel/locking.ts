/** What the locking guide needs beyond spinlocks and RCU. */
export * from './context.ts';
export * from './errno.ts';
export * from './futex.ts';
export * from './futex-pi.ts';
export * from './irq.ts';
export * from './local.ts';
export * from './mutex.ts';
export {
  DEFINE_PER_CPU,
  for_each_possible_cpu,
  get_cpu,
  get_cpu_var,
  per_cpu,
  put_cpu,
  put_cpu_var,
  smp_processor_id,
  this_cpu_add,
  this_cpu_dec,
  this_cpu_inc,
  this_cpu_ptr,
  this_cpu_read,
  this_cpu_write,
} from './percpu.ts';
export * from './printk.ts';
export * from './rwlock-irq.ts';
export * from './rwsem.ts';
export * from './sched.ts';
export {
  current,
  fatal_signal_pending,
  flush_signals,
  send_sig,
  SIGINT,
  SIGKILL,
  signal_pending,
} from './signal.ts';
export * from './softirq.ts';
export * from './spinlock-irq.ts';
export * from './tasklet.ts';
export * from './timer.ts';
export * from './uaccess.ts';
