export const KEYWORDS = new Set(
  `all and anti as asc between both by case cast check column cross default desc distinct div do else
  end escape except false for from full group having ilike in inner interval is join left like limit
  not null offset on only or order outer primary regexp right rlike select semi table then to true
  union unique user using when where window with`.split(/\s+/),
);

/** A name as SQL needs it: in double quotes unless it is a plain word. */
export function sqlName(name: string): string {
  const isPlain = /^[\p{L}_][\p{L}\p{N}_]*$/u.test(name) && !KEYWORDS.has(name.toLowerCase());
  return isPlain ? name : `"${name.replaceAll('"', '""')}"`;
}

/** The reverse of `sqlName`, and the same for text in single quotes. */
export function unquote(token: string): string {
  const [quote] = token;
  return /["'`]/.test(quote) ? token.slice(1, -1).replaceAll(quote + quote, quote) : token;
}
