import { button, card, drag, irisPipeline, link, findCentre, saved } from './editor-driver';
import { expect, test } from './support';

const CHAIN = 48;

test('a long chain under a broken node', async ({ launch, folder }) => {
  const nodes = Array.from({ length: CHAIN }, (_, i) => ({
    id: `n${i}`,
    type: 'select',
    inputs: { table: i === 0 ? 'load' : `n${i - 1}` },
    params: { columns: [i === 0 ? 'specie' : 'species'] },
    at: [(i % 8) * 280, 140 + Math.floor(i / 8) * 140] as [number, number],
  }));
  const file = irisPipeline(folder, nodes);
  const { page } = await launch({ file });

  await test.step('a waiting node leads to the one at fault', async () => {
    await card(page, 'n2').click();
    await button(page, 'Go to Select columns').click();
    await expect(page.locator('.react-flow__node.selected')).toHaveAttribute('data-id', 'n0');
  });

  await test.step('all nodes follow a drag with their links, and stay where they are dropped', async () => {
    await page.locator('.canvas').press('ControlOrMeta+a');
    const [held, other, line] = [
      card(page, 'n1'),
      card(page, 'n9'),
      link(page, 'n9.table.n10.table'),
    ];
    const places = () => Promise.all([held, other, line].map(findCentre));
    const before = await places();
    const expectMoved = async () => {
      const shifts = (await places()).map(({ x }, i) => x - before[i].x);
      expect(shifts[0]).toBeGreaterThan(50);
      expect(Math.max(...shifts)).toBeLessThan(61);
      expect(Math.max(...shifts) - Math.min(...shifts)).toBeLessThan(1);
    };
    await drag(page, held, { x: before[0].x + 60, y: before[0].y }, expectMoved);
    await expectMoved();
    const [load, ...moved] = (await saved(page, file)).nodes;
    expect(load.at[0]).toBeGreaterThan(0);
    expect(moved.map(({ at }) => at[0] - load.at[0])).toEqual(nodes.map(({ at }) => at[0]));
  });
});
