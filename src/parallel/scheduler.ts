import { ItemQueue, type Slot } from "./item-queue.js";
import { CHUNK_MILLISECONDS, type Reply } from "./chunk.js";
import { WorkerGroup } from "./worker-group.js";
import type { Task } from "./task.js";

const MAX_CHUNK_SIZE = 128;

/** The work may run ahead of the consumer by this many chunks per thread. */
const MAX_CHUNKS_AHEAD = 16;

/**
 * Sends queued items to the workers, in chunks sized by how long items take.
 */
export class Scheduler {
  private readonly queue: ItemQueue;
  private readonly group: WorkerGroup;
  private chunkSize = 1;
  private halted: { error: unknown } | undefined;
  private wake: (() => void) | undefined;

  constructor(
    task: Task<unknown, unknown, unknown>,
    setup: unknown,
    items: Iterable<unknown> | AsyncIterable<unknown>,
    workers: number,
  ) {
    this.queue = new ItemQueue(items, () => this.advance());
    this.group = new WorkerGroup(task, setup, workers, {
      onReply: (chunk, reply) => this.receive(chunk, reply),
      onFailure: (error) => this.halt(error),
    });
  }

  /** The next item's result, or undefined after the last. */
  async next(unordered: boolean): Promise<{ result: unknown } | undefined> {
    const { queue } = this;
    const turn = (): number =>
      unordered ? queue.slots.findIndex((slot) => slot.outcome) : 0;
    for (;;) {
      if (!queue.slots[turn()]?.outcome) this.advance();
      const outcome = this.halted ?? queue.slots[turn()]?.outcome;
      if (outcome) {
        if ("error" in outcome) throw outcome.error;
        queue.slots.splice(turn(), 1);
        return outcome;
      }
      if (queue.finished) return undefined;
      await this.change();
    }
  }

  /**
   * Gives the workers enough to do while the calling thread cannot answer them.
   * Half of the items are kept back, to even out the workers' speeds.
   */
  async sendAhead(): Promise<void> {
    const { queue, group } = this;
    this.advance();
    while (group.isOnTrial && !this.halted) await this.change();
    queue.fill(MAX_CHUNK_SIZE * group.size, Infinity);
    const { waiting } = queue;
    const kept = waiting.length / 2;
    const take = (): Slot[] => waiting.splice(0, 1);
    while (waiting.length > kept && group.trySend(take, Infinity));
  }

  /** Stops the threads now, and makes `next` throw the error. */
  halt(error: unknown): void {
    this.halted ??= { error };
    void this.group.stop();
    this.wake?.();
  }

  async close(): Promise<void> {
    this.halt(undefined);
    await this.group.stop();
    await this.queue.close();
  }

  /** Waits for a reply, an item or a failure. */
  private async change(): Promise<void> {
    this.group.keepAlive(true);
    await new Promise<void>((resolve) => (this.wake = resolve));
    this.group.keepAlive(false);
  }

  private receive(chunk: Slot[], reply: Reply): void {
    this.queue.settle(chunk, reply);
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
    const { queue, group, chunkSize } = this;
    const shares = 2 * group.size;
    queue.fill(shares * chunkSize, MAX_CHUNKS_AHEAD * group.size * chunkSize);
    const { waiting } = queue;
    // Chunks shrink as the items run out, so the threads finish together.
    const size = Math.min(chunkSize, Math.ceil(waiting.length / shares));
    // Sending a second chunk in advance hides the latency of messages. Slow
    // items do not need that, and should go to whichever thread is free first.
    const depth = chunkSize > 1 ? 2 : 1;
    return size > 0 && group.trySend(() => waiting.splice(0, size), depth);
  }
}
