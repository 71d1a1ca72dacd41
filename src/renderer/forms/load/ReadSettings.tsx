import type { ReactNode } from 'react';
import { ownValue, type Json } from '../../../shared/json';
import { pluralize } from '../../../shared/wording';
import { Button, Select } from '../../ui';
import { DeferredInput } from '../controls/simple';
import { toList, toText } from '../controls/values';
import type { LoadProps } from './props';

type Choices = [value: Json, label: string][];

const FORMATS: Choices = [
  ['csv', 'CSV'],
  ['excel', 'Excel'],
  ['parquet', 'Parquet'],
  ['json', 'JSON'],
  ['jsonl', 'JSON Lines'],
  ['arrow', 'Arrow'],
];
/** These are always told by their content, and so cannot be chosen. */
const DATABASE_FORMATS: Choices = [
  ['sqlite', 'SQLite'],
  ['duckdb', 'DuckDB'],
];
const DELIMITERS: Choices = [
  [',', 'Commas'],
  [';', 'Semicolons'],
  ['tab', 'Tabs'],
  ['|', 'Bars'],
  ['space', 'Spaces'],
];
const DECIMALS: Choices = [
  ['.', '1,234.5'],
  [',', '1.234,5'],
];
const HEADERS: Choices = [
  [true, 'Names'],
  [false, 'Data'],
];
const DATES: Choices = [
  ['dd/MM/yyyy', 'Day first'],
  ['MM/dd/yyyy', 'Month first'],
  ['yy-MM-dd', 'Year first'],
];
const ENCODINGS: Choices = [
  ['utf-8', 'UTF-8'],
  ['utf-16le', 'UTF-16'],
  ['windows-1252', 'Western'],
  ['windows-1250', 'Central European'],
  ['windows-1251', 'Cyrillic'],
  ['windows-1253', 'Greek'],
  ['windows-1254', 'Turkish'],
  ['gb18030', 'Simplified Chinese'],
  ['big5', 'Traditional Chinese'],
  ['shift_jis', 'Japanese'],
  ['euc-kr', 'Korean'],
];

function findLabel(choices: Choices, value: Json | undefined): string {
  return choices.find(([choice]) => choice === value)?.[1] ?? toText(value);
}

/** How the file is read, in a few words each. */
export function describeFormat(detected: Record<string, Json>): string[] {
  const { format, sheet, encoding, delimiter, decimal, header, skipRows } = detected;
  return [
    findLabel([...FORMATS, ...DATABASE_FORMATS], format),
    sheet === undefined ? '' : `sheet ${toText(sheet)}`,
    findLabel(ENCODINGS, encoding),
    findLabel(DELIMITERS, delimiter).toLowerCase(),
    decimal === ',' ? 'decimal comma' : '',
    header === false ? 'no header' : '',
    skipRows ? `${pluralize(Number(skipRows), 'line')} skipped` : '',
  ].filter(Boolean);
}

interface SettingProps extends LoadProps {
  name: string;
  label: string;
  choices: Choices;
}

function Setting({ name, label, choices, node, check, setParam }: SettingProps): ReactNode {
  const given = ownValue(node.params, name);
  const detected = given === undefined ? findLabel(choices, ownValue(check?.detected, name)) : '';
  const isListed = given === undefined || choices.some(([value]) => value === given);
  const all: Choices = isListed ? choices : [...choices, [given, toText(given)]];
  const options = all.map(([value, text]) => ({ value: JSON.stringify(value), label: text }));
  return (
    <label>
      <span>{label}</span>
      <Select
        value={given === undefined ? '' : JSON.stringify(given)}
        options={[{ value: '', label: detected ? `Auto: ${detected}` : 'Auto' }, ...options]}
        onChange={(value) => setParam(name, value === '' ? undefined : JSON.parse(value))}
      />
    </label>
  );
}

export function ReadSettings(props: LoadProps): ReactNode {
  const { node, check, setParam } = props;
  const { format, sheets, tables, skipRows } = check?.detected ?? {};
  // A setting that makes the file unreadable must stay visible, so that it can be undone.
  const applies = (name: string, ...formats: string[]): boolean =>
    format === undefined ||
    ownValue(node.params, name) !== undefined ||
    formats.includes(String(format));
  const names = Array.isArray(sheets) ? sheets : [];
  const settings: [name: string, label: string, choices: Choices, formats: string[]][] = [
    ['format', 'Format', FORMATS, tables ? [] : [String(format)]],
    ['sheet', 'Sheet', names.map((name) => [name, toText(name)]), ['excel']],
    ['encoding', 'Encoding', ENCODINGS, ['csv', 'json', 'jsonl']],
    ['delimiter', 'Separator', DELIMITERS, ['csv']],
    ['decimal', 'Numbers', DECIMALS, ['csv', 'excel']],
    ['dateFormat', 'Dates', DATES, ['csv', 'excel', 'json', 'jsonl']],
    ['header', 'First row', HEADERS, ['csv', 'excel']],
  ];
  return (
    <div className="load-settings">
      {settings
        .filter(([name, , , formats]) => applies(name, ...formats))
        .map(([name, label, choices]) => (
          <Setting key={name} name={name} label={label} choices={choices} {...props} />
        ))}
      {tables && (
        <Setting
          name="table"
          label="Table"
          choices={toList(tables).map((name) => [name, toText(name)])}
          {...props}
        />
      )}
      {applies('skipRows', 'csv', 'excel') && (
        <label>
          <span>Lines above the table</span>
          <DeferredInput
            inputMode="numeric"
            placeholder={skipRows === undefined ? 'Auto' : `Auto: ${toText(skipRows)}`}
            value={toText(node.params?.skipRows)}
            onCommit={(text) => setParam('skipRows', /^\d+$/.test(text) ? Number(text) : undefined)}
          />
        </label>
      )}
      {format === undefined && node.params?.types !== undefined && (
        <Button onClick={() => setParam('types', undefined)}>Detect all types</Button>
      )}
    </div>
  );
}
