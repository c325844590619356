/**
 * Control dependency: a store waits for the branch
 * @check ok
 * @forbidden sc tso lkmm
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
  observe('data', READ_ONCE(data));
  smp_store_release(flag, 1);
}

function heir(): void {
  if (READ_ONCE(flag) === 1) {
    observe('flag', 1);
    WRITE_ONCE(data, 1);
  }
}
// #endregion

export default scenario({
  threads: { owner, heir },
  exists: ({ data, flag }) => data === 1 && flag === 1,
});
