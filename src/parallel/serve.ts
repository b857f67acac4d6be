import { platform } from "#platform";
import { chunkRunner, type Reply } from "./chunk.js";
import { pack } from "./messages.js";
import type { Task } from "./task.js";

/** Runs inside a worker, and applies whichever task the pool names. */
export function serve(tasks: readonly Task<unknown, never, unknown>[]): void {
  let run: (items: unknown[]) => Promise<Reply>;
  // A task may await, but its chunks must still be answered in order.
  let answered = Promise.resolve();
  platform.listen((request) => {
    if (Array.isArray(request)) {
      answered = answered
        .then(() => run(request))
        .then((reply) => platform.respond(pack(reply)));
      return;
    }
    const task = tasks.find(({ name }) => name === request.name);
    if (!task) throw new Error(`The worker has no task "${request.name}".`);
    run = chunkRunner(task as Task<unknown, unknown, unknown>, request.setup);
  });
}
