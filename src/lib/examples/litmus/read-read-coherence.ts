/**
 * Coherence: can a second read go back in time?
 * @check ok
 * @forbidden explore sc tso lkmm
 * @explore ok
 */
import { global, int, observe, READ_ONCE, scenario, WRITE_ONCE } from 'graceperiod/kernel';

const x = global(int);

// #region threads
function writer(): void {
  WRITE_ONCE(x, 1);
}

function reader(): void {
  observe('r0', READ_ONCE(x));
  observe('r1', READ_ONCE(x));
}
// #endregion

export default scenario({
  threads: { writer, reader },
  exists: ({ r0, r1 }) => r0 === 1 && r1 === 0,
});
