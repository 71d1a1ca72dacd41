import { fail } from '../../shared/problems';
import { noteSharedBytes } from './garbage';
import { MAX_TABLE_BYTES } from './memory';

export type NumberArray = Float64Array | Int32Array | Uint32Array | Uint8Array;

interface ArrayType<T> {
  new (buffer: SharedArrayBuffer): T;
  readonly BYTES_PER_ELEMENT: number;
}

export function checkTableBytes(bytes: number, what: string): void {
  if (bytes <= MAX_TABLE_BYTES) return;
  const megabytes = (count: number): string => `${Math.ceil(count / 2 ** 20)} MB`;
  fail(
    'too-large',
    `${what} needs ${megabytes(bytes)} of memory, and the limit is ` +
      `${megabytes(MAX_TABLE_BYTES)}. Use fewer rows or columns, or run the pipeline on Spark.`,
  );
}

/** A zeroed array that every worker can read: `shared(Float64Array, rows)`. */
export function allocateShared<T>(Type: ArrayType<T>, length: number): T {
  const bytes = length * Type.BYTES_PER_ELEMENT;
  checkTableBytes(bytes, 'One column');
  noteSharedBytes(bytes);
  return new Type(new SharedArrayBuffer(bytes));
}

export function copyToShared<T extends NumberArray>(
  Type: ArrayType<T>,
  values: ArrayLike<number>,
): T {
  const copy = allocateShared(Type, values.length);
  copy.set(values);
  return copy;
}

/** Every buffer that `value` refers to, each once. */
export function collectBuffers(value: unknown): Set<ArrayBufferLike> {
  const buffers = new Set<ArrayBufferLike>();
  const seen = new Set<object>();
  const visit = (item: unknown): void => {
    if (typeof item !== 'object' || item === null || seen.has(item)) return;
    seen.add(item);
    if (ArrayBuffer.isView(item)) buffers.add(item.buffer);
    else Object.values(item).forEach(visit);
  };
  visit(value);
  return buffers;
}

export function countBufferBytes(buffers: Iterable<ArrayBufferLike>): number {
  return [...buffers].reduce((sum, buffer) => sum + buffer.byteLength, 0);
}
