/**
 * The reader takes no lock, and the remover waits
 * @run ok
 * @explore ok
 * @check ok
 */
import {
  GFP_KERNEL,
  global,
  int,
  kfree,
  kmalloc,
  observe,
  pointer,
  rcu_assign_pointer,
  rcu_dereference,
  rcu_dereference_protected,
  rcu_read_lock,
  rcu_read_unlock,
  scenario,
  struct,
  synchronize_rcu,
} from 'graceperiod/kernel';

const Config = struct({ speed: int });
const config = global(pointer(() => Config));

// #region threads
function reader(): void {
  rcu_read_lock();
  const mine = rcu_dereference(config);
  if (mine) observe('speed', mine.speed.value);
  rcu_read_unlock();
}

function remover(): void {
  const old = rcu_dereference_protected(config);
  rcu_assign_pointer(config, null);
  synchronize_rcu();
  kfree(old);
}
// #endregion

function setup(): void {
  const fresh = kmalloc(Config, GFP_KERNEL);
  fresh.speed.value = 100;
  rcu_assign_pointer(config, fresh);
}

export default scenario({ setup, threads: { reader, remover } });
