import type { NodeCheck } from '../../../engine/pipeline/check';
import type { Json } from '../../../shared/json';
import type { PipelineNode } from '../../../shared/pipeline';

export interface LoadProps {
  node: PipelineNode;
  check: NodeCheck | undefined;
  setParam(name: string, value: Json | undefined): void;
}
