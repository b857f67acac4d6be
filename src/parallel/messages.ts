import { FitError, InputError } from "../errors.js";
import type { Reply } from "./chunk.js";

/**
 * A worker first receives a task's name and setup, and then chunks of items.
 */
export type Request = { name: string; setup: unknown } | unknown[];

/**
 * Structured cloning keeps only the built-in error classes, so ours are sent as
 * an index into this list.
 */
const ERROR_CLASSES = [InputError, FitError];

/** A worker's first message, once its code has been loaded. */
export const READY = "ready";

export interface Response extends Reply {
  errorClass: number;
}

export function pack(reply: Reply): Response {
  const error = reply.failure?.error;
  const errorClass = ERROR_CLASSES.findIndex((type) => error instanceof type);
  return { ...reply, errorClass };
}

export function unpack({ errorClass, ...reply }: Response): Reply {
  const clone = reply.failure?.error;
  if (errorClass < 0 || !(clone instanceof Error)) return reply;
  const error = new ERROR_CLASSES[errorClass](clone.message);
  error.stack = clone.stack;
  return { ...reply, failure: { error } };
}
