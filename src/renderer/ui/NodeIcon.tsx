import { CircleHelp, Icon } from 'lucide-react';
import type { CSSProperties, ReactNode } from 'react';
import type { NodeSpec } from '../../engine/service/catalogue';
import './node-icon.css';

/** A tile in the colour of the node's category. A node of an unknown type has no spec. */
export function NodeIcon({ spec }: { spec: NodeSpec | undefined }): ReactNode {
  const style = { '--tint': `var(--category-${spec?.category ?? 'io'})` } as CSSProperties;
  return (
    <span className="node-icon" style={style}>
      {spec ? <Icon iconNode={spec.icon} aria-hidden /> : <CircleHelp aria-hidden />}
    </span>
  );
}
