import { describe, expect, test } from 'vitest';
import { verifyClaims } from '../../src/components/example/claims.ts';
import { editedExample } from '../../src/components/example/try-edit.ts';
import { FalseClaim, verifyOutcome } from '../../src/components/panel/prerender.ts';
import { examples, findExample, type Claims } from '../../src/lib/examples/catalogue.ts';

const claiming = (id: string, claims: Partial<Claims>) => ({
  ...findExample(id)!,
  claims: { allowed: [], forbidden: [], ...claims },
});

test.each(examples)('$id is what its header claims', async (example) => {
  await expect(verifyClaims(example)).resolves.toBeDefined();
});

test.each<[string, Partial<Claims>, string]>([
  ['start/freed-too-soon', { explore: 'ok' }, 'found use-after-free'],
  ['start/freed-too-soon', { explore: 'leak' }, 'found use-after-free'],
  ['start/rcu', { check: 'data-race' }, 'found ok'],
  ['litmus/store-buffering', { allowed: ['explore'] }, 'is forbidden'],
  ['litmus/store-buffering', { forbidden: ['lkmm'] }, 'is allowed'],
])('a false claim of %s, %j, is refused', async (id, claims, found) => {
  const error = await verifyClaims(claiming(id, claims)).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(FalseClaim);
  expect(error.message).toContain(found);
});

test('a search that was cut short does not show that an outcome is forbidden', () => {
  const example = claiming('litmus/store-buffering', { forbidden: ['sc'] });
  expect(() => verifyOutcome(example, 'sc', 'unknown')).toThrow(FalseClaim);
});

describe('a suggested edit', () => {
  const edit = { id: 'start/rcu', find: 'synchronize_rcu();', replace: 'smp_mb();' };

  test('imports what it needs, and is held to its own claim', async () => {
    const edited = editedExample({ ...edit, explore: 'ok' });
    expect(edited.text).toMatch(/import \{[^}]*smp_mb,/);
    await expect(verifyClaims(edited)).rejects.toThrow('found use-after-free');
  });

  test.each([
    ['call_rcu', 0],
    ['old', 2],
  ])('is refused if "%s" is there %i times', (find, times) => {
    expect(() => editedExample({ ...edit, find })).toThrow(`found it ${times} times`);
  });
});
