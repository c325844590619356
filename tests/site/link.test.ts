import { deflateSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { splitFragment } from '../../src/components/share/address.ts';
import {
  decodeLink,
  encodeLink,
  LinkError,
  MAX_LINK_BYTES,
} from '../../src/components/share/link.ts';
import recorded from './fixtures/links.json';

const state = {
  source: { file: 'a.ts', text: 'const é = "😀";\n', library: { 'kernel/kref.ts': '// edited' } },
  settings: { workers: 4, seconds: 0.5, delays: false, config: { smp: false } },
  views: { explore: { schedule: [0, 1, 1] }, check: null },
};

const pack = (bytes: string | Uint8Array) => `v1.${deflateSync(bytes).toString('base64url')}.z`;
const packed = (value: unknown) => pack(JSON.stringify(value));

async function outcomeOf(payload: string) {
  try {
    return await decodeLink(payload);
  } catch (error) {
    if (error instanceof LinkError) return error.kind;
    throw error;
  }
}

test('a link holds the text, the settings and the views', async () => {
  const payload = await encodeLink(state);
  expect(payload).toMatch(/^v1\.[\w-]+\.z$/);
  expect(await decodeLink(payload)).toEqual(state);
});

test('any text survives, lone surrogates included', async () => {
  const unit = fc.integer({ min: 0, max: 0xffff }).map((code) => String.fromCharCode(code));
  await fc.assert(
    fc.asyncProperty(fc.string({ unit, size: 'medium' }), async (text) => {
      const payload = await encodeLink({ ...state, source: { file: 'a.ts', text } });
      expect((await decodeLink(payload)).source.text).toBe(text);
    }),
    { seed: 2 },
  );
});

test.each(recorded)('the recorded link "$name" still opens', async ({ address, holds }) => {
  const { payload } = splitFragment(address.slice(address.indexOf('#')));
  expect(await decodeLink(payload!)).toMatchObject(holds);
});

describe('a link that did not arrive whole', () => {
  test('is called cut, wherever it was cut', async () => {
    const payload = await encodeLink(state);
    for (let length = 0; length < payload.length; length++) {
      expect(await outcomeOf(payload.slice(0, length))).toBe('cut');
    }
  });

  test('never opens as some other program', async () => {
    const payload = await encodeLink(state);
    const change = fc.tuple(fc.nat(payload.length - 1), fc.nat(2), fc.string({ maxLength: 2 }));
    await fc.assert(
      fc.asyncProperty(change, async ([at, removed, inserted]) => {
        const outcome = await outcomeOf(
          payload.slice(0, at) + inserted + payload.slice(at + removed),
        );
        if (typeof outcome !== 'string') expect(outcome).toEqual(state);
      }),
      { seed: 3, numRuns: 1000 },
    );
  });

  test('opens with the full stop of a sentence after it', async () => {
    expect(await decodeLink(`${await encodeLink(state)}).`)).toEqual(state);
  });
});

describe('a link that was made by hand', () => {
  const { source } = state;

  test.each([
    ['a later version', 'v2.AAAA.z', 'newer'],
    ['bytes that are not UTF-8', pack(new Uint8Array([0xff, 0xfe])), 'damaged'],
    ['no source', packed({ settings: {} }), 'damaged'],
    ['a text that is not a string', packed({ source: { file: 'a.ts', text: 7 } }), 'damaged'],
    ['a line break in its name', packed({ source: { file: 'a\nb', text: '' } }), 'damaged'],
    [
      'a file outside the library',
      packed({ source: { ...source, library: { 'machine/index.ts': '' } } }),
      'damaged',
    ],
    [
      'a library file hidden behind the program’s name',
      packed({ source: { ...source, file: 'kernel/kref.ts' } }),
      'damaged',
    ],
    ['deep nesting', pack('['.repeat(200_000)), 'damaged'],
    ['100 MB of spaces', pack(Buffer.alloc(100_000_000, ' ')), 'too-large'],
  ])('is refused for %s', async (_, payload, kind) => {
    expect(await outcomeOf(payload)).toBe(kind);
  });

  test('loses settings that are unknown or out of range, and keeps the rest', async () => {
    const settings = { workers: 1e6, seconds: 2, colour: 1, config: { smp: 'no', preempt: true } };
    expect(await decodeLink(packed({ source, settings, views: { other: 1 } }))).toEqual({
      source,
      settings: { seconds: 2, config: { preempt: true } },
      views: {},
    });
  });

  test('gives a state or a LinkError, whatever it holds', async () => {
    const json = fc.jsonValue({ maxDepth: 2 });
    const nearly = fc.record({
      source: fc.oneof(
        json,
        fc.constant(source),
        fc.record({ file: json, text: json, library: json }),
      ),
      settings: fc.oneof(json, fc.record({ workers: json, seconds: json, config: json })),
      views: json,
    });
    const payloads = fc.oneof(fc.string(), fc.uint8Array().map(pack), nearly.map(packed));
    const seen = new Set<string>();
    await fc.assert(
      fc.asyncProperty(payloads, async (payload) => {
        const outcome = await outcomeOf(payload);
        seen.add(typeof outcome === 'string' ? outcome : typeof outcome.source.text);
      }),
      { seed: 4, numRuns: 1000 },
    );
    expect([...seen].sort()).toEqual(['cut', 'damaged', 'string']);
  });
});

test('a text too large to open is not made into a link', async () => {
  const source = { file: 'a.ts', text: 'x'.repeat(MAX_LINK_BYTES) };
  await expect(encodeLink({ ...state, source })).rejects.toMatchObject({ kind: 'too-large' });
});
