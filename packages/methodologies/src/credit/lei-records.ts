import type { LeiDescription, LeiRelationship, RecordedEvent } from '@notchwatch/events';

/** What GLEIF says of the entities among a subject's shared facts. */
export class LeiRecords {
  readonly descriptions = new Map<string, LeiDescription>();
  readonly #links = new Map<string, Partial<Record<LeiRelationship['relation'], string | null>>>();
  /** Those that a user has given a parent or a country of their own. */
  readonly #placed = new Set<string>();

  /** `shared` is in order of effect, so the last record of each stands. */
  constructor(shared: readonly RecordedEvent[]) {
    for (const { type, data } of shared) {
      if (type === 'lei.described') this.descriptions.set(data.lei, data);
      else if (type === 'lei.related')
        this.#links.set(data.lei, { ...this.#links.get(data.lei), [data.relation]: data.to });
      else if (type === 'obligor.registered' && data.lei && (data.parent !== undefined || data.country))
        this.#placed.add(data.lei.toUpperCase());
    }
  }

  /** Every LEI that has a record, in an order that does not depend on arrival. */
  get all(): string[] {
    return [...new Set([...this.descriptions.keys(), ...this.#links.keys()])].sort();
  }

  /** The LEI that stands for the legal entity: a branch's head office, a duplicate's original, or else itself. */
  entityOf(lei: string): string {
    if (!this.#links.has(lei) && !this.descriptions.has(lei)) return lei;
    const line = new Set([lei]);
    let last = lei;
    for (last of line) {
      const original = this.descriptions.get(last)?.duplicate ? this.#successorOf(last) : undefined;
      const next = this.#placed.has(last) ? undefined : (this.#links.get(last)?.['head-office'] ?? original);
      if (next) line.add(next);
    }
    return last;
  }

  /**
   * A successor counts as a parent, so that its fall raises an alert. As one obligor they would share ratings, and the
   * predecessor's last one could stand for the successor.
   */
  parentOf(lei: string): string | undefined {
    return this.#successorOf(lei) ?? this.#links.get(lei)?.parent ?? this.ultimateParentOf(lei);
  }

  ultimateParentOf(lei: string): string | undefined {
    return this.#successorOf(lei) ? undefined : (this.#links.get(lei)?.['ultimate-parent'] ?? undefined);
  }

  /** After a split into several, the record does not say which took the debt. */
  #successorOf(lei: string): string | undefined {
    const [only, second] = this.descriptions.get(lei)?.successors ?? [];
    return second ? undefined : only;
  }
}
