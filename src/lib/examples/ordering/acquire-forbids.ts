/**
 * Acquire: what comes after stays after
 * @check ok
 * @forbidden sc tso lkmm
 */
import {
  global,
  int,
  observe,
  READ_ONCE,
  scenario,
  smp_acquire__after_ctrl_dep,
  smp_store_release,
  WRITE_ONCE,
} from 'graceperiod/kernel';

const data = global(int);
const flag = global(int);

// #region threads
function writer(): void {
  WRITE_ONCE(data, 1);
  smp_store_release(flag, 1);
}

function reader(): void {
  if (READ_ONCE(flag) === 1) {
    smp_acquire__after_ctrl_dep();
    observe('flag', 1);
    observe('data', READ_ONCE(data));
  }
}
// #endregion

export default scenario({
  threads: { writer, reader },
  exists: ({ flag, data }) => flag === 1 && data === 0,
});
