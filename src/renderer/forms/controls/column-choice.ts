import type { ColumnSummary } from '../../../engine/pipeline/check';
import type { ColumnChoice, TypeFilter } from '../../../engine/table/schema';
import { isRecord, type Json } from '../../../shared/json';
import { isOfType } from './upstream';
import { toList, toText } from './values';

export function parseChoice(value: Json | undefined): ColumnChoice {
  if (!isRecord(value)) return toList(value).map(toText);
  const types = Array.isArray(value.types) ? (value.types as TypeFilter[]) : undefined;
  return { types, except: toList(value.except).map(toText) };
}

export function choiceToJson(choice: ColumnChoice): Json {
  if (Array.isArray(choice)) return choice;
  const { types, except } = choice;
  return { ...(types && { types }), ...(except?.length ? { except } : {}) };
}

export function listChosenNames(choice: ColumnChoice, columns: ColumnSummary[]): string[] {
  if (Array.isArray(choice)) return choice;
  const except = new Set(choice.except);
  return columns
    .filter(({ name, type }) => isOfType(type, choice.types) && !except.has(name))
    .map(({ name }) => name);
}

/** Ticks or unticks names. Under a rule, that removes or adds exceptions. */
export function withNames(choice: ColumnChoice, names: string[], isChosen: boolean): ColumnChoice {
  const update = (list: string[], isAdded: boolean): string[] => {
    const given = new Set(names);
    return isAdded ? [...new Set([...list, ...names])] : list.filter((name) => !given.has(name));
  };
  return Array.isArray(choice)
    ? update(choice, isChosen)
    : { ...choice, except: update(choice.except ?? [], !isChosen) };
}

export function describeChoice(choice: ColumnChoice): string {
  if (Array.isArray(choice)) return choice.join(', ');
  const which = choice.types ? `All ${choice.types.join(' and ')}` : 'All columns';
  return choice.except?.length ? `${which} but ${choice.except.join(', ')}` : which;
}
