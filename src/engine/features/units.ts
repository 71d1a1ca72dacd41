const CURRENCY_NAMES: Record<string, string> = {
  $: 'usd us$ dollar',
  '€': 'eur euro',
  '£': 'gbp',
  '¥': 'jpy cny rmb yen yuan 円 元',
  '₹': 'inr rs',
  '₩': 'krw 원',
  '₽': 'rub руб',
  kr: 'kr sek nok dkk',
  zł: 'zł pln',
  kč: 'kč czk',
  r$: 'r$ brl',
  c$: 'c$ ca$ cad',
  a$: 'a$ au$ aud',
  chf: 'chf fr',
};
const CURRENCY_CODES = 'aed ars hkd huf idr ils mxn myr ngn nzd php ron sar sgd thb try twd zar';

const CURRENCIES = new Map([
  ...Object.entries(CURRENCY_NAMES).flatMap(([currency, names]) =>
    names.split(' ').map((name) => [name, currency] as const),
  ),
  ...CURRENCY_CODES.split(' ').map((code) => [code, code] as const),
]);

/** By quantity: the spellings of each unit, and its size. Models store the first spelling. */
const SIZES: Record<string, Record<string, number>> = {
  mass: { mg: 1e-3, 'g gram': 1, 'kg kilo': 1e3, 't tonne': 1e6, oz: 28.349523125, lb: 453.59237 },
  length: {
    mm: 1e-3,
    cm: 1e-2,
    'm metre meter': 1,
    km: 1e3,
    'in inch inches': 0.0254,
    'ft feet': 0.3048,
    'mi mile': 1609.344,
  },
  area: { 'm2 sqm': 1, 'ft2 sqft': 0.09290304, ha: 1e4, acre: 4046.8564224 },
  volume: { ml: 1e-3, cl: 1e-2, 'l litre liter': 1 },
  data: { kb: 1e3, mb: 1e6, gb: 1e9, tb: 1e12 },
  time: {
    ms: 1e-3,
    'seconds second s sec': 1,
    'minutes minute min': 60,
    'hours hour h hr': 3600,
    'days day d': 86_400,
    'weeks week wk': 604_800,
    'months month mo': 2_629_800,
    'years year y yr': 31_557_600,
  },
};

const MEASURES = new Map(
  Object.entries(SIZES).flatMap(([quantity, units]) =>
    Object.entries(units).flatMap(([names, size]) =>
      names.split(' ').map((name, _, [unit]) => [name, { unit, quantity, size }] as const),
    ),
  ),
);

export function isCurrency(unit: string): boolean {
  return CURRENCIES.has(unit) || /^[a-z]{0,2}\p{Sc}$/u.test(unit);
}

export function isMeasure(unit: string): boolean {
  return MEASURES.has(unit);
}

/** One spelling for each unit: "EUR" is "€", and "Yr" is "years". */
export function normalizeUnit(written: string): string {
  const name = written.toLowerCase().replace(/[. ]/g, '');
  const singular = name.length > 2 ? name.replace(/s$/, '') : name;
  const find = (unit: string): string | undefined =>
    CURRENCIES.get(unit) ?? MEASURES.get(unit)?.unit;
  return find(name) ?? find(singular) ?? singular;
}

/** What to multiply by to convert between two units, if they measure the same quantity. */
export function findConversion(from: string, to: string): number | undefined {
  const [given, wanted] = [MEASURES.get(from), MEASURES.get(to)];
  return given && given.quantity === wanted?.quantity ? given.size / wanted.size : undefined;
}
