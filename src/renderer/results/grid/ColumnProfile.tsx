import type { ReactElement, ReactNode } from 'react';
import { formatCount, formatShare } from '../../../charts/format';
import type { Distribution, Profile } from '../../../engine/statistics/profile';
import type { ColumnType } from '../../../engine/table/types';
import { pluralize } from '../../../shared/wording';
import { formatScalar } from './CellContent';

/** Bars without axes. A bar that is not empty stays visible however rare its values are. */
function MiniBars({ counts, kind }: { counts: number[]; kind: string }): ReactElement {
  const highest = Math.max(1, ...counts);
  const bars = counts.map((count, i) => {
    const height = count === 0 ? 0 : Math.max(6, (100 * count) / highest);
    return `M${i + 0.07} 100v${-height}h0.86V100z`;
  });
  return (
    <svg
      className="mini-bars"
      data-kind={kind}
      viewBox={`0 0 ${Math.max(counts.length, 6)} 100`}
      preserveAspectRatio="none"
      aria-hidden
    >
      <path d={bars.join('')} />
    </svg>
  );
}

function describeDistribution(distribution: Distribution, type: ColumnType): string {
  switch (distribution.kind) {
    case 'empty':
      return 'No values';
    case 'histogram':
      return `From ${formatScalar(distribution.min, type)} to ${formatScalar(distribution.max, type)}`;
    case 'levels': {
      const lines = distribution.top.map(({ value, count }) => `${value}: ${formatCount(count)}`);
      return [pluralize(distribution.distinct, 'distinct value'), ...lines].join('\n');
    }
    case 'slots': {
      const { names, size } = distribution;
      return [pluralize(size, 'slot'), ...names, ...(size > names.length ? ['…'] : [])].join('\n');
    }
  }
}

export function MiniDistribution({ of, type }: { of: Distribution; type: ColumnType }): ReactNode {
  return (
    <div className="mini-distribution" title={describeDistribution(of, type)}>
      {of.kind === 'histogram' && <MiniBars kind={of.kind} counts={of.counts} />}
      {of.kind === 'levels' && <MiniBars kind={of.kind} counts={of.top.map((top) => top.count)} />}
      {of.kind === 'slots' && `${pluralize(of.size, 'slot')}: ${of.names.join(', ')}`}
    </div>
  );
}

interface Props {
  type: ColumnType;
  rowCount: number;
  profile?: Profile;
}

export function ColumnProfile({ type, rowCount, profile }: Props): ReactElement {
  return (
    <>
      <div className="grid-facts">
        <span>{type}</span>{' '}
        {profile && (
          <span
            className={profile.missing > 0 ? 'has-missing' : undefined}
            title={pluralize(profile.missing, 'missing value')}
          >
            {formatShare(profile.missing, rowCount)} missing
          </span>
        )}
      </div>
      {profile && <MiniDistribution of={profile.distribution} type={type} />}
    </>
  );
}
