import { isUtf8 } from 'node:buffer';
import { fail } from '../../shared/problems';
import { chooseLatinPage, hasCommonHangul, isHebrew, type Decode } from './code-pages';

const BYTE_ORDER_MARKS: [string, string][] = [
  ['efbbbf', 'utf-8'],
  ['fffe0000', 'utf-32le'],
  ['0000feff', 'utf-32be'],
  ['fffe', 'utf-16le'],
  ['feff', 'utf-16be'],
];

/** UTF-8 in which some letters are Western bytes, as after an edit in an older program. */
export const MIXED = 'utf-8 with windows-1252';

/**
 * What a word usually looks like in each code page, byte by byte. Statistical detectors need
 * sentences, and a table often has only a few names. The first of equally good matches wins.
 */
const WORD_SHAPES: [string, RegExp][] = [
  [
    'windows-1252',
    /^(?!.*[\xc0-\xff]{4})(?![\xa1-\xff]{3})(?!(?:[\xa1-\xff]{2})$)[\x80\x84\x85\x91-\x97\xa0-\xbf]*[@-~\x8a\x8c\x8e\x92\x96\x9a\x9c\x9e\xa0\xb4\xb5\xc0-\xff]*[\x80\x85\x91-\x99\xa0-\xb3\xba-\xbe]*$/,
  ],
  [
    'windows-1250',
    /^(?=.*[a-z])(?!.*[\x80-\xff]{5})[A-Za-z\x8a-\x8f\x9a-\x9f\xa1\xa3\xa5\xa6\xa9\xaa\xac\xae\xaf\xb1\xb3\xb6\xb9\xba\xbc\xbe-\xff]+$/,
  ],
  [
    'windows-1251',
    /^\xab?(?:[\xa8\xaa\xaf\xb2\xc0-\xdf]?[_\xb3\xb8\xba\xbf\xe0-\xff]*|[_\xa8\xc0-\xdf]+|[\x96\x97\xb9])\xbb?$/,
  ],
  ['windows-1253', /^[\xa2\xb8-\xbf\xc1-\xd9]?[\xdc-\xfe]{2,}$/],
  ['shift_jis', /^(?:[@-~]|[\x81-\x83\x87-\x98][@-~\x80-\xfc])+$/],
  ['gb18030', /^(?:[@-~]|[\xa1-\xa3\xa8\xb0-\xf7][\xa1-\xfe])+$/],
  ['euc-kr', /^(?:[@-~]|[\xa1\xb0-\xc8][\xa1-\xfe])+$/],
  ['big5', /^(?:[@-~]|[\xa1-\xc6][@-~\xa1-\xfe])+$/],
  ['euc-jp', /^(?:[@-~]|[\xa1\xa4\xa5\xb0-\xcf][\xa1-\xfe])+$/],
  ['koi8-r', /^[\xe0-\xff]?[\xa3\xc0-\xdf]+$/],
];

/** Korean uses a part of the Chinese range, so this many bytes within that part decide for it. */
const BYTES_FOR_KOREAN = 20;

/** The words that hold a byte beyond ASCII, one character per byte. */
export function findNonAsciiWords(bytes: Buffer): string[] {
  return (bytes.toString('latin1').match(/[@-{}~\x80-\xff]+/g) ?? []).filter((word) =>
    /[\x80-\xff]/.test(word),
  );
}

/** The encoding that a byte-order mark declares, or that the zero bytes of UTF-16 indicate. */
export function detectUnicodeEncoding(head: Buffer): string | undefined {
  const start = head.toString('hex', 0, 4);
  const marked = BYTE_ORDER_MARKS.find(([mark]) => start.startsWith(mark));
  if (marked) return marked[1];
  const zeros = [0, 0];
  const bytes = head.subarray(0, 1024);
  bytes.forEach((byte, position) => (zeros[position % 2] += Number(byte === 0)));
  if (Math.max(...zeros) < bytes.length / 6 || Math.min(...zeros) > bytes.length / 50)
    return undefined;
  return zeros[1] > zeros[0] ? 'utf-16le' : 'utf-16be';
}

