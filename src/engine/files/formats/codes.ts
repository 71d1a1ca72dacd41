const DECIMAL = /^[-+]?\d+[.,](\d+)$/;

/**
 * Whether cells that the file stores as text are codes that only look like numbers, such as the
 * sections 1.1 and 1.10, or the well 1E5. Amounts such as 12.50 and 3.00 are not.
 */
export function looksLikeCodes(texts: Iterable<string>): boolean {
  const decimals = new Set<number>();
  let hasFinalZero = false;
  for (const text of texts) {
    if (/^\d+e\d+$/i.test(text)) return true;
    const fraction = DECIMAL.exec(text)?.[1];
    if (fraction === undefined) continue;
    decimals.add(fraction.length);
    hasFinalZero ||= fraction.endsWith('0');
  }
  return hasFinalZero && decimals.size > 1;
}

/** Whether two of these distinct cells, one of them stored as text, would be the same number. */
export function wouldMerge(cells: Iterable<string>, texts: ReadonlySet<string>): boolean {
  const byValue = new Map<number, string>();
  for (const cell of cells) {
    if (!/^[-+]?\d{1,15}([.,]\d+)?$/.test(cell)) continue;
    // 1,000 may be a thousand, which says nothing against 1.
    const value = Number(/,\d{3}$/.test(cell) ? NaN : cell.replace(',', '.'));
    const other = Number.isNaN(value) ? undefined : byValue.get(value);
    if (other !== undefined && (texts.has(cell) || texts.has(other))) return true;
    byValue.set(value, cell);
  }
  return false;
}
