/**
 * Release: what comes after may move up
 * @check ok
 * @forbidden sc tso
 * @allowed lkmm
 */
import {
  global,
  int,
  observe,
  READ_ONCE,
  scenario,
  smp_load_acquire,
  smp_store_release,
  WRITE_ONCE,
} from 'graceperiod/kernel';

const data = global(int);
const flag = global(int);

// #region threads
function writer(): void {
  smp_store_release(data, 1);
  WRITE_ONCE(flag, 1);
}

function reader(): void {
  observe('flag', smp_load_acquire(flag));
  observe('data', READ_ONCE(data));
}
// #endregion

export default scenario({
  threads: { writer, reader },
  exists: ({ flag, data }) => flag === 1 && data === 0,
});
