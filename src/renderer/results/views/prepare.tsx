import type { ReactNode } from 'react';
import type { PrepareView } from '../../../engine/nodes/assemble/prepare';
import { isRecord, ownValue, type Json } from '../../../shared/json';
import { pluralize } from '../../../shared/wording';
import { Button, Select } from '../../ui';
import { FactTable, type Fact } from '../explore/FactTable';
import { viewHas, type NodeViews, type ViewProps } from '../kit/view';
import './prepare.css';

type PreparedColumn = PrepareView['columns'][number];

const AUTOMATIC = '';

const TREATMENTS: Record<string, string> = {
  'parse-text': 'parsed',
  'number-features': 'gaps filled and marked',
  'date-features': 'trend, parts and days between',
  'category-features': 'one-hot',
  'target-encode': 'target encoding',
  'text-features': 'TF-IDF',
};

function describeTreatment({ role, steps, slots }: PreparedColumn): string {
  if (role === 'ignore') return 'Left out';
  // A number without gaps has no second slot to mark them, and a code has further slots anyway.
  const hasGaps = role === 'number' && slots > 1;
  const shown = steps.filter((step) => step !== 'number-features' || hasGaps);
  const text = shown.map((step) => TREATMENTS[step]).join(', ') || 'used as it is';
  return text[0].toUpperCase() + text.slice(1);
}

function Columns({ node, outcome, isStale, actions }: ViewProps): ReactNode {
  const { columns, roleNames, steps } = outcome.view as PrepareView;
  const roles = (isRecord(node.params?.roles) ? node.params.roles : {}) as Record<string, Json>;

  function setRole(name: string, role: string): void {
    const others = Object.entries(roles).filter(([column]) => column !== name);
    const value = Object.fromEntries(role === AUTOMATIC ? others : [...others, [name, role]]);
    actions.setParams([{ node: node.id, param: 'roles', value }]);
  }

  function showRole(column: PreparedColumn): ReactNode {
    const chosen = ownValue(roles, column.name);
    const options = column.choices.map((value) => ({
      value: value as string,
      label: roleNames[value],
    }));
    const reset = chosen === undefined ? [] : [{ value: AUTOMATIC, label: 'Automatic' }];
    return (
      <Select
        aria-label={`Role of ${column.name}`}
        options={[...options, ...reset]}
        value={String(chosen ?? column.role)}
        onChange={(role) => setRole(column.name, role)}
      />
    );
  }

  const facts: Fact<PreparedColumn>[] = [
    { title: 'Column', value: ({ name }) => name },
    { title: 'Role', value: ({ role }) => roleNames[role], show: showRole },
    { title: 'Why', value: ({ reason }) => `It ${reason}` },
    { title: 'Treatment', value: describeTreatment },
    { title: 'Features', value: ({ slots }) => slots, isNumber: true },
  ];
  const leftOut = columns.filter(({ role }) => role === 'ignore').length;
  const label = 'Expand into steps';
  return (
    <div className="prepared-columns">
      <FactTable
        title="Columns"
        note={`${pluralize(columns.length - leftOut, 'column')} used, ${leftOut} left out`}
        rows={columns}
        facts={facts}
        actions={actions}
        controls={
          <Button
            size="small"
            disabled={isStale}
            title={`Replaces this node with ${pluralize(steps.length, 'node')} that give the same features`}
            onClick={() => actions.applyFix({ kind: 'expand', label, steps })}
          >
            {label}
          </Button>
        }
      />
    </div>
  );
}

export const views: NodeViews = {
  types: ['prepare'],
  tabs: [{ title: 'Columns', View: Columns, when: viewHas() }],
};
