import type { Players } from '../../learn/shapley/values';
import type { ScalarData } from '../../table/columns';
import type { Column, VectorData } from '../../table/types';
import type { Made } from '../replay/replay';

export interface ColumnPlayers extends Players {
  /** By player, its values as they were supplied, or as they were made from several columns. */
  columns: ScalarData[];
}

interface Player {
  name: string;
  column: ScalarData;
}

type Part = ScalarData & { name: string };

function listParts(column: Column): Part[] {
  return column.type === 'vector' ? column.sources : [column];
}

const getBuffer = (part: Part): object => ('values' in part ? part.values : part.codes);

/** A number in a vector is known by its slot's name. */
function namePart(column: Column, part: Part): string {
  if (column.type !== 'vector' || part.type === 'index') return part.name;
  return column.slots.find(({ source }) => column.sources[source] === part)?.name ?? part.name;
}

/**
 * Traces each slot back to the one supplied column that it was made from. A feature that was made
 * from several columns, such as a ratio or a principal component, is a player of its own.
 */
export function findPlayers(made: Made[], features: VectorData): ColumnPlayers {
  const byNode = new Map<string, { part: Part; player: Player }[]>();
  for (const { node, column, supplied } of made) {
    const isMade = !supplied && node.kind === 'step';
    const inputs = isMade ? node.inputs.flatMap(({ id }) => byNode.get(id) ?? []) : [];
    const isOfOne = new Set(inputs.map(({ player }) => player.name)).size === 1;
    const byBuffer = new Map<object, typeof inputs>();
    for (const input of inputs) {
      const buffer = getBuffer(input.part);
      byBuffer.set(buffer, [...(byBuffer.get(buffer) ?? []), input]);
    }
    const findPlayer = (part: Part): Player => {
      if (supplied && supplied.type !== 'vector') return { name: supplied.name, column: supplied };
      if (isOfOne) return inputs[0].player;
      const passed = byBuffer.get(getBuffer(part))?.find((input) => input.part.rows === part.rows);
      // A formula encodes each of its categories under the column's name.
      const isEncoded = column.type === 'vector' && part.type === 'index';
      const origin = passed ?? inputs.find((input) => isEncoded && input.part.name === part.name);
      return origin?.player ?? { name: namePart(column, part), column: part };
    };
    byNode.set(
      node.id,
      listParts(column).map((part) => ({ part, player: findPlayer(part) })),
    );
  }
  const sources = byNode.get(made[made.length - 1].node.id) ?? [];
  const bySlot = features.slots.map(({ source }) => sources[source].player);
  const columns = new Map(bySlot.map(({ name, column }) => [name, column]));
  const positions = new Map([...columns.keys()].map((name, position) => [name, position]));
  return {
    names: [...columns.keys()],
    columns: [...columns.values()],
    bySlot: bySlot.map(({ name }) => positions.get(name) ?? 0),
  };
}
