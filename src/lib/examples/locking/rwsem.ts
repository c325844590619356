/**
 * Readers share a semaphore, and a writer has it alone
 * @run ok
 * @explore ok
 */
import {
  BUG_ON,
  copies,
  DECLARE_RWSEM,
  down_read,
  down_write,
  global,
  int,
  scenario,
  up_read,
  up_write,
} from 'graceperiod/kernel';

// #region listing
const window_sem = DECLARE_RWSEM();
const start = global(int, 0);
const end = global(int, 10);

function width(): number {
  down_read(window_sem);
  const result = end.value - start.value;
  up_read(window_sem);
  return result;
}

function slide(): void {
  down_write(window_sem);
  start.value++;
  end.value++;
  up_write(window_sem);
}
// #endregion

export default scenario({
  threads: {
    reader: copies(2, () => BUG_ON(width() !== 10)),
    writer: slide,
  },
});