/** The likeliest encoding of words that are not all UTF-8. */
export async function guessEncoding(all: string[]): Promise<string> {
  const words = all.map((word) => word.slice(0, 200));
  const valid = all.filter((word) => isUtf8(Buffer.from(word, 'latin1')));
  if (2 * valid.length >= words.length) return MIXED;
  if (isHebrew(words)) return 'windows-1255';
  const shares = new Map(
    WORD_SHAPES.map(([name, shape]) => [
      name,
      words.filter((word) => shape.test(word)).length / words.length,
    ]),
  );
  const best = Math.max(...shares.values());
  const iconv = (await import('iconv-lite')).default;
  const decode: Decode = (word, encoding) => iconv.decode(Buffer.from(word, 'latin1'), encoding);
  if (shares.get('euc-kr') === best && best > 0.9) {
    const isAlone = shares.get('windows-1252') !== best && shares.get('windows-1251') !== best;
    const isLong = words.join('').length >= BYTES_FOR_KOREAN;
    if ((isAlone && isLong) || hasCommonHangul(words, decode)) return 'euc-kr';
  }
  const [fitting] = [...shares].find(([, share]) => share >= best - 0.02 && share >= 0.6) ?? [];
  if (fitting) return /^windows-125[02]$/.test(fitting) ? chooseLatinPage(words, decode) : fitting;
  const { detect } = await import('chardet');
  const name = detect(Buffer.from(words.join(' '), 'latin1'))?.toLowerCase() ?? '';
  return /^(windows|iso-8859-[2-9]$|euc|big5|gb|shift|koi)/.test(name) ? name : 'windows-1252';
}

export interface Decoder {
  /** Throws `NotUtf8` rather than replacing a byte. */
  write(bytes: Buffer): string;
  end(): string | undefined;
}

export class NotUtf8 extends Error {}

const UTF8_OR_SINGLE_BYTE =
  /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\xff]/g;

/** Holds back the last bytes of a chunk where they may be the start of a UTF-8 character. */
function createChunkDecoder(decode: (bytes: Buffer) => string): Decoder {
  let held: Buffer = Buffer.alloc(0);
  return {
    write(chunk) {
      const bytes = held.length > 0 ? Buffer.concat([held, chunk]) : chunk;
      const tail = /[\xc0-\xff][\x80-\xbf]*$/.exec(bytes.subarray(-3).toString('latin1'));
      const end = bytes.length - (tail?.[0].length ?? 0);
      held = bytes.subarray(end);
      return decode(bytes.subarray(0, end));
    },
    end: () => decode(held),
  };
}

export function isUtf8Name(encoding: string): boolean {
  return /^utf[-_]?8(-sig)?$/i.test(encoding);
}

export async function createDecoder(encoding: string): Promise<Decoder> {
  if (isUtf8Name(encoding)) {
    return createChunkDecoder((bytes) => {
      if (!isUtf8(bytes)) throw new NotUtf8();
      return bytes.toString();
    });
  }
  const iconv = (await import('iconv-lite')).default;
  if (encoding === MIXED) {
    const decodeMatch = (match: string): string =>
      iconv.decode(Buffer.from(match, 'latin1'), match.length > 1 ? 'utf-8' : 'windows-1252');
    return createChunkDecoder((bytes) =>
      bytes.toString('latin1').replace(UTF8_OR_SINGLE_BYTE, decodeMatch),
    );
  }
  const unknown = `"${encoding}" is not a known encoding. Try utf-8, windows-1252, gb18030 or shift_jis.`;
  if (!iconv.encodingExists(encoding)) fail('bad-parameter', unknown, { param: 'encoding' });
  return iconv.getDecoder(encoding);
}
