import type { IconNode } from 'lucide';
import { canBypass, type Category, type Port } from '../kit/definition';
import { listParamSpecs, type ParamSpec } from '../kit/params';
import { registry } from '../nodes/registry';

/** A node definition as plain data: what the palette, the forms and the reference are made of. */
export interface NodeSpec {
  type: string;
  category: Category;
  title: string;
  help: string;
  icon: IconNode;
  keywords: string[];
  inputs: Port[];
  outputs: Port[];
  params: ParamSpec[];
  canBypass: boolean;
}

export interface Catalogue {
  categories: { id: Category; title: string }[];
  nodes: NodeSpec[];
}

export function catalogue(): Catalogue {
  return {
    categories: [
      { id: 'io', title: 'Load and save' },
      { id: 'clean', title: 'Clean' },
      { id: 'explore', title: 'Explore' },
      { id: 'split', title: 'Split and balance' },
      { id: 'encode', title: 'Encode' },
      { id: 'assemble', title: 'Assemble' },
      { id: 'models', title: 'Models' },
      { id: 'evaluate', title: 'Evaluate' },
    ],
    nodes: registry.definitions.map((definition) => {
      const { type, category, title, help, icon, keywords, inputs, outputs, params } = definition;
      return {
        type,
        category,
        title,
        help,
        icon,
        keywords,
        inputs,
        outputs,
        params: listParamSpecs(params),
        canBypass: canBypass(definition),
      };
    }),
  };
}
