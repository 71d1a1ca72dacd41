import { ownValue } from '../../shared/json';
import { formatNames } from '../../shared/wording';
import { findLeaks } from '../recipe/advice/leaks';
import { getLineage, listAncestry } from '../table/lineage';
import { findColumn } from '../table/schema';
import type { Column, Table } from '../table/types';
import { behavesLikeCode } from './numeric-codes';
import { guessRole, type Guess, type Role } from './roles';
import { listTargets } from './target-statistics';
import type { ScalarColumn } from './text-values';

/** What Prepare features does with a column, and why. */
export interface Decision extends Guess {
  name: string;
  /** The user chose the role. */
  isChosen?: true;
  isLeak?: true;
}

function comesFrom(column: Column, label: Column): boolean {
  const { id } = getLineage(label);
  return listAncestry(getLineage(column)).some(
    (lineage) =>
      lineage.id === id || (lineage.kind === 'opaque' && lineage.summarises?.includes(id)),
  );
}

/** The decisions that need no values of the label. */
export function decideByValues(
  table: Table,
  columns: Column[],
  label: Column | undefined,
  roles: Record<string, Role>,
): Decision[] {
  return columns.map((column): Decision => {
    const { name } = column;
    const role = ownValue(roles, name);
    if (role) return { name, role, reason: 'has this role by your choice', isChosen: true };
    if (label && comesFrom(column, label))
      return { name, role: 'ignore', reason: `is made from "${label.name}"`, isLeak: true };
    if (name === table.split?.group?.name)
      return {
        name,
        role: 'ignore',
        reason: 'names the groups of the split',
      };
    return { name, ...guessRole(column) };
  });
}

/** Leaves out leaks and finds numeric codes. In `parsed`, amounts and dates are no longer text. */
export function decideByLabel(parsed: Table, decisions: Decision[], label: string): Decision[] {
  const used = decisions.filter(({ role }) => role !== 'ignore').map(({ name }) => name);
  const leaks = new Map(
    findLeaks(parsed, label, used).map(({ columns: [culprit, ...others] }) => [culprit, others]),
  );
  const targets = listTargets(findColumn(parsed, label) as ScalarColumn);
  return decisions.map((decision): Decision => {
    const { name, role, isChosen } = decision;
    if (isChosen) return decision;
    const partners = leaks.get(name);
    if (partners) {
      const how = partners.length > 0 ? `together with ${formatNames(partners)}` : 'alone';
      const reason = `predicts "${label}" almost perfectly ${how}`;
      return { name, role: 'ignore', reason, isLeak: true };
    }
    const column = findColumn(parsed, name);
    if (role !== 'number' || column.type !== 'integer' || !behavesLikeCode(column, targets))
      return decision;
    return {
      name,
      role: 'code',
      reason: `holds whole numbers, and "${label}" jumps between neighbouring ones`,
    };
  });
}
