export function drawingDocument(): Document {
  return document;
}
