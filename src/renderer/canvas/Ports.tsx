import { Handle, Position, useUpdateNodeInternals } from '@xyflow/react';
import { useEffect, useRef, type ReactNode } from 'react';
import { useShallow } from 'zustand/react/shallow';
import type { Port } from '../../engine/kit/definition';
import { endKey, useGesture } from '../state/canvas/gesture';
import { findSpec } from '../state/catalogue';
import { useDocument } from '../state/document';
import { portShare } from '../state/geometry';
import { linksInto, linksFrom, type Side } from '../state/graph';
import { classes } from '../ui';

interface PortProps {
  node: string;
  side: Side;
  port: Port;
  share: number;
  isLinked: boolean;
  isNamed: boolean;
}

function PortHandle({ node, side, port, share, isLinked, isNamed }: PortProps): ReactNode {
  const key = endKey({ node, side, port: port.name });
  const fit = useGesture(({ unfit }) => unfit && (unfit.has(key) ? 'port-unfit' : 'port-fit'));
  const isInput = side === 'inputs';
  const what = port.many ? `any number of ${port.kind}s` : `a ${port.kind}`;
  return (
    <Handle
      id={port.name}
      type={isInput ? 'target' : 'source'}
      position={isInput ? Position.Left : Position.Right}
      className={classes('port', `port-${port.kind}`, isLinked && 'port-linked', fit)}
      style={{ top: `${share * 100}%` }}
      title={`${isInput ? 'Takes' : 'Gives'} ${what}${port.name.startsWith(port.kind) ? '' : `: ${port.name}`}`}
    >
      {isNamed && (
        <span className={classes('port-name', share > 0.5 && 'port-name-below')}>{port.name}</span>
      )}
    </Handle>
  );
}

export function Ports({ node, type, side }: { node: string; type: string; side: Side }): ReactNode {
  const linked = useDocument(
    useShallow(({ pipeline }) =>
      side === 'inputs'
        ? linksInto(pipeline, node).map((link) => link.input)
        : linksFrom(pipeline, node).map((link) => link.output),
    ),
  );
  const declared = findSpec(type)?.[side] ?? [];
  // A link that names an unknown port is still drawn, so that it can be seen and removed.
  const unknownNames = [...new Set(linked)].filter(
    (name) => !declared.some((port) => port.name === name),
  );
  const ports = [...declared, ...unknownNames.map((name): Port => ({ name, kind: 'table' }))];

  const remeasure = useUpdateNodeInternals();
  const names = ports.map(({ name }) => name).join();
  const measured = useRef(names);
  useEffect(() => {
    if (measured.current !== names) remeasure(node);
    measured.current = names;
  }, [names, node, remeasure]);

  return ports.map((port, index) => {
    const isLinked = linked.includes(port.name);
    // A link already shows the name of its output, and a port's shape shows its kind.
    const isObvious = isLinked && (side === 'outputs' || port.name.startsWith(port.kind));
    const isNamed = ports.length > 1 && !isObvious;
    const share = portShare(index, ports.length);
    return <PortHandle key={port.name} {...{ node, side, port, share, isLinked, isNamed }} />;
  });
}
