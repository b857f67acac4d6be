// One style sheet serves both the document and a page's shadow root. It
// responds to the report's width rather than the window's. Print is always light.
import { DARK_COLOURS } from "../plots/styles.js";
import { Markup } from "./markup.js";

/** Plots hold their light colours, so that a copy of one stands alone. */
const DARK_PLOTS = Object.entries(DARK_COLOURS)
  .flatMap(([light, dark]) =>
    ["fill", "stroke"].map(
      (paint) => `[${paint}="${light}"] { ${paint}: ${dark}; }`,
    ),
  )
  .join("\n  ");

export const STYLE = new Markup(`<style>
:host { display: block; }
:root, :host {
  --ink: #1d2530; --muted: #55606e; --rule: #dde2e9; --wash: #f4f6f9; --paper: #fff;
  --fails: #b3400a; --holds: #17704f; --doubtful: #8a6100; --open: #66717f;
  color-scheme: light;
}
@media screen and (prefers-color-scheme: dark) {
  :root, :host {
    --ink: #e4e8ee; --muted: #a3adba; --rule: #333c48; --wash: #1f2630; --paper: #161b22;
    --fails: #f59a5f; --holds: #5fc79c; --doubtful: #e0b84f; --open: #97a1ae;
    color-scheme: dark;
  }
  ${DARK_PLOTS}
}
body { margin: 0; background: var(--paper); }
.report {
  container-type: inline-size;
  box-sizing: content-box; max-width: 1092px; margin: 0 auto; padding: 28px 16px 48px;
  background: var(--paper); color: var(--ink);
  font: 16px/1.5 -apple-system, "Segoe UI", "Helvetica Neue", Arial, sans-serif;
  font-variant-numeric: tabular-nums; overflow-wrap: anywhere;
  print-color-adjust: exact;
}
:focus-visible { outline: 2px solid var(--ink); outline-offset: 2px; }
header { color: var(--muted); font-size: 14px; }
header p { margin: 2px 0 0; max-width: none; }
header code { color: var(--ink); margin-right: 10px; }
h1 { margin: 0; font-size: 14px; font-weight: 600; }
h2 { margin: 0 0 12px; font-size: 20px; line-height: 1.25; letter-spacing: -0.01em; break-after: avoid; }
h2 small, h3, .finding dt, .verdict dt { display: block; color: var(--muted); font-size: 12px; font-weight: 600; letter-spacing: 0.06em; text-transform: uppercase; }
h2 small { margin-bottom: 4px; }
h3 { margin: 0 0 6px; }
p, ul, dl, pre, blockquote, .table { margin: 10px 0; }
p, ul, dd, blockquote { max-width: 46em; }
.paper blockquote, .paper ul { max-width: 920px; }
ul { padding-left: 20px; }
li + li { margin-top: 4px; }
.footnote { list-style: none; text-indent: -20px; color: var(--muted); font-size: 0.9em; }
code { font: 13px/1.5 ui-monospace, Menlo, Consolas, "Liberation Mono", monospace; }
li code, dd code { padding: 1px 3px; background: var(--wash); border-radius: 3px; }
code span { white-space: nowrap; }
pre { padding: 8px 12px; background: var(--wash); border-radius: 6px; white-space: pre-wrap; }
dl { display: grid; grid-template-columns: fit-content(30%) 1fr; gap: 3px 20px; }
dt { color: var(--muted); }
dd { margin: 0; }

section { margin-top: 28px; padding-top: 24px; border-top: 1px solid var(--rule); }
.split { display: grid; grid-template-columns: minmax(0, 1fr) 400px; gap: 16px 56px; align-items: start; }
.split > .figures { grid-column: 1 / -1; }
.verdict { margin-top: 26px; padding: 0; border: none; }
.verdict h2 { margin: 0; color: var(--outcome); font-size: 32px; letter-spacing: -0.02em; }
.verdict p { margin: 6px 0; color: var(--muted); }
.finding { margin-top: 20px; break-inside: avoid; }
.finding h2 { font-size: 23px; }
.finding dl, .verdict dl { display: block; }
.finding dt, .verdict dt { margin: 18px 0 2px; }
.verdict dd::first-letter { text-transform: uppercase; }
blockquote { padding-left: 18px; border-left: 3px solid var(--rule); font: 16px/1.6 Georgia, "Times New Roman", serif; }
.paper ul { padding: 0 0 0 21px; list-style: none; color: var(--muted); font-size: 13px; }
details { margin-top: 28px; border-top: 1px solid var(--rule); }
summary { padding: 22px 0 6px; font-size: 20px; font-weight: bold; cursor: pointer; }
.appendix { margin-top: 26px; padding: 0; border: none; font-size: 15px; }
.appendix h2 { margin-bottom: 6px; font-size: 16px; }

.fails { --outcome: var(--fails); --sign: "✕"; }
.holds { --outcome: var(--holds); --sign: "✓"; }
.doubtful { --outcome: var(--doubtful); --sign: "?"; }
.open { --outcome: var(--open); --sign: "–"; }
.checklist { display: grid; grid-template-columns: repeat(auto-fit, minmax(260px, 1fr)); gap: 18px 24px; }
.checklist ul { margin: 0; padding: 0; list-style: none; font-size: 15px; }
.checklist li { position: relative; margin: 0 0 6px; padding-left: 24px; line-height: 1.35; break-inside: avoid; }
.checklist li::before { content: var(--sign); content: var(--sign) / ""; position: absolute; left: 0; width: 16px; color: var(--outcome); font-weight: bold; text-align: center; }
.checklist small { display: block; color: var(--muted); font-size: 12.5px; }
.checklist b { color: var(--outcome); font-weight: 600; }
.checklist li.fails { font-weight: 600; }
.checklist .fails small { display: inline; margin-left: 4px; white-space: nowrap; }
.checklist li.open { color: var(--muted); }
.checklist .holds small { position: absolute; width: 1px; height: 1px; overflow: hidden; clip-path: inset(50%); }

.table {
  overflow-x: auto;
  background:
    linear-gradient(to left, var(--paper) 50%, transparent) right / 40px 100% no-repeat local,
    linear-gradient(to left, #7a849180, transparent) right / 12px 100% no-repeat;
}
.table + .table { margin-top: 18px; }
table { min-width: min(100%, 520px); border-collapse: collapse; border-block: 1.5px solid var(--ink); font-size: 14px; }
.split table { width: 100%; }
th, td { padding: 4px 0 4px 18px; font-weight: normal; vertical-align: baseline; overflow-wrap: normal; }
thead tr > :first-child, tbody th { padding-left: 0; }
thead tr { border-bottom: 1px solid var(--ink); }
thead th { font-weight: 600; vertical-align: bottom; }
tbody tr + tr:has(th) { border-top: 1px solid var(--rule); }
tbody th { white-space: pre-wrap; }
.right { white-space: pre; text-align: right; }
.left { text-align: left; }
.right + .left { padding-left: 36px; }
tr { break-inside: avoid; }
.table + p { color: var(--muted); font-size: 14px; }

.figures { display: grid; grid-template-columns: repeat(3, minmax(0, 1fr)); gap: 32px 24px; margin-top: 16px; }
.span-2 { --columns: 2; }
.span-3 { --columns: 3; }
.figures > figure { grid-column: span var(--columns, 1); }
figure { margin: 0; font-size: 13px; break-inside: avoid; }
figcaption { max-width: 56em; margin-top: 6px; color: var(--muted); line-height: 1.4; }
figcaption b { color: var(--ink); font-weight: 600; }
.legend { display: flex; flex-wrap: wrap; gap: 0 12px; max-width: none; margin: 6px 0 0; padding: 0; list-style: none; font-size: 12px; }
.legend li { margin: 0; }
.legend svg { width: 20px; margin-right: 4px; vertical-align: -1px; }
.panels { display: grid; gap: 12px 24px; grid-template-columns: repeat(auto-fill, minmax(min(100%, 280px), 1fr)); }
.panels.wide { grid-template-columns: minmax(0, 720px); }
.panels.wide > :last-child { display: none; }
.panels.fourth { grid-template-columns: repeat(auto-fill, minmax(220px, 1fr)); }
.panels.sixth { gap: 8px 16px; grid-template-columns: repeat(auto-fill, minmax(150px, 1fr)); }
.panel { display: flex; flex-direction: column; justify-content: space-between; max-width: 420px; break-inside: avoid; }
.wide .panel { max-width: none; }
.fourth .panel { max-width: 310px; }
.panel p { display: flex; justify-content: space-between; gap: 0 12px; margin: 0 0 2px; line-height: 1.3; }
.panel b { font-weight: 600; }
.panel span { color: var(--muted); white-space: nowrap; }
.sixth p { flex: 1; flex-direction: column; font-size: 12px; }
.panel svg { width: 100%; overflow: visible; fill: currentColor; font-size: 12px; text-anchor: middle; }
.split > figure .sixth { grid-template-columns: 1fr 1fr; }
.split > figure .third svg, .sixth svg { font-size: 11px; }
.axis-x, .axis-y { max-width: none; margin: 0 0 4px; color: var(--muted); }
.axis-x { margin: 2px 0 0; text-align: center; }
.axis-x::after { content: " →"; }
.axis-y::before { content: "↑ "; }

@container (max-width: 900px) {
  .split { grid-template-columns: minmax(0, 1fr) 320px; column-gap: 28px; }
  .figures { grid-template-columns: repeat(2, minmax(0, 1fr)); }
  .span-3 { --columns: 2; }
}
@container (max-width: 620px) {
  .split, .figures { grid-template-columns: minmax(0, 1fr); }
  .figures > figure { grid-column: auto; }
  .verdict h2 { font-size: 26px; }
  .finding h2 { font-size: 20px; }
  .panels.wide > :first-child { display: none; }
  .panels.wide > :last-child { display: flex; }
  table { font-size: 13px; }
  th, td { padding-left: 8px; }
  .right + .left { padding-left: 14px; }
  thead .right { white-space: normal; }
  .right span { display: block; color: var(--muted); }
  .appendix td.left { white-space: nowrap; }
}
@page { margin: 16mm; }
@media print {
  .report { max-width: none; padding: 0; font-size: 13px; }
  .split { grid-template-columns: minmax(0, 1fr) 280px; }
  details::details-content { content-visibility: visible; }
  summary { list-style: none; }
  .verdict h2 { font-size: 24px; }
  h2, .finding h2, summary { font-size: 17px; }
  .table { overflow: visible; background: none; }
  table, figcaption, .checklist ul, blockquote { font-size: 12px; }
  .checklist { grid-template-columns: repeat(3, 1fr); }
  .right { white-space: pre-wrap; }
}
</style>`);
