const SCREEN = `
:root { color-scheme: light dark; --ink: #1c2430; --quiet: #5d6878; --paper: #fbfbf9; --card: #fff; --rule: #e3e5e8;
  --accent: #1d5c8c; --up: #1c6f47; --down: #a93226; --warn: #85590a }
@media screen and (prefers-color-scheme: dark) {
  :root { --ink: #e4e8ee; --quiet: #9aa5b4; --paper: #12161c; --card: #191f27; --rule: #2b333f;
    --accent: #7db7e6; --up: #6fcf9c; --down: #f08f84; --warn: #e3b95f }
}
* { box-sizing: border-box }
[hidden] { display: none !important }
body { margin: 0; background: var(--paper); color: var(--ink); font: 14px/1.45 system-ui, sans-serif; font-variant-numeric: tabular-nums }
header { display: flex; flex-wrap: wrap; gap: 2px 24px; align-items: center; justify-content: space-between; padding: 7px 24px;
  border-bottom: 1px solid var(--rule); background: var(--card); color: var(--quiet) }
header b { color: var(--ink); margin-right: 10px; letter-spacing: .02em }
main { max-width: 1360px; margin: 0 auto; padding: 16px 24px 48px }
h1 { margin: 2px 0; font-size: 24px; font-weight: 600; overflow-wrap: anywhere; outline: 0 }
h1 .quiet { display: inline-block; font-weight: 400 }
h2, figcaption { margin: 0 0 6px; font-size: 13px; font-weight: 600; color: var(--quiet) }
h2 { font-size: 15px; color: var(--ink) }
p { margin: 6px 0; overflow-wrap: anywhere }
a { color: var(--accent); text-decoration: none }
a:hover, p a, nav[aria-label=Breadcrumb] a { text-decoration: underline }
:is(a, input, pre, .scroll):focus-visible { outline: 2px solid var(--accent); outline-offset: 2px }
section { margin-top: 22px; min-width: 0 }
.quiet, nav, small { color: var(--quiet) } .up { color: var(--up) } .down { color: var(--down) }
.tabs, .years { display: flex; flex-wrap: wrap; gap: 0 20px; margin: 6px 0 12px }
.tabs { border-bottom: 1px solid var(--rule) } .tabs a, .years > * { padding: 5px 0 }
.tabs [aria-current] { color: var(--ink); font-weight: 600; box-shadow: 0 2px var(--accent) }
.tiles { display: flex; flex-wrap: wrap; gap: 10px 40px; margin: 16px 0 }
.tiles dt { font-size: 12px; color: var(--quiet) } .tiles dd { margin: 0; font-size: 21px; font-weight: 600 }
.tiles small { font-size: 13px; font-weight: 400 } .tiles .badge { vertical-align: middle }
s { color: var(--quiet); font-weight: 400 } td .correct { display: block }
.notice { padding: 8px 12px; border: 1px solid var(--rule); border-left: 4px solid var(--accent); border-radius: 4px; background: var(--card) }
.notice.hold { border-left-color: var(--down) } .notice.warning { border-left-color: var(--warn) }
.columns { display: grid; gap: 0 24px; grid-template-columns: repeat(auto-fit, minmax(min(460px, 100%), 1fr)) }
.columns > * { min-width: 0 }
.charts { display: grid; gap: 12px; margin-top: 12px; grid-template-columns: repeat(auto-fill, minmax(min(340px, 100%), 1fr)) }
.scroll, figure, pre { margin: 0; background: var(--card); border: 1px solid var(--rule); border-radius: 6px }
.scroll { overflow-x: auto } .scroll + .scroll { margin-top: 12px } figure { padding: 10px 12px 6px }
pre { padding: 8px 12px; font-size: 13px; white-space: pre-wrap; overflow-wrap: anywhere; user-select: all }
table { width: 100%; border-spacing: 0; font-size: 13px }
th, td { padding: 4px 9px; text-align: left; white-space: nowrap; vertical-align: baseline }
th { font-size: 12px; font-weight: 500; color: var(--quiet) } td { border-top: 1px solid var(--rule) }
:is(th, td):first-child { position: sticky; left: 0; background: var(--card) }
tbody tr:hover td { background: var(--paper) }
.funds tr + tr td { border-top-color: transparent }
.n { text-align: right } .strong, .total { font-weight: 600 } .total tr:first-child td { border-top-color: var(--quiet) }
td.why { width: 60%; min-width: 20em; white-space: normal; overflow-wrap: anywhere }
.step { display: inline-block; width: 1.5em; color: var(--quiet); font-weight: 400 }
.badge { padding: 0 7px; border: 1px solid; border-radius: 9px; font-size: 12px; font-weight: 400; white-space: nowrap }
:is(.badge, .bar).hold { color: var(--down) } :is(.badge, .bar).warning { color: var(--warn) }
.badge.fine { color: var(--quiet); border-color: var(--rule) }
.filter, .pager { color: var(--quiet) } .pager a { margin-left: 8px } main > .filter { margin: 22px 0 -10px }
input { width: min(270px, 70vw); padding: 4px 8px; font: inherit; color: var(--ink); background: var(--card); border: 1px solid var(--quiet); border-radius: 6px }
svg { display: block; width: 100% } svg text { font-size: 11px; fill: var(--quiet) }
.grid { stroke: var(--rule) } .in { stroke: var(--up) } .out { stroke: var(--down) } .bound { stroke: var(--down); stroke-dasharray: 5 3 }
polyline { fill: none; stroke: var(--accent); stroke-width: 1.8; stroke-linejoin: round } circle { fill: var(--accent) }
.bar { width: 110px; height: 8px; color: var(--accent); stroke-width: 8; stroke: currentColor } .bar :first-child { stroke: var(--rule) }
.signatures { display: none }
`;

