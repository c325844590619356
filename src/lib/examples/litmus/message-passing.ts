/**
 * Message passing: can the flag arrive before the data?
 * @check ok
 * @forbidden explore sc tso
 * @allowed lkmm
 * @explore ok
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
  observe('r0', READ_ONCE(flag));
  observe('r1', READ_ONCE(data));
}
// #endregion

export default scenario({
  threads: { writer, reader },
  exists: ({ r0, r1 }) => r0 === 1 && r1 === 0,
});
