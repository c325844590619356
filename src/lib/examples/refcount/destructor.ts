/**
 * The destructor sees what every holder did
 * @check ok
 * @forbidden sc tso lkmm
 */
import {
  global,
  int,
  observe,
  READ_ONCE,
  refcount_dec_and_test,
  REFCOUNT_INIT,
  scenario,
  WRITE_ONCE,
} from 'graceperiod/kernel';

const dirty = global(int);

// #region threads
const refs = REFCOUNT_INIT(2);

function writer(): void {
  WRITE_ONCE(dirty, 1);
  // If this put is the last, it sees its own write.
  refcount_dec_and_test(refs);
}

function closer(): void {
  if (refcount_dec_and_test(refs)) {
    // The destructor: is there anything to save?
    observe('last', 1);
    observe('dirty', READ_ONCE(dirty));
  }
}
// #endregion

export default scenario({
  threads: { writer, closer },
  exists: ({ last, dirty }) => last === 1 && dirty === 0,
});
