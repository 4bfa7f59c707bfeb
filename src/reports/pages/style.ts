export const STYLE = `
:root { color-scheme: light dark; --ink: #1c2430; --quiet: #5d6878; --paper: #fbfbf9; --card: #fff; --rule: #e3e5e8;
  --accent: #1d5c8c; --up: #1c6f47; --down: #a93226; --warn: #85590a }
@media screen and (prefers-color-scheme: dark) {
  :root { --ink: #e4e8ee; --quiet: #9aa5b4; --paper: #12161c; --card: #191f27; --rule: #2b333f;
    --accent: #7db7e6; --up: #6fcf9c; --down: #f08f84; --warn: #e3b95f }
}
* { box-sizing: border-box }
body { margin: 0; background: var(--paper); color: var(--ink); font: 14px/1.45 system-ui, sans-serif; font-variant-numeric: tabular-nums }
header { padding: 10px 24px; border-bottom: 1px solid var(--rule); background: var(--card); color: var(--quiet) }
header b { color: var(--ink); margin-right: 10px; letter-spacing: .02em }
main { max-width: 1360px; margin: 0 auto; padding: 18px 24px 48px }
h1 { margin: 2px 0; font-size: 24px; font-weight: 600; overflow-wrap: anywhere; outline: 0 }
h1 .quiet { font-weight: 400; white-space: nowrap }
h2, figcaption { margin: 0 0 6px; font-size: 12px; font-weight: 600; letter-spacing: .06em; text-transform: uppercase; color: var(--quiet) }
p { margin: 4px 0; overflow-wrap: anywhere }
a { color: var(--accent); text-decoration: none }
a:hover { text-decoration: underline }
a:focus-visible, input:focus-visible, .scroll:focus-visible { outline: 2px solid var(--accent); outline-offset: 2px }
section { margin-top: 22px; min-width: 0 }
.quiet, nav, small { color: var(--quiet) }
.up { color: var(--up) } .down { color: var(--down) } .again { opacity: 0 }
.tiles { display: flex; flex-wrap: wrap; gap: 10px 40px; margin: 16px 0 }
.tiles dt { font-size: 12px; color: var(--quiet) }
.tiles dd { margin: 0; font-size: 21px; font-weight: 600 }
.tiles small { font-size: 13px; font-weight: 400 }
.columns { display: grid; gap: 0 24px; grid-template-columns: repeat(auto-fit, minmax(min(460px, 100%), 1fr)) }
.columns > * { min-width: 0 }
.charts { display: grid; gap: 12px; margin-top: 18px; grid-template-columns: repeat(auto-fill, minmax(min(340px, 100%), 1fr)) }
.scroll, figure { margin: 0; background: var(--card); border: 1px solid var(--rule); border-radius: 6px }
.scroll { overflow-x: auto } .scroll + .scroll { margin-top: 12px }
figure { padding: 10px 12px 6px }
table { width: 100%; border-collapse: collapse; font-size: 13px }
th, td { padding: 4px 9px; text-align: left; white-space: nowrap; vertical-align: baseline }
th { font-size: 12px; font-weight: 500; color: var(--quiet) }
td { border-top: 1px solid var(--rule) }
tbody tr:hover { background: var(--paper) }
.n { text-align: right } .strong { font-weight: 600 }
.why { display: inline-block; min-width: 18em; white-space: normal }
.step { display: inline-block; width: 1.5em; color: var(--quiet); font-weight: 400 }
.badge { padding: 0 7px; border: 1px solid; border-radius: 9px; font-size: 12px; white-space: nowrap }
.hold { color: var(--down) } .warning { color: var(--warn) } .fine { color: var(--quiet); border-color: var(--rule) }
.filter { display: block; margin-bottom: 10px; color: var(--quiet) }
input { width: min(280px, 75%); margin-left: 6px; padding: 5px 8px; font: inherit; color: inherit; background: var(--card); border: 1px solid var(--rule); border-radius: 6px }
svg { display: block; width: 100% } svg text { font-size: 11px; fill: var(--quiet) }
.grid { stroke: var(--rule) } .in { stroke: var(--up) } .out { stroke: var(--down) }
polyline { fill: none; stroke: var(--accent); stroke-width: 1.8; stroke-linejoin: round } circle { fill: var(--accent) }
.signatures { display: none }
@media (max-width: 600px) { header, main { padding-inline: 12px } .tiles { gap: 8px 22px } .tiles dd { font-size: 18px } }
@page { size: A4 landscape; margin: 12mm }
@media print {
  body { background: none; font-size: 11px } header, nav, .filter { display: none } main { max-width: none; padding: 0 }
  table, th { font-size: 9px } th, td { padding: 2px 5px } td:not(.n) { white-space: normal } tr { break-inside: avoid } h2 { break-after: avoid }
  .scroll { overflow: visible; border: 0 } .columns { grid-template-columns: 1fr 1fr } a { color: inherit }
  .signatures { display: flex; gap: 60px; margin-top: 56px; break-inside: avoid }
  .signatures span { flex: 1; padding-top: 4px; border-top: 1px solid var(--ink) }
}
`;
