/** A share link's payload: `v1.<zlib of JSON, in base64url>.z`. See docs/links.md. */
import { readState, type SharedState } from './state.ts';

/** The most bytes that a link may unpack to. An example with a schedule is about 5,000. */
export const MAX_LINK_BYTES = 500_000;

/** Unpacked this much at a time, so that a small link cannot make a huge buffer. */
const SLICE_BYTES = 1024;

const PROBLEMS = {
  cut: 'This link has lost its end, perhaps to a line break or a limit on length.',
  damaged: 'This link is damaged and cannot be read.',
  newer: 'This link was made by a newer release of the site.',
  'too-large': `This is more than the ${MAX_LINK_BYTES / 1000} kB that a link may hold.`,
};

export class LinkError extends Error {
  override readonly name = 'LinkError';
  readonly kind: keyof typeof PROBLEMS;

  constructor(kind: keyof typeof PROBLEMS) {
    super(PROBLEMS[kind]);
    this.kind = kind;
  }
}

export async function encodeLink(state: SharedState): Promise<string> {
  const json = new Blob([JSON.stringify(state)]);
  if (json.size > MAX_LINK_BYTES) throw new LinkError('too-large');
  const packed = new Response(json.stream().pipeThrough(new CompressionStream('deflate')));
  const bytes = new Uint8Array(await packed.arrayBuffer());
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(''));
  // The closing letter shows that nothing was cut, and stops a forum dropping a final `_`.
  return `v1.${base64.replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '')}.z`;
}

async function unpack(base64url: string): Promise<string> {
  const binary = atob(base64url.replaceAll('-', '+').replaceAll('_', '/'));
  const bytes = Uint8Array.from(binary, (character) => character.charCodeAt(0));
  let offset = 0;
  const slices = new ReadableStream<BufferSource>({
    pull(controller) {
      if (offset >= bytes.length) controller.close();
      else controller.enqueue(bytes.subarray(offset, (offset += SLICE_BYTES)));
    },
  });

  const reader = slices.pipeThrough(new DecompressionStream('deflate')).getReader();
  const decoder = new TextDecoder('utf-8', { fatal: true });
  let text = '';
  let size = 0;
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    size += chunk.value.length;
    if (size > MAX_LINK_BYTES) {
      await reader.cancel();
      throw new LinkError('too-large');
    }
    text += decoder.decode(chunk.value, { stream: true });
  }
  return text + decoder.decode();
}

/** Rejects with `LinkError`, and with nothing else. */
export async function decodeLink(payload: string): Promise<SharedState> {
  if (payload.length > 2 * MAX_LINK_BYTES) throw new LinkError('too-large');
  const version = Number(/^v(\d+)\./.exec(payload)?.[1]);
  if (version > 1) throw new LinkError('newer');
  // Anything after the closing letter is punctuation from the sentence around the link.
  const data = /^v1\.([\w-]+)\.z/.exec(payload)?.[1];
  if (!data) {
    throw new LinkError(/^(?:v(?:1(?:\.[\w-]*\.?)?)?)?$/.test(payload) ? 'cut' : 'damaged');
  }

  try {
    const state = readState(JSON.parse(await unpack(data)));
    if (state) return state;
  } catch (error) {
    if (error instanceof LinkError) throw error;
  }
  throw new LinkError('damaged');
}
