/** The part of WebAssembly's binary format that programs need. */

export const OP = {
  unreachable: 0x00,
  block: 0x02,
  loop: 0x03,
  if: 0x04,
  else: 0x05,
  end: 0x0b,
  br: 0x0c,
  brIf: 0x0d,
  call: 0x10,
  localGet: 0x20,
  localSet: 0x21,
  localTee: 0x22,
  globalGet: 0x23,
  globalSet: 0x24,
  load: 0x28,
  loadByte: 0x2d,
  store: 0x36,
  const: 0x41,
  eqz: 0x45,
  geUnsigned: 0x4f,
  atomicPrefix: 0xfe,
} as const;

export const BINARY_OP = {
  '==': 0x46,
  '!=': 0x47,
  '<': 0x48,
  'u<': 0x49,
  '>': 0x4a,
  '<=': 0x4c,
  '>=': 0x4e,
  '+': 0x6a,
  '-': 0x6b,
  '*': 0x6c,
  '%': 0x6f,
  '&': 0x71,
  '|': 0x72,
  '^': 0x73,
  '<<': 0x74,
  '>>': 0x75,
  '>>>': 0x76,
} as const;

/** These follow `OP.atomicPrefix`. */
export const ATOMIC_OP = {
  fence: 0x03,
  load: 0x10,
  store: 0x17,
  add: 0x1e,
  sub: 0x25,
  and: 0x2c,
  or: 0x33,
  xor: 0x3a,
  xchg: 0x41,
  cmpxchg: 0x48,
} as const;

export const I32 = 0x7f;
export const NO_RESULT = 0x40;
export const WORD_ALIGNMENT = 2;
export const PAGE_BYTES = 65_536;

export function unsigned(value: number): number[] {
  const low = value & 0x7f;
  const rest = value >>> 7;
  return rest === 0 ? [low] : [low | 0x80, ...unsigned(rest)];
}

export function signed(value: number): number[] {
  const low = value & 0x7f;
  const rest = value >> 7;
  const isLast = rest === (low & 0x40 ? -1 : 0);
  return isLast ? [low] : [low | 0x80, ...signed(rest)];
}

export function vector(items: number[][]): number[] {
  return unsigned(items.length).concat(items.flat());
}

export function sized(bytes: number[]): number[] {
  return unsigned(bytes.length).concat(bytes);
}

export function name(text: string): number[] {
  return sized([...new TextEncoder().encode(text)]);
}
