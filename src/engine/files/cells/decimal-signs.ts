import type { Reporter } from '../../../shared/problems';
import { excerpt, type Decimal } from '../source';
import type { Evidence } from './evidence';
import type { CellParser } from './readings';

interface NumberColumn {
  name: string;
  evidence: Evidence;
  /** The user has set its type or the decimal sign. */
  isChosen: boolean;
  /** The sign that the column had in a model's training file. */
  preferred?: Decimal;
}

const opposite = (sign: Decimal): Decimal => (sign === '.' ? ',' : '.');

/**
 * Chooses each column's decimal sign from its own cells and the separator. Other columns can keep
 * it text or back a guess, but never change its values without a message.
 */
export class DecimalSigns {
  private readonly proven = new Set<Decimal | undefined>();
  /** Proven by a column that cannot be a list of choices. */
  private readonly certain = new Set<Decimal | undefined>();
  private readonly hasOpenPoints: boolean;

  constructor(
    columns: Evidence[],
    /** Undefined for a sheet or JSON. */
    private readonly delimiter: unknown,
    private readonly reporter: Reporter,
  ) {
    for (const { provenDecimal, isListLike, hasBareInteger } of columns) {
      this.proven.add(provenDecimal);
      if (!isListLike || !hasBareInteger) this.certain.add(provenDecimal);
    }
    this.hasOpenPoints = columns.some(
      ({ openNumber, parsed }) => openNumber?.includes('.') || parsed.isAmbiguous,
    );
  }

  /** Undefined where the column should stay text. */
  chooseParser(column: NumberColumn): CellParser | undefined {
    const { parsers, provenDecimal, openNumber, isListLike, collision } = column.evidence;
    if (openNumber !== undefined) return this.chooseForOpenCell(column, openNumber);
    if (!provenDecimal || column.isChosen || column.preferred === provenDecimal) return parsers[0];
    if (!this.acceptsSign(column, provenDecimal)) return undefined;
    if (isListLike && collision) {
      const merged = `${collision.map(excerpt).join(' and ')} in "${column.name}" are the same number`;
      const remedy = 'If they are different codes, set the type to text.';
      this.reporter.warn('ambiguous-number', `${merged}. ${remedy}`, { param: 'types' });
    }
    return parsers[0];
  }

  /** Cells such as 2,1 and 2,10 may be ticked boxes or versions, which are not the same number. */
  private acceptsSign({ name, evidence }: NumberColumn, sign: Decimal): boolean {
    const { delimiter } = this;
    const { isListLike, parsers, markedCell = '' } = evidence;
    const hasCollision = evidence.collision !== undefined;
    const hasConflict =
      this.proven.has(opposite(sign)) || (delimiter === ',' && this.hasOpenPoints);
    if (sign === '.') return !(delimiter === ';' && isListLike && hasConflict && hasCollision);
    const isUsual = delimiter === ';' || delimiter === undefined;
    const isDoubtful = isUsual ? hasConflict && hasCollision : hasConflict || hasCollision;
    if (isListLike && isDoubtful) return false;
    if (hasConflict || delimiter === ',' || (isListLike && !isUsual)) {
      const read = `${excerpt(markedCell)} in "${name}" is read as ${parsers[0].parse(markedCell)}`;
      this.reporter.note(
        'ambiguous-number',
        `${read}. If it is not a number, set the type to text.`,
        {
          param: 'types',
        },
      );
    }
    return true;
  }

  /** The sign that the separator and the other columns agree on for a cell such as 1.234. */
  private findBackedSign({ looksGrouped }: Evidence, mark: Decimal): Decimal | undefined {
    const { delimiter, proven, certain } = this;
    if (proven.has('.')) return proven.has(',') && mark === ',' ? undefined : '.';
    if (!proven.has(',')) return undefined;
    if (mark === ',') return delimiter === ';' || certain.has(',') ? ',' : undefined;
    if (delimiter === ',' || delimiter === undefined) return undefined;
    const isGrouped =
      delimiter === ';' ? certain.has(',') || looksGrouped : certain.has(',') && looksGrouped;
    return isGrouped ? ',' : undefined;
  }

  private chooseForOpenCell({ name, evidence, preferred }: NumberColumn, cell: string): CellParser {
    const { delimiter, proven } = this;
    const mark = cell.includes(',') ? ',' : '.';
    const backed = this.findBackedSign(evidence, mark);
    // Semicolons usually separate cells because the comma is the decimal sign.
    const sign = backed ?? preferred ?? (delimiter === ';' ? mark : '.');
    const [parser, other] = [sign, opposite(sign)].map(
      (wanted) => evidence.parsers.find(({ decimal }) => decimal === wanted) as CellParser,
    );
    const isFormatsOwn =
      mark === '.' &&
      (delimiter === ',' || delimiter === undefined || (delimiter !== ';' && !proven.has(',')));
    const isSettled = sign === preferred || (!preferred && backed !== undefined);
    const isAsWritten = sign === mark && (isSettled || (isFormatsOwn && !preferred));
    if (isAsWritten && !(mark === ',' && delimiter === ',')) return parser;
    const [taken, alternative] = [parser.parse(cell), other.parse(cell)];
    const isLikely = sign === preferred || (isSettled && sign === '.');
    this.reporter[isLikely ? 'note' : 'warn'](
      'ambiguous-number',
      `${excerpt(cell)} in "${name}" is read as ${taken}, but may mean ${alternative}. Set the decimal sign to be sure.`,
      {
        param: 'decimal',
        fix: {
          kind: 'set-param',
          label: `Read it as ${alternative}`,
          param: 'decimal',
          value: opposite(sign),
        },
      },
    );
    return parser;
  }
}
