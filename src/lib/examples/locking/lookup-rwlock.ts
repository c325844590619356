/**
 * Lookups under a read lock
 * @from locking/lookup-spinlock
 * @run ok
 * @explore ok
 */
import {
  BUG_ON,
  copies,
  DEFINE_RWLOCK,
  GFP_KERNEL,
  int,
  kfree,
  kmalloc,
  list_add,
  list_for_each_entry,
  list_for_each_entry_safe,
  list_head,
  LIST_HEAD,
  read_lock,
  read_unlock,
  scenario,
  struct,
} from 'graceperiod/kernel';

const Entry = struct({ list: list_head, id: int });
const cache = LIST_HEAD();
const ENTRIES = 10;

// #region listing
const cache_lock = DEFINE_RWLOCK();

function cache_has(id: number): boolean {
  let found = false;
  read_lock(cache_lock);
  for (const entry of list_for_each_entry(cache, Entry, 'list')) {
    found = entry.id.value === id;
    if (found) break;
  }
  read_unlock(cache_lock);
  return found;
}
// #endregion

function setup(): void {
  for (let id = 0; id < ENTRIES; id++) {
    const entry = kmalloc(Entry, GFP_KERNEL);
    entry.id.value = id;
    list_add(entry.list, cache);
  }
}

function teardown(): void {
  for (const entry of list_for_each_entry_safe(cache, Entry, 'list')) kfree(entry);
}

export default scenario({
  setup,
  threads: { reader: copies(2, () => BUG_ON(!cache_has(ENTRIES / 2))) },
  teardown,
  repeat: true,
});
