import { createHash } from 'node:crypto';

/** The key of an artifact: SHA-256 of what makes it. The order of an object's keys does not count. */
export function keyOf(...ingredients: unknown[]): string {
  const canonical = JSON.stringify(ingredients, (_, value: unknown) => {
    if (ArrayBuffer.isView(value)) return createHash('sha256').update(bytesOf(value)).digest('hex');
    if (value instanceof Map) return [...value];
    if (value === null || typeof value !== 'object' || Array.isArray(value)) return value;
    return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
  });
  return createHash('sha256').update(canonical).digest('hex');
}

export function bytesOf(view: ArrayBufferView): Uint8Array {
  return new Uint8Array(view.buffer, view.byteOffset, view.byteLength);
}
