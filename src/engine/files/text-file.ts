import { isAscii, isUtf8 } from 'node:buffer';
import { createWriteStream } from 'node:fs';
import { open } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';
import { LIMITS } from '../../shared/limits';
import { fail } from '../../shared/problems';
import {
  createDecoder,
  detectUnicodeEncoding,
  findNonAsciiWords,
  guessEncoding,
  isUtf8Name,
  MIXED,
  NotUtf8,
} from './encoding';
import { isGzipped, streamBytes } from './format';
import { ReadAgain, retryOnReadAgain, type ReadContext } from './source';

const WORDS_FOR_A_GUESS = 500;
const CHUNKS_FOR_A_GUESS = 8;
const MAX_HEAD_CHARACTERS = 4 * LIMITS.cellBytes;
/** Text is formatted while this much of the text before it is still being written. */
const WRITE_BUFFER_BYTES = 2 ** 25;

interface ByteReader {
  /** Returns how many bytes it has filled in, and 0 at the end. */
  read(target: Uint8Array): Promise<number>;
  close(): Promise<unknown>;
}

export function countLineEnds(text: string): number {
  let count = 0;
  for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) count++;
  return count;
}

/** The one place where bytes become text: unpacked, decoded, and with `\n` for every line end. */
export class TextFile {
  encoding: string;

  constructor(
    readonly path: string,
    private readonly given: string | undefined,
    private readonly context: ReadContext,
  ) {
    this.encoding = given ?? 'utf-8';
  }

  /** Throws `ReadAgain` where the file turns out not to be UTF-8. */
  async *chunks(): AsyncGenerator<string> {
    let decoder;
    let isFirst = true;
    let held = '';
    try {
      for await (const bytes of streamBytes(this.path)) {
        this.context.checkCancelled?.();
        decoder ??= await createDecoder(this.resolveEncoding(bytes));
        const decoded = held + decoder.write(bytes);
        held = /\r{0,2}$/.exec(decoded.slice(-2))?.[0] ?? '';
        const text = withPlainLineEnds(decoded.slice(0, decoded.length - held.length));
        yield isFirst ? text.replace(/^\ufeff+/, '') : text;
        isFirst = false;
      }
      yield withPlainLineEnds(held + (decoder?.end() ?? ''));
    } catch (error) {
      if (!(error instanceof NotUtf8)) throw error;
      await this.guessAgain();
      throw new ReadAgain();
    }
  }

  /** The text as UTF-8, once `head` has found the encoding. Pass what is read to `checkBytes`. */
  async openBytes(): Promise<ByteReader> {
    if (isUtf8Name(this.encoding) && !(await isGzipped(this.path))) {
      const file = await open(this.path);
      return {
        read: async (target) => (await file.read(target, 0, target.length, null)).bytesRead,
        close: () => file.close(),
      };
    }
    const chunks = this.chunks();
    let held = Buffer.alloc(0);
    return {
      async read(target) {
        while (held.length === 0) {
          const { done, value } = await chunks.next();
          if (done) return 0;
          held = Buffer.from(value);
        }
        const count = held.copy(target);
        held = held.subarray(count);
        return count;
      },
      close: () => chunks.return(undefined),
    };
  }

  /** Throws `ReadAgain` where these whole lines show that the file is not UTF-8. */
  async checkBytes(lines: Uint8Array): Promise<void> {
    if (isUtf8(lines)) return;
    await this.guessAgain();
    throw new ReadAgain();
  }

  /** At least this many characters and lines, where the file has them. */
  head(characters: number, lines: number): Promise<{ text: string; isWhole: boolean }> {
    return retryOnReadAgain(async () => {
      let text = '';
      let lineEnds = 0;
      for await (const chunk of this.chunks()) {
        const isEnough =
          (text.length >= characters && lineEnds >= lines) || text.length > MAX_HEAD_CHARACTERS;
        if (isEnough && chunk !== '') return { text, isWhole: false };
        text += chunk;
        lineEnds += countLineEnds(chunk);
      }
      return { text, isWhole: true };
    });
  }

  private resolveEncoding(head: Buffer): string {
    if (this.given !== undefined) return this.given;
    if (this.encoding === 'utf-8') this.encoding = detectUnicodeEncoding(head) ?? 'utf-8';
    const controls = head.subarray(0, 1024).filter((byte) => byte < 9 || (byte > 13 && byte < 27));
    const isBinary = controls.length > 8 && controls.some((byte) => byte > 1);
    if (this.encoding === 'utf-8' && (isBinary || head.toString('latin1', 0, 5) === '%PDF-')) {
      const formats = 'CSV, Excel, Parquet, JSON and Arrow';
      fail('bad-file', `"${this.path}" is not a table. Kindling reads ${formats}.`, {
        param: 'path',
      });
    }
    return this.encoding;
  }

  private async guessAgain(): Promise<void> {
    const details = { param: 'encoding' };
    if (this.given !== undefined) {
      fail(
        'bad-encoding',
        `"${this.path}" is not ${this.given}. Clear the encoding to detect it.`,
        details,
      );
    }
    const words: string[] = [];
    let chunksSinceFault = 0;
    for await (const bytes of streamBytes(this.path)) {
      this.context.checkCancelled?.();
      if (!isAscii(bytes)) words.push(...findNonAsciiWords(bytes).slice(0, WORDS_FOR_A_GUESS));
      if (chunksSinceFault > 0 || !isUtf8(bytes)) chunksSinceFault++;
      if (chunksSinceFault > CHUNKS_FOR_A_GUESS) break;
    }
    this.encoding = await guessEncoding(words);
    const word = words.find((candidate) => !isUtf8(Buffer.from(candidate, 'latin1'))) ?? '';
    const decoder = await createDecoder(this.encoding);
    const example = decoder.write(Buffer.from(`${word.slice(0, 40)} `, 'latin1')).trim();
    const fault = this.encoding === MIXED ? 'Parts of the file are' : 'The file is';
    this.context.note(
      'guessed-encoding',
      `${fault} not UTF-8, so it is read as ${this.encoding}. If "${example}" looks wrong, set the encoding.`,
      details,
    );
  }
}

function withPlainLineEnds(text: string): string {
  return text.includes('\r') ? text.replace(/\r{1,2}\n|\r/g, '\n') : text;
}

/** Writes to `path`, and compresses if the final `name` ends in .gz. */
export async function writeText(
  path: string,
  name: string,
  chunks: AsyncIterable<string | Uint8Array>,
): Promise<void> {
  const gzip = /\.gz$/i.test(name) && (await import('node:zlib')).createGzip();
  const file = createWriteStream(path, { highWaterMark: WRITE_BUFFER_BYTES });
  await (gzip ? pipeline(chunks, gzip, file) : pipeline(chunks, file));
}
