/**
 * Per-CPU counters that interrupts update too
 * @run ok
 * @explore ok
 * @allowed explore
 */
import {
  assert,
  DEFINE_PER_CPU,
  for_each_possible_cpu,
  get_cpu_var,
  local_add,
  local_read,
  local_t,
  observe,
  per_cpu,
  put_cpu_var,
  raise_irq,
  request_irq,
  scenario,
} from 'graceperiod/kernel';

// #region listing
const open_files = DEFINE_PER_CPU(local_t);

function account(change: number): void {
  local_add(change, get_cpu_var(open_files));
  put_cpu_var(open_files);
}

function total(): number {
  let sum = 0;
  for (const cpu of for_each_possible_cpu()) {
    sum += local_read(per_cpu(open_files, cpu));
  }
  return sum;
}
// #endregion

// #region scenario
const DISK_IRQ = 1;

function opener(): void {
  account(1);
  raise_irq(DISK_IRQ); // Its handler closes the file.
}

export default scenario({
  setup: () => request_irq(DISK_IRQ, () => account(-1)),
  threads: { opener, watcher: () => observe('seen', total()) },
  teardown: () => assert(total() === 0, 'The final total is wrong.'),
  exists: ({ seen }) => seen < 0,
});
// #endregion
