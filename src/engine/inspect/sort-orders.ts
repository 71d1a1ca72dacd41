import type { Selection } from '../table/types';

/** Row orders by key, least recently used first, under a budget of bytes. */
export class SortOrders {
  private readonly orders = new Map<string, Selection>();
  private bytes = 0;

  constructor(private readonly budget: number) {}

  /** The newest order is kept whatever its size, or each of its pages would sort again. */
  get(key: string, sort: () => Selection): Selection {
    const known = this.orders.get(key);
    const order = known ?? sort();
    if (!known) this.bytes += order.byteLength;
    this.orders.delete(key);
    this.orders.set(key, order);
    for (const [oldKey, old] of this.orders) {
      if (this.bytes <= this.budget || oldKey === key) break;
      this.orders.delete(oldKey);
      this.bytes -= old.byteLength;
    }
    return order;
  }
}
