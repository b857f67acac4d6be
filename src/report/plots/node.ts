// Node has no document for Plot to draw in, so linkedom stands in for one.
import { parseHTML } from "linkedom/worker";

export function drawingDocument(): Document {
  return parseHTML("<html></html>").document;
}
