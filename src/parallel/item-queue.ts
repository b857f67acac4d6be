import type { Reply } from "./chunk.js";

type Outcome = { result: unknown } | { error: unknown };

/**
 * An item's position in the output. The item is dropped once it has an outcome.
 */
export interface Slot {
  item?: unknown;
  outcome?: Outcome;
}

/**
 * The items that have been read from the source and not yet consumed. An error,
 * whether from an item or from the source, is queued like a result, so the
 * consumer sees the same sequence however many threads did the work.
 */
export class ItemQueue {
  /** Everything read and not yet consumed, in the source's order. */
  readonly slots: Slot[] = [];
  /** The slots that have not yet been sent to a thread. */
  readonly waiting: Slot[] = [];
  private state: "ready" | "reading" | "ended" = "ready";
  private readonly source: Iterator<unknown> | AsyncIterator<unknown>;

  /** `onRead` is called whenever an asynchronous read has finished. */
  constructor(
    items: Iterable<unknown> | AsyncIterable<unknown>,
    private readonly onRead: () => void,
  ) {
    this.source =
      Symbol.asyncIterator in items
        ? items[Symbol.asyncIterator]()
        : items[Symbol.iterator]();
  }

  get finished(): boolean {
    return this.state === "ended" && this.slots.length === 0;
  }

  /** Reads until enough items are waiting or too many are unconsumed. */
  fill(enough: number, tooMany: number): void {
    while (
      this.state === "ready" &&
      this.waiting.length < enough &&
      this.slots.length < tooMany
    ) {
      try {
        const next = this.source.next();
        if ("then" in next) void this.acceptLater(next);
        else this.accept(next);
      } catch (error) {
        this.endWith(error);
      }
    }
  }

  /**
   * Records a chunk's reply, and requeues the items that were not attempted.
   */
  settle(chunk: Slot[], { results, failure }: Reply): void {
    const outcomes: Outcome[] = results.map((result) => ({ result }));
    if (failure) outcomes.push(failure);
    outcomes.forEach((outcome, i) => {
      chunk[i].outcome = outcome;
      chunk[i].item = undefined;
    });
    if (!failure) this.waiting.unshift(...chunk.slice(outcomes.length));
  }

  /** Lets a source that was not read to its end release what it holds. */
  async close(): Promise<void> {
    if (this.state === "ended") return;
    const closing = Promise.resolve(this.source.return?.());
    // The source closes only after a read in progress, which may never finish.
    if (this.state === "reading") closing.catch(() => undefined);
    else await closing;
  }

  private accept(next: IteratorResult<unknown>): void {
    this.state = next.done ? "ended" : "ready";
    if (next.done) return;
    const slot = { item: next.value, outcome: undefined };
    this.slots.push(slot);
    this.waiting.push(slot);
  }

  private async acceptLater(
    next: Promise<IteratorResult<unknown>>,
  ): Promise<void> {
    this.state = "reading";
    try {
      this.accept(await next);
    } catch (error) {
      this.endWith(error);
    }
    this.onRead();
  }

  private endWith(error: unknown): void {
    this.state = "ended";
    this.slots.push({ outcome: { error } });
  }
}
