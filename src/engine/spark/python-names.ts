const splitWords = (words: string): Set<string> => new Set(words.trim().split(/\s+/));

export const KEYWORDS = splitWords(`
  and as assert async await break class continue def del elif else except finally for from global
  if import in is lambda nonlocal not or pass raise return try while with yield match case`);

/** The built-ins that helpers may use, and that a notebook's user may want. */
export const BUILT_INS = splitWords(`
  abs all any bin bool bytes callable dict dir divmod enumerate eval exec filter float format getattr
  hasattr hash id input int isinstance iter len list map max min next object open pow print property
  range repr reversed round set setattr slice sorted str sum super tuple type vars zip
  classmethod frozenset issubclass staticmethod
  Exception IndexError KeyError NotImplementedError RuntimeError TypeError ValueError`);

/** The Spark session, and the runner's function for reporting progress. */
export const SESSION_NAMES = splitWords('spark send_event');
