/**
 * The last put acquires
 * @run ok
 * @explore ok
 * @check ok
 * @from refcount/stale-destructor
 */
import {
  assert,
  atomic_fetch_sub_release,
  atomic_set,
  atomic_t,
  GFP_KERNEL,
  global,
  int,
  kfree,
  kzalloc,
  pointer,
  READ_ONCE,
  scenario,
  smp_acquire__after_ctrl_dep,
  struct,
  WRITE_ONCE,
  type Instance,
} from 'graceperiod/kernel';

const File = struct({ refs: atomic_t, dirty: int });
type File = Instance<typeof File>;

const shared = global(pointer(() => File));

// #region threads
function put(file: File): void {
  if (atomic_fetch_sub_release(1, file.refs) === 1) {
    smp_acquire__after_ctrl_dep();
    const dirty = READ_ONCE(file.dirty);
    assert(dirty, 'The destructor misses the last write.');
    kfree(file);
  }
}

function writer(file: File): void {
  WRITE_ONCE(file.dirty, 1);
  put(file);
}

function closer(file: File): void {
  put(file);
}
// #endregion

export default scenario({
  setup: () => {
    const file = kzalloc(File, GFP_KERNEL);
    atomic_set(file.refs, 2);
    shared.value = file;
  },
  threads: {
    writer: () => writer(shared.value!),
    closer: () => closer(shared.value!),
  },
});
