import type { Problem } from '../../shared/problems';
import type { Output } from '../kit/definition';
import type { PortValues } from '../pipeline/inputs';
import type { Model } from '../recipe/model/model';
import type { Table } from '../table/types';

export interface StoredResult {
  type: string;
  params: Record<string, unknown>;
  inputs: PortValues<Table, Model>;
  output: Output;
  problems: Problem[];
  seconds: number;
  hasView: boolean;
  /** The memory that the output holds beyond its inputs'. */
  bytes: number;
  /** The fingerprints of its inputs, whose memory it keeps alive. */
  parents: string[];
}

// Counted for each result, so that a great many small ones are bounded too.
const OVERHEAD_BYTES = 2 ** 20;
const MAX_MEMOS = 16;

/** Results by fingerprint, least recently used first, under a budget of bytes. */
export class ResultCache {
  private readonly results = new Map<string, StoredResult>();
  private readonly memos = new Map<string, unknown>();

  constructor(private readonly budget: number) {}

  get bytes(): number {
    let sum = 0;
    for (const result of this.results.values()) sum += result.bytes + OVERHEAD_BYTES;
    return sum;
  }

  get(fingerprint: string): StoredResult | undefined {
    const result = this.results.get(fingerprint);
    if (result) this.set(fingerprint, result);
    return result;
  }

  set(fingerprint: string, result: StoredResult): void {
    this.results.delete(fingerprint);
    this.results.set(fingerprint, result);
  }

  getMemo(key: string): unknown {
    return this.memos.get(key);
  }

  /** A memo holds no table, and outlives the result that it came with. */
  setMemo(key: string, memo: unknown): void {
    this.memos.delete(key);
    this.memos.set(key, memo);
    if (this.memos.size > MAX_MEMOS) this.memos.delete([...this.memos.keys()][0]);
  }

  /** Forgets old results until the rest fit, but none that the current pipeline uses. */
  trim(inUse: ReadonlySet<string>): void {
    for (const fingerprint of [...this.results.keys()]) {
      if (inUse.has(fingerprint)) continue;
      if (this.bytes <= this.budget) return;
      this.forget(fingerprint);
    }
  }

  private forget(fingerprint: string): void {
    if (!this.results.delete(fingerprint)) return;
    for (const [other, { parents }] of [...this.results]) {
      if (parents.includes(fingerprint)) this.forget(other);
    }
  }
}
