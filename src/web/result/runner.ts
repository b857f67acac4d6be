// Runs an analysis in the background, and makes a report of its result.
import { asFlags, commandLine } from "../../report/command-line.js";
import { duration } from "../../format.js";
import type { Result } from "../../report/result.js";
import { JobRunner } from "../background/job-runner.js";
import { type Problem, problemOf } from "../background/messages.js";
import type { DataSet, DataStep } from "../data/step.js";
import { announce, byId } from "../dom.js";
import { showProblemAtField } from "../form/problem.js";
import type { Command, ModelStep, Request } from "../model/step.js";
import { ProgressBar } from "./progress.js";
import type { Report, ResultStep } from "./step.js";

export class Runner {
  private readonly jobs = new JobRunner();
  private running = false;
  private removeProblem: (() => void) | undefined;

  constructor(
    private readonly data: DataStep,
    private readonly model: ModelStep,
    private readonly results: ResultStep,
  ) {}

  async run(command: Command): Promise<void> {
    // The click that starts a run can also be what commits a reading option.
    await this.data.reading;
    const data = this.data.current;
    if (!data || this.running) return;
    if (!byId<HTMLFormElement>("model").reportValidity()) return;
    const request = this.model.request(command);
    const input = { ...request, table: data.table };
    const began = performance.now();
    this.clear();

    this.running = true;
    const bar = new ProgressBar();
    const outcome = await this.jobs.run(command, input, bar.update);
    this.running = false;
    const hadFocus = bar.close(byId(command));

    if (!outcome) return showStatus("Cancelled.");
    if ("problem" in outcome) return this.showFailure(outcome.problem);
    try {
      this.show(outcome.result, data, request);
    } catch (error) {
      return this.showFailure(problemOf(error));
    }
    showStatus(
      `The report is ready, after ${duration(performance.now() - began)}.`,
    );
    // The focus moves only if the user has not gone back to typing.
    if (hadFocus) this.results.focus();
  }

  cancel(): void {
    this.jobs.cancel();
  }

  /** Removes the messages about the last run. */
  clear(): void {
    this.removeProblem?.();
    byId("outcome").textContent = "";
  }

  private showFailure(problem: Problem): void {
    this.removeProblem = showProblemAtField(problem, byId("run-problem"));
  }

  private show(result: Result, data: DataSet, request: Request): void {
    const { name } = data.file;
    const { model, command } = request;
    const { tried } = this.results;
    const isCurrent = (): boolean =>
      this.data.file === data.file &&
      asFlags(this.data.options()) === asFlags(data.options);
    const changedFrom = tried.originOf(data, model);
    const report: Report = {
      result,
      context: { name, command: commandOf(data, request), changedFrom },
      stem: `${name.replace(/\.\w+$/, "")}-${command}`,
      mismatch: () => this.changeSince(data, request),
      repair: (change) => {
        // The repair is of this report's data, which the page may no longer hold.
        if (!isCurrent()) return this.results.focus();
        this.model.setModel({ ...model, ...change });
        void this.run("diagnose");
      },
    };
    const reopen = (): void => {
      if (isCurrent()) this.model.setModel(model);
      this.results.show(report);
      this.results.focus();
    };
    if ("contrasts" in result) tried.add({ data, model, result, reopen });
    this.results.show(report);
  }

  private changeSince(data: DataSet, request: Request): string | undefined {
    if (this.data.file !== data.file) {
      return `Out of date: this report is of an earlier file, ${data.file.name}, not of the data above.`;
    }
    const now = { ...data, options: this.data.options() };
    const command = commandOf(now, this.model.request(request.command));
    return command === commandOf(data, request)
      ? undefined
      : "Out of date: the model or the options have changed since this report was made.";
  }
}

function commandOf(data: DataSet, request: Request): string {
  const options = { ...request.model, ...request.options, ...data.options };
  return commandLine(request.command, data.file.name, options);
}

function showStatus(outcome: string): void {
  byId("outcome").textContent = outcome;
  announce(outcome);
}
