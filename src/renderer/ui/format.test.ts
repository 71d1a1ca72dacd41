import { expect, it } from 'vitest';
import { shortenCounts } from './format';

it.each([
  ['246,009 + 61,502 rows', '246K + 61.5K rows'],
  ['7,504,482 values filled', '7.5M values filled'],
  ['RMSE 1,141.3 on 615 rows', 'RMSE 1,141.3 on 615 rows'],
])('shortens the counts in %s', (text, short) => expect(shortenCounts(text)).toBe(short));
