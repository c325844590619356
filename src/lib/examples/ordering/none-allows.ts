/**
 * No ordering: the flag can overtake the data
 * @check ok
 * @forbidden sc tso
 * @allowed lkmm
 */
import { global, int, observe, READ_ONCE, scenario, WRITE_ONCE } from 'graceperiod/kernel';

const data = global(int);
const flag = global(int);

// #region threads
function writer(): void {
  WRITE_ONCE(data, 1);
  WRITE_ONCE(flag, 1);
}

function reader(): void {
  observe('flag', READ_ONCE(flag));
  observe('data', READ_ONCE(data));
}
// #endregion

export default scenario({
  threads: { writer, reader },
  exists: ({ flag, data }) => flag === 1 && data === 0,
});
