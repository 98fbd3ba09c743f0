import { html } from '@notchwatch/surveillance';

/** Served as a stylesheet, and embedded in a pack that is saved as a file. It sets no paper size, so any will do. */
// prettier-ignore
export const PACK_STYLE = html`
@page { margin: 15mm 15mm 17mm; @bottom-right { content: counter(page) " / " counter(pages); font: 8pt sans-serif; color: #555; } }
:root { --ink: #1a2029; --paper: #fff; --muted: #556070; --line: #d5d9df; --wash: #f1f4f8; --accent: #24508f; --bad: #b3261e; }
@media screen and (prefers-color-scheme: dark) {
  :root { color-scheme: dark; --ink: #e4e8ee; --paper: #191d24; --muted: #a3adbb; --line: #39414d; --wash: #222833; --accent: #8db4f0; --bad: #f59089; }
}
body { font: 10pt/1.35 'Helvetica Neue', Arial, 'Liberation Sans', sans-serif; color: var(--ink); background: var(--paper); max-width: 50rem; margin: 2rem auto; padding: 0 1rem; overflow-wrap: break-word; }
h1 { font-size: 19pt; line-height: 1.2; margin: 0.1em 0; }
h2 { font-size: 12.5pt; margin: 1.3em 0 0.45em; padding-bottom: 0.15em; border-bottom: 1.5px solid var(--accent); color: var(--accent); }
h3 { font-size: 10pt; margin: 1.2em 0 0.3em; }
h2, h3, h2 + p { break-after: avoid; }
/* A note keeps some of its table with it, and so never has a page to itself. */
.rows + .aside { break-before: avoid; break-inside: avoid; }
p, ul { margin: 0.4em 0; }
ul { padding-left: 1.2em; }
li { margin: 0.2em 0; break-inside: avoid; }
table { width: 100%; border-collapse: collapse; font-size: 9pt; font-variant-numeric: tabular-nums; }
th, td { padding: 0.25em 0.9em 0.25em 0; border-bottom: 1px solid var(--line); text-align: left; vertical-align: baseline; }
th:last-child, td:last-child { padding-right: 0; }
th { border-bottom-color: var(--muted); color: var(--muted); vertical-align: bottom; }
td { overflow-wrap: anywhere; }
tr, .brief { break-inside: avoid; }
.dense table { font-size: 7.5pt; }
.dense th, .dense td { padding-right: 0.5em; }
.figure { text-align: right; }
.figure + :not(.figure) { padding-left: 1.2em; }
.short, .main { white-space: nowrap; }
.prose { min-width: 9em; }
td.main { font-size: 10.5pt; font-weight: bold; }
.aside { color: var(--muted); font-size: 8.5pt; font-weight: normal; }
.bad { color: var(--bad); }
.first-page table { font-size: 9.5pt; }
.decision { break-inside: avoid; }
dl { display: grid; grid-template-columns: 10em minmax(0, 1fr); gap: 0.3em 1em; margin: 0.5em 0; padding: 0.7em 0.9em; border: 1px solid var(--line); background: var(--wash); }
dt { color: var(--muted); }
dt:has(+ .blank) { align-self: end; }
dd { margin: 0; }
dd:first-of-type { font-weight: bold; }
.written { white-space: pre-line; }
.blank { height: 2em; border-bottom: 1px solid var(--muted); }
.charts { display: grid; grid-template-columns: 1fr 1fr; gap: 1em 2em; margin: 0.8em 0; break-inside: avoid; }
figure { margin: 0; min-width: 0; }
figcaption { font-size: 9pt; font-weight: bold; }
figure > svg { display: block; width: 100%; }
figure .aside { margin: 0; font-size: 7.5pt; }
svg text { font-size: 9px; fill: var(--muted); }
svg path { fill: none; stroke-width: 1.5; stroke-linejoin: round; }
svg circle { fill: var(--accent); }
svg .grid { stroke: var(--line); stroke-width: 0.6; }
svg .review { stroke: var(--muted); stroke-width: 0.6; }
svg .actual { stroke: var(--accent); }
svg .base-case { stroke: var(--ink); stroke-dasharray: 1.5 2.5; stroke-width: 2; }
svg .limit { stroke: var(--bad); stroke-dasharray: 6 3; }
.key { display: flex; flex-wrap: wrap; gap: 0 1em; margin: 0; padding: 0; list-style: none; font-size: 8pt; }
.key li { margin: 0; }
.key svg { width: 20px; height: 8px; }
footer.aside { margin-top: 1em; font-size: 7.5pt; overflow-wrap: anywhere; break-inside: avoid; }
@media screen { .rows { overflow-x: auto; } }
@media screen and (width < 600px) {
  .charts, dl { grid-template-columns: minmax(0, 1fr); }
  .main { white-space: normal; overflow-wrap: normal; }
  .first-page table, td.main { font-size: 8pt; }
  .first-page th, .first-page td { min-width: 0; padding-right: 0.5em; }
}
@media print {
  body { max-width: none; margin: 0; padding: 0; }
  /* It fills its page. A forced break would leave the second almost empty whenever the first ran over. */
  .first-page { min-height: 99vh; }
}
`;
