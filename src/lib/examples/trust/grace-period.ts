/**
 * Our grace period outlasts every reader that came before it
 * @explore ok
 */
import {
  assert,
  call_rcu,
  container_of,
  copies,
  GFP_KERNEL,
  global,
  int,
  kfree,
  kmalloc,
  pointer,
  rcu_assign_pointer,
  rcu_dereference,
  rcu_head,
  rcu_read_lock,
  rcu_read_unlock,
  scenario,
  struct,
  synchronize_rcu,
} from 'graceperiod/kernel';

const Config = struct({ version: int, head: rcu_head });

const config = global(pointer(() => Config));

function publish(version: number): void {
  const fresh = kmalloc(Config, GFP_KERNEL);
  fresh.version.value = version;
  rcu_assign_pointer(config, fresh);
}

function reader(): void {
  rcu_read_lock();
  const seen = rcu_dereference(config)!;
  // The end of an inner section must not end the outer one.
  rcu_read_lock();
  rcu_read_unlock();
  assert(seen.version.value > 0);
  rcu_read_unlock();
}

function free_config(head: rcu_head): void {
  kfree(container_of(head, Config, 'head'));
}

// Some mistakes show only in the second of two grace periods.
function updater(): void {
  const first = config.value;
  publish(2);
  synchronize_rcu();
  kfree(first);

  const second = config.value!;
  publish(3);
  call_rcu(second.head, free_config);
}

export default scenario({
  setup: () => publish(1),
  threads: { reader: copies(2, reader), updater },
  teardown: () => kfree(config.value),
  primitives: 'library',
});
