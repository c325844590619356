import fc from 'fast-check';
import * as kernel from 'graceperiod/kernel';
import { expect, test } from 'vitest';
import language from './programs/language.ts';
import languageText from './programs/language.ts?raw';
import { observeCompiled, observeNatively } from './three-ways.ts';

test('each part of the subset means what it means in JavaScript', async () => {
  const native = observeNatively(language);
  expect(native).toMatchObject({ sign: 90, 'switch 4': 1100, generator: 8, array: 285 });
  expect(await observeCompiled(languageText)).toEqual(native);
});

const variable = fc.constantFrom('a', 'b', 'c', 'cell.value');
const { statement } = fc.letrec<{ number: string; condition: string; statement: string }>((tie) => {
  const [number, condition] = [tie('number'), tie('condition')];
  const block = fc.array(tie('statement'), { maxLength: 3 }).map((body) => `{ ${body.join(' ')} }`);
  const join = (...parts: (string | fc.Arbitrary<string>)[]) =>
    fc
      .tuple(...parts.map((part) => (typeof part === 'string' ? fc.constant(part) : part)))
      .map((texts) => texts.join(' '));
  const recursive = (maxDepth: number) => ({ maxDepth, depthSize: 'small' }) as const;
  return {
    number: fc.oneof(
      recursive(3),
      fc.oneof(
        variable,
        fc.integer({ min: -4, max: 40 }).map((n) => `(${n})`),
        fc.integer().map((n) => `(${n})`),
      ),
      join(
        '((',
        number,
        fc.constantFrom('+', '-', '&', '|', '^', '<<', '>>', '>>>'),
        number,
        ') | 0)',
      ),
      join('(', number, '% (', number, '| 1))'),
      join('(', condition, '?', number, ':', number, ')'),
      join('(', number, fc.constantFrom('&&', '||'), number, ')'),
      join('(', variable, '=', number, ')'),
      join('pick(', number, ',', number, ')'),
    ),
    condition: fc.oneof(
      recursive(2),
      join(
        '((',
        number,
        fc.constantFrom('', '>>> 0'),
        ')',
        fc.constantFrom('<', '<=', '>', '>=', '===', '!=='),
        number,
        ')',
      ),
      join('!', condition),
      join('(', condition, fc.constantFrom('&&', '||'), condition, ')'),
    ),
    statement: fc.oneof(
      recursive(3),
      join(variable, fc.constantFrom('=', '^=', '|='), number, ';'),
      join('if (', condition, ')', block, 'else', block),
      join(
        'if (',
        condition,
        ')',
        fc.constantFrom('break;', 'continue;', 'return a ^ 1;', 'break all;'),
      ),
      join('for (let i = 0; i < 3; i++)', block),
    ),
  };
});

test.each([1, 2, 3, 4, 5, 6])('random programs, seed %i, agree in all three', async (seed) => {
  const bodies = fc.sample(fc.array(statement, { minLength: 2, maxLength: 5 }), {
    seed,
    numRuns: 15,
  });
  const functions = bodies.map(
    (body, index) => `function f${index}(a, b, c) {
      all: for (let round = 0; round < 2; round++) { ${body.join('\n')} }
      return a ^ (b << 1) ^ (c << 2) ^ cell.value;
    }`,
  );
  const calls = bodies.map(
    (_, index) => `observe('f${index}', f${index}(cell.value, ${index}, -3));`,
  );
  const text = `
    const cell = global(int, 11);
    function pick(x, y) { if (x > y) return x; y = y ^ 5; return y; }
    ${functions.join('\n')}
    export default scenario({ threads: { main() { ${calls.join('\n')} } } });`;

  // eslint-disable-next-line no-new-func -- JavaScript itself is the oracle here
  const asJavaScript = new Function(
    ...Object.keys(kernel),
    text.replace('export default', 'return'),
  );
  const native = observeNatively(asJavaScript(...Object.values(kernel)));
  expect(new Set(Object.values(native)).size).toBeGreaterThan(7);
  expect(await observeCompiled(text)).toEqual(native);
});
