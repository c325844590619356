import { expect, test } from 'vitest';
import { duration, listed, rounded, share, whole } from '../../src/components/panel/format.ts';

test.each([
  [whole(1234567.4), '1,234,567'],
  [whole(999), '999'],
  [rounded(12345), '12,000'],
  [rounded(0.00012345), '0.00012'],
  [duration(0.0261), '26 µs'],
  [share(165, 1_000_000), '0.017%'],
  [listed(['a']), 'a'],
  [listed(['a', 'b', 'c']), 'a, b and c'],
])('%s reads as %s', (found, expected) => {
  expect(found).toBe(expected);
});
