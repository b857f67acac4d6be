/** The entry of the page's own worker, which does one job and is then ended. */
import { JOBS } from "./jobs.js";
import { type JobName, problemOf, type Reply } from "./messages.js";

const reply = (message: Reply<unknown>): void => self.postMessage(message);

self.onmessage = async (event: MessageEvent<[JobName, never]>) => {
  const [name, input] = event.data;
  try {
    reply({
      result: await JOBS[name](input, (progress) => reply({ progress })),
    });
  } catch (error) {
    reply({ problem: problemOf(error) });
  }
};
