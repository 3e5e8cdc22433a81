import { BASE_STYLESHEET } from './stylesheet.js';

/** Neighbours differ in lightness too, for readers who confuse hues. They suit both grounds. */
const HUES = [
  '#3b74d9',
  '#f0a030',
  '#1f9470',
  '#e87fb0',
  '#7d55c7',
  '#62c3e0',
  '#c9472f',
  '#a9c24a',
];

export const HUE_COUNT = HUES.length;

const OWNERS = `body { max-width: 68rem; }
${HUES.map((hue, index) => `.hue${index + 1} { --hue: ${hue}; }`).join('\n')}
.hue0 { --hue: color-mix(in srgb, var(--faint) 60%, var(--paper)); }
.card { padding: 14px 16px; border: 1px solid var(--rule); border-radius: 6px; background: var(--paper); }
.card h2 { margin-bottom: 10px; font: 600 16px/24px system-ui, sans-serif; }
.card p { margin: 8px 0 0; }
.bar { display: flex; height: 12px; overflow: hidden; border-radius: 3px; background: var(--rule); }
.bar i { flex: none; border-right: 1px solid var(--paper); background: var(--hue); }
.total .bar { height: 24px; margin-bottom: 10px; }
table { width: 100%; border-collapse: collapse; font-variant-numeric: tabular-nums; }
th { color: var(--faint); font-size: 12px; font-weight: 400; }
th, td { width: 1%; padding: 2px 0 2px 20px; text-align: right; vertical-align: top; white-space: nowrap; }
:is(th, td):first-child { width: auto; padding-left: 18px; text-align: left; white-space: normal; }
td i {
  display: inline-block; width: 10px; height: 10px; margin: 0 8px 0 -18px; border-radius: 2px;
  background: var(--hue, var(--rule));
}
details { border-top: 1px solid var(--hairline); }
details > :not(summary) { width: calc(100% - 18px); margin-left: 18px; }
details > table { margin-bottom: 8px; font-size: 13px; }
summary {
  position: relative; display: grid; grid-template-columns: minmax(0, 1fr) auto 280px 200px; gap: 0 16px;
  align-items: center; padding: 6px 0 6px 18px; cursor: pointer; list-style: none;
}
summary::before {
  content: ''; position: absolute; top: 12px; left: 1px; width: 5px; height: 5px;
  border: solid var(--faint); border-width: 0 2px 2px 0; rotate: -45deg;
}
[open] > summary::before { top: 10px; rotate: 45deg; }
summary:hover .name { color: var(--link); }
.name { font: 600 13px/20px var(--mono); }
.name.loose { font: italic 13px/20px system-ui, sans-serif; }
.size, .lead { color: var(--faint); font-size: 12px; white-space: nowrap; }
.lead { overflow: hidden; text-overflow: ellipsis; }
@media (max-width: 800px) {
  body { padding: 12px 0 24px; }
  h1 { padding: 0 14px; }
  .card { padding: 12px 14px; border-width: 1px 0; border-radius: 0; }
  th, td { padding-left: 10px; font-size: 12px; }
  td:first-child { max-width: 0; }
  td .facts { display: block; overflow: hidden; font-size: 11px; text-overflow: ellipsis; white-space: nowrap; }
  details > :not(summary) { width: calc(100% - 10px); margin-left: 10px; }
  summary { grid-template-columns: minmax(0, 1fr) 40%; gap: 0 10px; }
}
`;

export const OWNERS_STYLESHEET = BASE_STYLESHEET + OWNERS;
