import { expect, it } from 'vitest';
import { catalogue } from '../../../engine/service/catalogue';
import { setCatalogue } from '../catalogue';
import { boxAt, contains } from '../geometry';
import { getRoutings, linkUnder } from './routing';

setCatalogue(catalogue());

const sort = (id, from, at) => ({ id, type: 'sort', inputs: { table: from }, at });
const pipeline = {
  kindling: 1,
  nodes: [
    { id: 'load', type: 'load', at: [0, 0] },
    sort('near', 'load', [280, 0]),
    sort('next', 'near', [560, 0]),
    sort('far', 'load', [840, 0]),
    sort('farther', 'near', [1120, 0]),
    sort('below', 'farther', [0, 130]),
  ],
};
const routings = [...getRoutings(pipeline)];

it('leads links around the cards in their way, each in a lane of its own', () => {
  const detours = routings.filter(([, { detour }]) => detour);
  expect(detours.map(([link]) => link.to)).toEqual(['far', 'farther', 'below']);
  expect(new Set(detours.map(([, { route }]) => route.labelAt[1])).size).toBe(3);
  for (const [, { route }] of routings) {
    for (let share = 0.05; share < 1; share += 0.05) {
      expect(pipeline.nodes.filter(({ at }) => contains(boxAt(at), route.pointAt(share)))).toEqual(
        [],
      );
    }
  }
});

it('gathers the far links of one output into one line with one label', () => {
  const fan = [200, 320, 440].map((y) => sort(`at-${y}`, 'load', [560, y]));
  const routes = [...getRoutings({ kindling: 1, nodes: [pipeline.nodes[0], ...fan] }).values()];
  expect(routes.map(({ detour }) => detour.lane)).toEqual([0, 0, 0]);
  expect(routes.filter(({ detour }) => !detour.isUnlabelled)).toHaveLength(1);
});

it('finds a link where it is drawn, and only for a node that fits into it', () => {
  expect(linkUnder(pipeline, 'filter', [140, 0])).toMatchObject({ from: 'load', to: 'near' });
  expect(linkUnder(pipeline, 'describe', [140, 0])).toBeUndefined();
  expect(linkUnder(pipeline, 'filter', [140, 400])).toBeUndefined();
});
