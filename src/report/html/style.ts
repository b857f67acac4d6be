// One style sheet serves both the document and a page's shadow root. It
// responds to the report's width rather than the window's, and has a white
// background for printing.
import { markup } from "./markup.js";

export const STYLE = markup`<style>
:host { display: block; }
body { margin: 0; background: #fff; }
.report {
  --ink: #1d2530; --muted: #55606e; --rule: #d5dbe3; --wash: #f4f6f9;
  container-type: inline-size;
  box-sizing: content-box; max-width: 720px; margin: 0 auto; padding: 32px 16px;
  color-scheme: light; background: #fff; color: var(--ink);
  font: 15px/1.5 -apple-system, "Segoe UI", "Helvetica Neue", Arial, sans-serif;
  font-variant-numeric: tabular-nums; overflow-wrap: anywhere;
  print-color-adjust: exact;
}
h1, h2 { line-height: 1.25; break-after: avoid; }
h1 { margin: 0; font-size: 26px; }
h2 { margin: 30px 0 10px; font-size: 18px; }
p, ul, dl, pre, .table { margin: 10px 0; }
ul { padding-left: 20px; }
.footnote { list-style: none; text-indent: -20px; color: var(--muted); font-size: 0.9em; }
li + li { margin-top: 4px; }
code { font: 13px/1.5 ui-monospace, Menlo, Consolas, "Liberation Mono", monospace; }
li code, dd code { padding: 1px 3px; background: var(--wash); border-radius: 3px; }
code span { white-space: nowrap; }
pre { padding: 8px 12px; background: var(--wash); border-radius: 4px; white-space: pre-wrap; }
header { padding-bottom: 6px; border-bottom: 2px solid var(--ink); }
header p { margin: 6px 0; color: var(--muted); }

dl { display: grid; grid-template-columns: fit-content(30%) 1fr; gap: 3px 20px; }
dt { color: var(--muted); }
dd { margin: 0; }
.outcomes { grid-template-columns: 1fr 1fr; gap: 10px 24px; }
.outcomes div { padding: 10px 14px; border-left: 4px solid #7a8491; background: var(--wash); break-inside: avoid; }
.outcomes .fails { border-color: #b3400a; background: #fcf2ea; }
.outcomes .holds { border-color: #1b5e9e; background: #eef4fa; }
.outcomes dd b { display: block; font-size: 19px; }
.outcomes dd::first-letter { text-transform: uppercase; }
.outcomes dd small { color: var(--muted); font-size: 13px; }

.table {
  overflow-x: auto;
  background:
    linear-gradient(to left, #fff 50%, #fff0) right / 40px 100% no-repeat local,
    linear-gradient(to left, #1d253040, #1d253000) right / 12px 100% no-repeat;
}
.table + .table { margin-top: 18px; }
table { min-width: 60%; border-collapse: collapse; border-block: 1.5px solid var(--ink); font-size: 14px; }
th, td { padding: 3px 0 3px 18px; font-weight: normal; vertical-align: baseline; overflow-wrap: normal; }
thead tr > :first-child, tbody th { padding-left: 0; }
thead tr { border-bottom: 1px solid var(--ink); }
thead th { font-weight: 600; vertical-align: bottom; }
tbody tr + tr:has(th) { border-top: 1px solid #e8ecf1; }
tbody th, .right { white-space: pre; }
tr { break-inside: avoid; }
.left { text-align: left; }
.right { text-align: right; }

figure { margin: 26px 0; font-size: 13px; break-inside: avoid; }
figcaption { color: var(--muted); font-size: 14px; }
figcaption b { color: var(--ink); }
.legend { display: flex; flex-wrap: wrap; gap: 2px 18px; padding: 0; list-style: none; }
.legend li { margin: 0; }
.legend svg { width: 24px; margin-right: 6px; vertical-align: -1px; }
.panels { display: grid; gap: 16px 24px; grid-template-columns: repeat(2, minmax(0, 1fr)); }
.panels.whole { grid-template-columns: minmax(0, 1fr); }
.panels.whole > :last-child { display: none; }
.panels.quarter { column-gap: 16px; grid-template-columns: repeat(4, minmax(0, 1fr)); }
.panel { display: flex; flex-direction: column; justify-content: space-between; break-inside: avoid; }
.panel p { display: flex; justify-content: space-between; gap: 0 12px; margin: 0 0 2px; line-height: 1.3; }
.panel b { font-weight: 600; }
.panel span { color: var(--muted); white-space: nowrap; }
.quarter p { flex: 1; flex-direction: column; font-size: 12px; }
.panel svg { width: 100%; overflow: visible; fill: currentColor; font-size: 12px; text-anchor: middle; }
.quarter svg { font-size: 11px; }
.axis-x { margin: 4px 0 0; text-align: center; }
.axis-y { margin: 0 0 6px; }
.axis-x::after { content: " →"; }
.axis-y::before { content: "↑ "; }

@container (max-width: 560px) {
  .outcomes, .panels.half { grid-template-columns: minmax(0, 1fr); }
  .panels.quarter { grid-template-columns: repeat(2, minmax(0, 1fr)); }
  .panels.whole > :first-child { display: none; }
  .panels.whole > :last-child { display: flex; }
  .panel { max-width: 420px; }
  table { min-width: 100%; font-size: 13px; }
  th, td { padding-left: 10px; }
  thead .right, tbody th { white-space: pre-wrap; }
  td.left { white-space: nowrap; }
}
@page { margin: 16mm; }
@media print {
  .report { max-width: none; padding: 0; font-size: 13px; }
  .table { overflow: visible; background: none; }
  table, figcaption { font-size: 12px; }
  tbody th, .right { white-space: pre-wrap; }
}
</style>`;
