/**
 * Our rwlock lets in many readers or one writer
 * @explore ok
 * @allowed explore
 */
import {
  assert,
  atomic_dec,
  atomic_inc_return,
  atomic_read,
  atomic_t,
  copies,
  count,
  DEFINE_RWLOCK,
  global,
  int,
  read_lock,
  read_unlock,
  scenario,
  write_lock,
  write_unlock,
} from 'graceperiod/kernel';

const lock = DEFINE_RWLOCK();
const readers = global(atomic_t);
const writers = global(atomic_t);
const version = global(int);

function reader(): void {
  read_lock(lock);
  if (atomic_inc_return(readers) > 1) count('shared');
  assert(atomic_read(writers) === 0, 'A reader meets a writer.');
  assert(version.value <= 2);
  atomic_dec(readers);
  read_unlock(lock);
}

function writer(): void {
  write_lock(lock);
  assert(atomic_inc_return(writers) === 1, 'Two writers meet.');
  assert(atomic_read(readers) === 0, 'A writer meets a reader.');
  version.value++;
  atomic_dec(writers);
  write_unlock(lock);
}

export default scenario({
  threads: { reader: copies(2, reader), writer: copies(2, writer) },
  teardown: () => assert(version.value === 2, 'A write was lost.'),
  // A lock that let in one reader at a time would be safe too.
  exists: ({ shared }) => shared > 0,
  primitives: 'library',
});
