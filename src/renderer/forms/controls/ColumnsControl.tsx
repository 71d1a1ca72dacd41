import { useState, type KeyboardEvent, type ReactNode } from 'react';
import { formatCount } from '../../../charts/format';
import type { ColumnSummary } from '../../../engine/pipeline/check';
import type { ColumnChoice, ColumnRule, TypeFilter } from '../../../engine/table/schema';
import { toggleItem } from '../../state/records';
import { Button, Checkbox, SearchInput, Tabs, TypeIcon } from '../../ui';
import { choiceToJson, listChosenNames, parseChoice, withNames } from './column-choice';
import { ColumnList, type ColumnRow } from './ColumnList';
import { ColumnOrder } from './ColumnOrder';
import type { ControlProps } from './control';
import { filterByName, isOfType } from './upstream';
import './columns.css';

const KINDS: TypeFilter[] = ['numeric', 'text', 'index', 'vector', 'date', 'timestamp'];
const MODES = [
  { id: 'list', title: 'By name' },
  { id: 'rule', title: 'By type' },
] as const;

interface TypeRuleProps {
  rule: ColumnRule;
  columns: ColumnSummary[];
  onChange(rule: ColumnRule): void;
}

function TypeRule({ rule, columns, onChange }: TypeRuleProps): ReactNode {
  const countColumns = (kind: TypeFilter): number =>
    columns.filter(({ type }) => isOfType(type, [kind])).length;
  const kinds = [
    ...new Set([...KINDS.filter((kind) => countColumns(kind) > 0), ...(rule.types ?? [])]),
  ];
  const chosen = rule.types ?? kinds;
  return (
    <div className="chips" role="group" aria-label="Types">
      {kinds.map((kind) => (
        <Button
          key={kind}
          size="small"
          aria-pressed={chosen.includes(kind)}
          onClick={() =>
            onChange({ ...rule, types: toggleItem(chosen, kind, !chosen.includes(kind)) })
          }
        >
          {kind} ({formatCount(countColumns(kind))})
        </Button>
      ))}
    </div>
  );
}

/** The available columns, after any chosen ones that are not available. */
function listRows(
  choice: ColumnChoice,
  columns: ColumnSummary[],
  usable: ColumnSummary[],
): ColumnRow[] {
  const types = new Map(columns.map(({ name, type }) => [name, type]));
  if (!Array.isArray(choice)) {
    const gone = [...new Set(choice.except)].filter((name) => !types.has(name));
    return [
      ...gone.map((name) => ({ name })),
      ...columns.filter(({ type }) => isOfType(type, choice.types)),
    ];
  }
  const offered = new Set(usable.map(({ name }) => name));
  const unknownNames = [...new Set(choice)].filter((name) => !offered.has(name));
  return [...unknownNames.map((name) => ({ name, type: types.get(name) })), ...usable];
}

export function ColumnsControl({
  id,
  spec,
  value,
  detected,
  columns,
  onChange,
}: ControlProps): ReactNode {
  const [query, setQuery] = useState('');
  const [isOrdering, setOrdering] = useState(false);
  const types = spec.control.kind === 'columns' ? spec.control.types : undefined;
  const usable = columns.filter(({ type }) => isOfType(type, types));
  const choice = parseChoice(value ?? spec.default ?? detected);
  const isList = Array.isArray(choice);
  const names = listChosenNames(choice, columns);
  const chosen = new Set(names);
  const rows = filterByName(listRows(choice, columns, usable), query);
  const showsOrder = isOrdering && isList && names.length > 1;

  function change(next: ColumnChoice): void {
    const isEmpty = Array.isArray(next) && next.length === 0;
    onChange(
      isEmpty && spec.default === undefined && detected === undefined
        ? undefined
        : choiceToJson(next),
    );
  }
  const tickAll = (isChosen: boolean): void =>
    change(
      withNames(
        choice,
        rows.map(({ name }) => name),
        isChosen,
      ),
    );

  function switchTo(mode: 'list' | 'rule'): void {
    if (mode === 'list') return change(names);
    if (!isList) return;
    // The rule starts out taking the same columns as the list, if there are any.
    const basis = names.length > 0 ? usable.filter(({ name }) => chosen.has(name)) : usable;
    const kinds = KINDS.filter((kind) => basis.some(({ type }) => isOfType(type, [kind])));
    const others = columns.filter(
      ({ name, type }) => names.length > 0 && isOfType(type, kinds) && !chosen.has(name),
    );
    change({ types: kinds, except: others.map(({ name }) => name) });
  }

  function tickTyped(event: KeyboardEvent): void {
    if (event.key !== 'Enter' || event.ctrlKey || event.metaKey || query === '') return;
    const { name } = rows.find((row) => row.name === query) ?? rows.at(0) ?? { name: query };
    change(withNames(choice, [name], !chosen.has(name)));
    setQuery('');
  }

  return (
    <div className="columns-control" role="group" aria-labelledby={`${id}-label`}>
      <Tabs
        look="segments"
        label="How to choose"
        tabs={[...MODES]}
        value={isList ? 'list' : 'rule'}
        onChange={switchTo}
      />
      {!isList && <TypeRule rule={choice} columns={usable} onChange={change} />}
      <div className="columns-box">
        {showsOrder ? (
          <ColumnOrder names={names} onChange={change} />
        ) : (
          <>
            <SearchInput
              id={id}
              label="Search columns"
              value={query}
              onChange={({ target }) => setQuery(target.value)}
              onKeyDown={tickTyped}
            />
            <ColumnList rows={rows}>
              {({ name, type }) => (
                <Checkbox
                  aria-label={name}
                  title={name}
                  checked={chosen.has(name)}
                  onChange={(isChosen) => change(withNames(choice, [name], isChosen))}
                  label={
                    <>
                      {type && <TypeIcon type={type} />}
                      <span className="truncate">{name}</span>
                      <span className={type ? 'column-type' : 'column-type severity-error'}>
                        {type ?? (columns.length > 0 ? 'not found' : '')}
                      </span>
                    </>
                  }
                />
              )}
            </ColumnList>
            {rows.length === 0 && (
              <p className="muted">
                {query
                  ? `No column matches. Enter adds "${query}" anyway.`
                  : columns.length > 0
                    ? 'No column of a suitable type.'
                    : 'The columns appear once a table arrives.'}
              </p>
            )}
          </>
        )}
        <div className="columns-foot">
          <span className="muted">
            {formatCount(names.length)} of {formatCount(usable.length)}
          </span>
          {!showsOrder && (
            <>
              <Button variant="quiet" size="small" onClick={() => tickAll(true)}>
                {query ? 'All matches' : 'All'}
              </Button>
              <Button variant="quiet" size="small" onClick={() => tickAll(false)}>
                None
              </Button>
            </>
          )}
          {isList && names.length > 1 && (
            <Button
              variant="quiet"
              size="small"
              aria-pressed={showsOrder}
              onClick={() => setOrdering(!showsOrder)}
            >
              Order
            </Button>
          )}
        </div>
      </div>
    </div>
  );
}
