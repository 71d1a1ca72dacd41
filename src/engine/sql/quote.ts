export function quoteName(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}

/** A DuckDB string literal. Its parser would stop at a NUL. */
export function quoteText(text: string): string {
  const parts = text.split('\0').map((part) => `'${part.replaceAll("'", "''")}'`);
  return parts.length === 1 ? parts[0] : `(${parts.join(' || chr(0) || ')})`;
}

export function quoteSparkName(name: string): string {
  return `\`${name.replaceAll('`', '``')}\``;
}

/** Spark reads backslashes as escapes, and would replace `${name}` with a setting. */
export function quoteSparkText(text: string): string {
  const escaped = text
    .replace(/[\\']/g, '\\$&')
    .replace(
      /\p{Cc}|(?<=\$)\{/gu,
      (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`,
    );
  return `'${escaped}'`;
}
