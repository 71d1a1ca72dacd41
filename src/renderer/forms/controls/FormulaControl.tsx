import { useRef, useState, type KeyboardEvent, type ReactNode } from 'react';
import { flushSync } from 'react-dom';
import { Button, TypeIcon } from '../../ui';
import type { ControlProps } from './control';
import { filterByName } from './upstream';
import { toText } from './values';

const BARE_NAME = /^[\p{L}_][\p{L}\p{N}\p{M}_.]*$/u;
const WORD_AT_END = /[\p{L}\p{N}\p{M}_.]*$/u;
const MAX_OFFERED = 12;

const quoteName = (name: string): string =>
  BARE_NAME.test(name) ? name : `\`${name.replaceAll('`', '``')}\``;

/** The start of a name before the caret, with its opening backtick if it has one. */
function wordBefore(text: string): string {
  const isTicked = text.split('`').length % 2 === 0;
  return isTicked ? text.slice(text.lastIndexOf('`')) : (WORD_AT_END.exec(text)?.[0] ?? '');
}

export function FormulaControl({ id, value, columns, onChange }: ControlProps): ReactNode {
  const area = useRef<HTMLTextAreaElement>(null);
  const text = toText(value);
  const [caret, setCaret] = useState(text.length);
  const word = wordBefore(text.slice(0, caret));
  const start = word.replace(/^`/, '').toLowerCase();
  const leads = (name: string): number => Number(name.toLowerCase().startsWith(start));
  const offered =
    word === '.'
      ? []
      : filterByName(columns, start).toSorted((a, b) => leads(b.name) - leads(a.name));
  const canComplete =
    word !== '' && offered.length > 0 && !offered.some(({ name }) => name === word);

  function complete(name: string): void {
    const before = text.slice(0, caret - word.length) + quoteName(name);
    flushSync(() => onChange(before + text.slice(caret)));
    area.current?.focus();
    area.current?.setSelectionRange(before.length, before.length);
    setCaret(before.length);
  }

  function completeByKey(event: KeyboardEvent): void {
    if (
      !canComplete ||
      event.shiftKey ||
      event.ctrlKey ||
      event.metaKey ||
      !['Tab', 'Enter'].includes(event.key)
    )
      return;
    event.preventDefault();
    complete(offered[0].name);
  }

  return (
    <>
      <textarea
        ref={area}
        id={id}
        className="input growing formula"
        spellCheck={false}
        placeholder="price ~ ."
        value={text}
        onChange={({ target }) => {
          onChange(target.value || undefined);
          setCaret(target.selectionStart);
        }}
        onSelect={({ currentTarget }) => setCaret(currentTarget.selectionStart)}
        onKeyDown={completeByKey}
      />
      <div className="chips" role="group" aria-label="Columns to insert">
        {offered.slice(0, MAX_OFFERED).map(({ name, type }, index) => (
          <Button key={name} size="small" tabIndex={-1} title={type} onClick={() => complete(name)}>
            <TypeIcon type={type} />
            <span className="truncate">{name}</span>
            {canComplete && index === 0 && <span className="muted">⇥</span>}
          </Button>
        ))}
        {offered.length > MAX_OFFERED && (
          <span className="muted">and {offered.length - MAX_OFFERED} more</span>
        )}
      </div>
    </>
  );
}
