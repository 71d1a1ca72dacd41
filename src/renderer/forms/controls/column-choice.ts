import type { ColumnSummary } from '../../../engine/pipeline/check';
import type { ColumnChoice, TypeFilter } from '../../../engine/table/schema';
import type { Json } from '../../../shared/json';
import { isRecord } from '../../state/records';
import { isOfType } from '../upstream';
import { listOf, textOf } from '../values';

export function choiceOf(value: Json | undefined): ColumnChoice {
  if (!isRecord(value)) return listOf(value).map(textOf);
  const types = Array.isArray(value.types) ? (value.types as TypeFilter[]) : undefined;
  return { types, except: listOf(value.except).map(textOf) };
}

export function jsonOf(choice: ColumnChoice): Json {
  if (Array.isArray(choice)) return choice;
  const { types, except } = choice;
  return { ...(types && { types }), ...(except?.length ? { except } : {}) };
}

export function namesChosen(choice: ColumnChoice, columns: ColumnSummary[]): string[] {
  if (Array.isArray(choice)) return choice;
  const except = new Set(choice.except);
  return columns
    .filter(({ name, type }) => isOfType(type, choice.types) && !except.has(name))
    .map(({ name }) => name);
}

/** Ticks or unticks names. Under a rule, that removes or adds exceptions. */
export function withNames(choice: ColumnChoice, names: string[], isChosen: boolean): ColumnChoice {
  const changed = (list: string[], isAdded: boolean): string[] => {
    const given = new Set(names);
    return isAdded ? [...new Set([...list, ...names])] : list.filter((name) => !given.has(name));
  };
  return Array.isArray(choice)
    ? changed(choice, isChosen)
    : { ...choice, except: changed(choice.except ?? [], !isChosen) };
}

export function describeChoice(choice: ColumnChoice): string {
  if (Array.isArray(choice)) return choice.join(', ');
  const which = choice.types ? `All ${choice.types.join(' and ')}` : 'All columns';
  return choice.except?.length ? `${which} but ${choice.except.join(', ')}` : which;
}
