import { html } from '@notchwatch/surveillance';

/** Served as a stylesheet, and embedded in a pack that is saved as a file. */
// prettier-ignore
export const PACK_STYLE = html`
@page { margin: 16mm 14mm; @bottom-right { content: counter(page) " / " counter(pages); font: 8pt sans-serif; } }
body { font: 10pt/1.4 system-ui, sans-serif; color: #1a1a1a; background: #fff; max-width: 62rem; margin: 2rem auto; padding: 0 1rem; }
h1 { font-size: 18pt; margin: 0; overflow-wrap: anywhere; }
h2 { font-size: 12.5pt; margin: 1.7em 0 0.5em; padding-bottom: 0.15em; border-bottom: 1.5px solid; }
h3 { font-size: 10.5pt; margin: 1.3em 0 0.3em; }
h2, h3 { break-after: avoid; }
p, ul { margin: 0.4em 0; }
table { width: 100%; border-collapse: collapse; font-size: 9pt; font-variant-numeric: tabular-nums; }
th, td { padding: 0.25em 0.8em 0.25em 0; border-bottom: 1px solid #d5d5d5; text-align: left; vertical-align: top; }
th { border-bottom-color: #777; vertical-align: bottom; }
td { white-space: pre-line; overflow-wrap: anywhere; }
tr { break-inside: avoid; }
.figure { text-align: right; }
.figure + :not(.figure) { padding-left: 1.2em; }
.short { white-space: pre; }
.aside { color: #555; font-size: 9pt; font-weight: normal; }
.decision { break-inside: avoid; }
.decision td { height: 2.4em; vertical-align: bottom; border-bottom-color: #777; }
footer { margin-top: 2em; overflow-wrap: anywhere; }
@media print { body { max-width: none; margin: 0; padding: 0; } }
`;
