import { runNode } from './run';
import { makeTable } from './tables';

// The rows of scripts/fixtures/customers.py, bit for bit.

const CITIES = ['Lyon', 'Oslo', 'Pune', 'Quito', 'Riga', 'Suva'];
const CITY_EFFECTS = [0, 0.8, -0.6, 0.3, -1, 0.5];
const PLANS = ['basic', 'plus', 'team'];
const MODULUS = 2 ** 31 - 1;
export const TEST_SEED = 777;

function customer(uniform: () => number) {
  const bell = () => uniform() + uniform() + uniform() - 1.5;
  const age = Math.trunc(18 + 50 * uniform());
  const income = 30000 + 20000 * bell() + 300 * age;
  const member = Number(uniform() < 0.3);
  const visits = Math.trunc(8 * uniform() * uniform());
  const city = Math.trunc(3 * (uniform() + uniform()));
  const plan = Math.trunc(3 * uniform());
  let signal = (age - 40) / 20 - (income - 43000) / 12000 + CITY_EFFECTS[city];
  signal += (member * (visits - 1)) / 2 + (plan - 1) / 3;
  return {
    age,
    income,
    noise: bell(),
    member,
    visits,
    city: CITIES[city],
    plan: PLANS[plan],
    street: `street ${Math.trunc(1400 * uniform())}`,
    weight: 0.5 + 2 * uniform(),
    spend: 100 + 20 * signal + 15 * bell(),
    left: Number(signal + 2.5 * bell() > 0.6),
    tier: Math.min(2, Math.max(0, Math.trunc(1.5 + signal / 2 + 1.5 * bell()))),
  };
}

export function customers(count: number, seed = 2024) {
  let state = seed;
  const uniform = () => (state = (state * 48271) % MODULUS) / MODULUS;
  const rows = Array.from({ length: count }, () => customer(uniform));
  return makeTable(
    Object.fromEntries(Object.keys(rows[0]).map((name) => [name, rows.map((row) => row[name])])),
  );
}

/** Adds `features` from these columns; a name like `city_vector` or `city_index` is encoded first. */
export async function withFeatures(table: ReturnType<typeof makeTable>, columns: string[]) {
  for (const [type, suffix] of [
    ['one-hot', '_vector'],
    ['string-indexer', '_index'],
  ]) {
    const encoded = columns
      .filter((name) => name.endsWith(suffix))
      .map((name) => name.replace(suffix, ''));
    if (encoded.length > 0) table = (await runNode(type, { columns: encoded }, table)).table;
  }
  return (await runNode('assemble', { columns }, table)).table;
}
