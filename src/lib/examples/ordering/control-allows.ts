/**
 * Control dependency: a load does not wait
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
  smp_store_release,
  WRITE_ONCE,
} from 'graceperiod/kernel';

const data = global(int);
const flag = global(int);

// #region threads
function owner(): void {
  WRITE_ONCE(data, 1);
  smp_store_release(flag, 1);
}

function heir(): void {
  if (READ_ONCE(flag) === 1) {
    observe('flag', 1);
    observe('data', READ_ONCE(data));
  }
}
// #endregion

export default scenario({
  threads: { owner, heir },
  exists: ({ flag, data }) => flag === 1 && data === 0,
});
