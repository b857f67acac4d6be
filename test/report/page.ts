import { parseHTML } from "linkedom";
import { expect } from "vitest";

/** The elements that a report is made of. Any other came from users' text. */
const ELEMENTS =
  `html head meta title style body main article header section h1 h2 h3
  details summary blockquote  p pre code span b small ul li dl dt dd div table thead tbody tr th td
  figure figcaption svg g path rect line circle text tspan clippath defs`.split(
    /\s+/,
  );

export function parse(html) {
  const { document } = parseHTML(html);
  const all = (selector) => [...document.querySelectorAll(selector)];
  return {
    all,
    texts: (selector) => all(selector).map((each) => each.textContent),
    figures: all("figure").map((each) => each.getAttribute("data-figure")),
  };
}

/** Nothing in the document can run, or can refer to anything outside it. */
export function expectInert(html) {
  const { all, texts } = parse(html);
  const elements = all("*");
  const names = new Set(elements.map((each) => each.localName.toLowerCase()));
  expect([...names].filter((name) => !ELEMENTS.includes(name))).toEqual([]);
  const active = elements
    .flatMap((each) => [...each.attributes])
    .filter(
      ({ name, value }) =>
        /^on|href|src|style/.test(name) || /^url\([^#]/.test(value),
    );
  expect(active).toEqual([]);
  expect(texts("style")).toHaveLength(1);
  expect(texts("style")[0]).not.toMatch(/url\(|@import|@font-face/);
}