/** What needs a person wraps, so that none of it is off the screen. */
const PHONE = `
@media screen and (max-width: 600px) {
  header, main { padding-inline: 12px } header form, header input { width: 100% } h1 { font-size: 20px }
  .tabs { gap: 0 16px } .tiles { gap: 8px 22px } .tiles dd { font-size: 18px }
  th, td { padding-inline: 5px }
  :is(th, td):first-child { min-width: 7.8em; max-width: 9.5em; white-space: normal; overflow-wrap: anywhere; border-right: 1px solid var(--rule) }
  .funds td:nth-child(3) { max-width: 4em; white-space: normal; overflow-wrap: anywhere } .bar { width: 48px } .funds .badge { padding: 0 4px; font-size: 11px }
  .funds s { display: block }
  .needs thead { display: none } .needs :is(table, tbody) { display: block }
  .needs tr { display: flex; flex-wrap: wrap; padding: 4px } .needs tr + tr { border-top: 1px solid var(--rule) }
  .needs td, .needs td:first-child { min-width: 0; max-width: 100%; padding-block: 1px; border: 0 } .needs .n { margin-left: auto } .needs td.why { width: 100% }
}
`;

/** Every cell but a figure may wrap, so that no table is wider than the sheet. */
const PRINT = `
@page { size: A4 landscape; margin: 14mm 12mm;
  @top-left { content: var(--running); font: 9px system-ui, sans-serif }
  @top-right { content: "Page " counter(page) " of " counter(pages); font: 9px system-ui, sans-serif }
}
@media print {
  body { background: none; font-size: 11px } header, nav, .filter, .screen, .pager a { display: none !important }
  main { max-width: none; padding: 0 } section { margin-top: 12px } h1 { font-size: 18px } h2 { font-size: 12px; break-after: avoid }
  .tiles { margin: 8px 0 } .tiles dd { font-size: 15px } .tiles dt, .tiles small { font-size: 10px }
  table, th, .badge, pre { font-size: 9px } th, td { padding: 2px 4px } :is(th, td):first-child { position: static }
  th, td:not(.n) { white-space: normal; overflow-wrap: break-word } td.why { width: auto; min-width: 0 }
  td:not(.n):nth-child(-n+2) { overflow-wrap: anywhere; min-width: 7em }
  tr, figure, .notice, .rows section, .columns section { break-inside: avoid }
  .scroll { overflow: visible; border: 0 } .columns { grid-template-columns: 1fr 1fr } .charts { grid-template-columns: repeat(3, 1fr) }
  a, p a { color: inherit; text-decoration: none }
  .signatures { display: flex; gap: 60px; padding-top: 48px; break-inside: avoid }
  .signatures span { flex: 1; padding-top: 4px; border-top: 1px solid var(--ink) }
}
`;

export const STYLE = SCREEN + PHONE + PRINT;
