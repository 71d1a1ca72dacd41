import { useState, type ReactNode } from 'react';
import { formatCount, formatNumber } from '../../../charts/format';
import type { Rows } from '../../../charts/rows';
import type { Scalar } from '../../../engine/table/types';
import { SearchInput } from '../../ui';
import { CsvButton } from '../charts/CsvButton';
import type { ViewActions } from '../kit/view';
import './explore.css';

const MAX_ROWS = 300;
const SEARCH_FROM = 9;

export interface Fact<Row> {
  title: string;
  /** What is exported, and shown unless there is `show`. A picture has none. */
  value?(row: Row): Scalar;
  show?(row: Row): ReactNode;
  isNumber?: boolean;
}

interface Props<Row> {
  title: string;
  note?: string;
  rows: Row[];
  /** The first names its row, and is what the search looks in. */
  facts: Fact<Row>[];
  actions: ViewActions;
  /** Shown in the heading. */
  controls?: ReactNode;
}

function plain(value: Scalar | undefined): ReactNode {
  if (value === null || value === undefined) return <span className="muted">–</span>;
  // A median halfway between two integers keeps its half.
  return typeof value === 'number'
    ? formatNumber(value, Number.isInteger(2 * value) ? 15 : 5)
    : String(value);
}

/** A small table of a node's findings, which can be searched and exported. */
export function FactTable<Row>(props: Props<Row>): ReactNode {
  const { title, note, rows, facts, actions, controls } = props;
  const [query, setQuery] = useState('');
  const found = rows.filter((row) =>
    String(facts[0].value?.(row)).toLowerCase().includes(query.toLowerCase()),
  );

  function toCsvRows(): Rows {
    const kept = facts.filter((fact) => fact.value);
    const cells = rows.map((row) => kept.map((fact) => fact.value?.(row)));
    return [kept.map((fact) => fact.title), ...cells];
  }

  return (
    <div className="chart-card fact-card">
      <div className="chart-heading">
        <h3>{title}</h3>
        <span className="chart-note" title={note}>
          {note}
        </span>
        {(rows.length >= SEARCH_FROM || query) && (
          <SearchInput
            label={`Find a ${facts[0].title.toLowerCase()}`}
            value={query}
            onChange={(event) => setQuery(event.target.value)}
          />
        )}
        {controls}
        <CsvButton title={title} rows={toCsvRows} actions={actions} />
      </div>
      <div className="fact-room" role="group" aria-label={title} tabIndex={0}>
        <table className="fact-table" aria-label={title}>
          <thead>
            <tr>
              {facts.map((fact) => (
                <th key={fact.title} scope="col" data-number={fact.isNumber}>
                  {fact.title}
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {found.slice(0, MAX_ROWS).map((row, position) => (
              <tr key={position}>
                {facts.map(({ title: key, value, show, isNumber }, i) => {
                  const Cell = i === 0 ? 'th' : 'td';
                  return (
                    <Cell
                      key={key}
                      scope={i === 0 ? 'row' : undefined}
                      data-number={isNumber}
                      title={value?.(row)?.toString()}
                    >
                      {show ? show(row) : plain(value?.(row))}
                    </Cell>
                  );
                })}
              </tr>
            ))}
          </tbody>
        </table>
        {query && found.length === 0 && <p className="muted">Nothing matches.</p>}
        {found.length > MAX_ROWS && (
          <p className="muted">
            {formatCount(found.length - MAX_ROWS)} more: search for them, or export all.
          </p>
        )}
      </div>
    </div>
  );
}
