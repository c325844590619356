/**
 * The reader lets go of the lock, but not of the object
 * @explore use-after-free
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
  scenario,
  spin_lock,
  spin_unlock,
  struct,
} from 'graceperiod/kernel';

const Config = struct({ speed: int });
const config = global(pointer(() => Config));
const config_lock = DEFINE_SPINLOCK();

// #region threads
function reader(): void {
  spin_lock(config_lock);
  const mine = config.value;
  spin_unlock(config_lock);
  if (mine) observe('speed', mine.speed.value);
}

function remover(): void {
  spin_lock(config_lock);
  const old = config.value;
  config.value = null;
  spin_unlock(config_lock);
  kfree(old);
}
// #endregion

function setup(): void {
  const fresh = kmalloc(Config, GFP_KERNEL);
  fresh.speed.value = 100;
  config.value = fresh;
}

export default scenario({ setup, threads: { reader, remover } });
