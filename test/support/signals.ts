import { makeTable } from './tables';

/** Rows with an interaction, a category and telling gaps; scripts/fixtures/boosting.py makes the same. */
export function signalCells(count: number, skipped = 0) {
  let state = 1;
  const draw = () => (state = (state * 48271) % 2147483647) / 2147483647;
  const rows = Array.from({ length: skipped + count }, () => {
    const [a, b, c, d, group, gap, noise, zero] = Array.from({ length: 8 }, draw);
    const level = Math.floor(group * 12);
    const wave = Math.sin(6 * b) * (c > 0.5 ? 1 : -0.5);
    const signal = 2 * a + wave + ((level * 7) % 12) / 8 + (gap < 0.2 ? 1 : d) - 2.2;
    const amount = signal + Math.log(noise / (1 - noise)) / 2;
    const size = -Math.log(noise) * Math.exp(signal);
    return {
      a,
      b,
      c,
      d: gap < 0.2 ? null : d,
      group: `group ${level}`,
      amount,
      flag: Number(amount > 0),
      grade: Number(amount > -0.6) + Number(amount > 0.6),
      count: Math.floor(size),
      claim: zero < 0.4 ? 0 : size,
      signal,
    };
  }).slice(skipped);
  return Object.fromEntries(
    Object.keys(rows[0]).map((name) => [name, rows.map((row) => row[name])]),
  );
}

export const signalTable = (count: number, skipped = 0) => makeTable(signalCells(count, skipped));

export const SIGNAL_COLUMNS = ['a', 'b', 'c', 'd', 'group'];
