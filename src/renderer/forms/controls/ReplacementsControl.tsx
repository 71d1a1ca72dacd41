import { ArrowRight, Plus, X } from 'lucide-react';
import { useContext, type ReactNode } from 'react';
import type { RecodeView } from '../../../engine/nodes/clean/recode';
import { pluralize } from '../../../shared/wording';
import { withEntry } from '../../state/records';
import { useRun } from '../../state/results';
import { Button, IconButton, PickerPopover, type Choice, type ChoiceSection } from '../../ui';
import type { ControlProps } from './control';
import { DeferredInput } from './simple';
import { FormNode } from './upstream';
import { toRecord, toText } from './values';

const MAX_SHOWN = 200;

/** Quotes make spaces at the ends visible. */
const showValue = (text: string): string => (text.trim() === text && text ? text : `"${text}"`);

/** Old values, picked from those that the node last saw, each with its new value. */
export function ReplacementsControl({ id, value, onChange }: ControlProps): ReactNode {
  const node = useContext(FormNode);
  const view = useRun(({ outcomes }) => outcomes.get(node)?.view as RecodeView | undefined);
  const replacements = toRecord(value);

  function set(old: string, to: string | null | undefined): void {
    const changed = withEntry(replacements, old, to);
    onChange(Object.keys(changed).length > 0 ? changed : undefined);
  }

  function search(query: string): ChoiceSection[] {
    const isFree = (old: string): boolean => !Object.hasOwn(replacements, old);
    const found = (view?.values ?? []).filter(
      ([old]) => isFree(old) && old.toLowerCase().includes(query.toLowerCase()),
    );
    // A new entry changes nothing until it is edited.
    const choices = found.slice(0, MAX_SHOWN).map(([old, rows]): Choice => ({
      id: `[${old}]`,
      label: showValue(old),
      hint: pluralize(rows, 'row'),
      onPick: () => set(old, old),
    }));
    if (query !== '' && isFree(query) && !found.some(([old]) => old === query))
      choices.push({ id: 'typed', label: `Use "${query}"`, onPick: () => set(query, query) });
    return [{ choices }];
  }

  return (
    <div className="form-stack" role="group" aria-labelledby={`${id}-label`}>
      {Object.entries(replacements).map(([old, to]) => (
        <div key={old} className="form-row mapping-row">
          <span className="truncate" title={old}>
            {showValue(old)}
          </span>
          <ArrowRight size={13} className="muted" aria-hidden />
          <DeferredInput
            aria-label={`Replace ${old} with`}
            placeholder="missing"
            value={toText(to)}
            onCommit={(text) => set(old, text || null)}
          />
          <IconButton
            icon={X}
            size="small"
            label={`Remove ${old}`}
            onClick={() => set(old, undefined)}
          />
        </div>
      ))}
      <PickerPopover
        label="Values"
        className="column-picker"
        search={search}
        trigger={
          <Button size="small" icon={Plus} className="add-row">
            Add a value
          </Button>
        }
      />
    </div>
  );
}
