import { Backlog, type Slot } from "./backlog.js";
import { CHUNK_MILLISECONDS, type Reply } from "./chunk.js";
import { Crew } from "./crew.js";
import type { Task } from "./task.js";

const MAX_CHUNK_SIZE = 128;

/** Chunks a thread: how far the work may run ahead of the consumer. */
const LEAD = 16;

/** Keeps the crew fed from the backlog, in chunks sized by their timing. */
export class Scheduler {
  private readonly backlog: Backlog;
  private readonly crew: Crew;
  private chunkSize = 1;
  private halted: { error: unknown } | undefined;
  private wake: (() => void) | undefined;

  constructor(
    task: Task<unknown, unknown, unknown>,
    setup: unknown,
    items: Iterable<unknown> | AsyncIterable<unknown>,
    workers: number,
  ) {
    this.backlog = new Backlog(items, () => this.advance());
    this.crew = new Crew(task, setup, workers, {
      onReply: (chunk, reply) => this.receive(chunk, reply),
      onDeath: (error) => this.halt(error),
    });
  }

  /** The next item's result, or undefined after the last. */
  async next(unordered: boolean): Promise<{ result: unknown } | undefined> {
    const { backlog, crew } = this;
    const turn = (): number =>
      unordered ? backlog.slots.findIndex((slot) => slot.outcome) : 0;
    for (;;) {
      if (!backlog.slots[turn()]?.outcome) this.advance();
      const outcome = this.halted ?? backlog.slots[turn()]?.outcome;
      if (outcome) {
        if ("error" in outcome) throw outcome.error;
        backlog.slots.splice(turn(), 1);
        return outcome;
      }
      if (backlog.finished) return undefined;
      crew.keepAlive(true);
      await new Promise<void>((resolve) => (this.wake = resolve));
      crew.keepAlive(false);
    }
  }

  /** Stops the threads now, and makes `next` throw the error. */
  halt(error: unknown): void {
    this.halted ??= { error };
    void this.crew.stop();
    this.wake?.();
  }

  async close(): Promise<void> {
    this.halt(undefined);
    await this.crew.stop();
    await this.backlog.close();
  }

  private receive(chunk: Slot[], reply: Reply): void {
    this.backlog.settle(chunk, reply);
    const rate = (reply.results.length || 1) / reply.milliseconds;
    const fitting = Math.max(1, Math.floor(rate * CHUNK_MILLISECONDS));
    this.chunkSize = Math.min(fitting, 2 * this.chunkSize, MAX_CHUNK_SIZE);
    this.advance();
  }

  private advance(): void {
    try {
      while (!this.halted && this.dispatch());
    } catch (error) {
      this.halt(error);
    }
    this.wake?.();
  }

  /** Sends one chunk, if there are items for it and a thread to take it. */
  private dispatch(): boolean {
    const { backlog, crew, chunkSize } = this;
    const shares = 2 * crew.size;
    backlog.fill(shares * chunkSize, LEAD * crew.size * chunkSize);
    const { waiting } = backlog;
    // Chunks shrink as the items run out, so the threads finish together.
    const size = Math.min(chunkSize, Math.ceil(waiting.length / shares));
    // A second chunk in hand hides the messages' delay. A slow item has no need
    // of that, and should go to whichever thread comes free first.
    const depth = chunkSize > 1 ? 2 : 1;
    return size > 0 && crew.offer(() => waiting.splice(0, size), depth);
  }
}
