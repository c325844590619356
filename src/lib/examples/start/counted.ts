/**
 * Whoever lets go last frees the object
 * @run ok
 * @explore ok
 */
import {
  DEFINE_SPINLOCK,
  GFP_KERNEL,
  global,
  int,
  kfree,
  kmalloc,
  observe,
  pointer,
  refcount_dec_and_test,
  refcount_inc,
  refcount_set,
  refcount_t,
  scenario,
  spin_lock,
  spin_unlock,
  struct,
  type Instance,
} from 'graceperiod/kernel';

const Config = struct({ speed: int, users: refcount_t });
type Config = Instance<typeof Config>;

const config = global(pointer(() => Config));
const config_lock = DEFINE_SPINLOCK();

// #region threads
function reader(): void {
  spin_lock(config_lock);
  const mine = config.value;
  if (mine) refcount_inc(mine.users);
  spin_unlock(config_lock);
  if (!mine) return;
  observe('speed', mine.speed.value);
  put(mine);
}

function remover(): void {
  spin_lock(config_lock);
  const old = config.value;
  config.value = null;
  spin_unlock(config_lock);
  if (old) put(old);
}

function put(it: Config): void {
  if (refcount_dec_and_test(it.users)) kfree(it);
}
// #endregion

function setup(): void {
  const fresh = kmalloc(Config, GFP_KERNEL);
  fresh.speed.value = 100;
  refcount_set(fresh.users, 1); // The shared pointer's reference.
  config.value = fresh;
}

export default scenario({ setup, threads: { reader, remover } });
