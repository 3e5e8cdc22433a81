import { PALETTE } from '../text/roles.js';

const roles = Object.entries(PALETTE);
const roleColours = (ground: 'light' | 'dark'): string =>
  roles.map(([role, colours]) => `--${role}: ${colours[ground]};`).join(' ');

/** A changed word has a stronger ground, on which a role's own colour has too little contrast. */
const towardsInk = (role: string): string => `color-mix(in srgb, var(--${role}) 60%, var(--ink))`;

/** For screen readers alone. */
export const UNSEEN = 'position: absolute; clip-path: inset(50%); user-select: none;';

const THEME = `:root {
  color-scheme: light dark;
  --page: #f6f6f4; --paper: #fff; --ink: #1f2328; --faint: #586069; --rule: #dcdfe3;
  --hairline: #eceef0; --link: #2a4fc7; --target: #fff3bf; --warning: #8a5a00;
  --added: #1a7034; --added-row: #e7f8ec; --added-word: #abe9bc;
  --deleted: #b3261e; --deleted-row: #fdeeed; --deleted-word: #f9c2be; --hunk-row: #eef3fd;
  --newest: #ee6c1e; --oldest: #b9cfe8;
  ${roleColours('light')}
  --mono: ui-monospace, SFMono-Regular, Menlo, Consolas, 'DejaVu Sans Mono', monospace;
}
@media (prefers-color-scheme: dark) {
  :root {
    --page: #101216; --paper: #171a20; --ink: #dde2e8; --faint: #a3adb9; --rule: #323842;
    --hairline: #242931; --link: #93b1ff; --target: #453b14; --warning: #e6cb87;
    --added: #8fd694; --added-row: #172c21; --added-word: #22593a;
    --deleted: #ff9a91; --deleted-row: #351d21; --deleted-word: #712d30; --hunk-row: #1b2438;
    --newest: #ff9147; --oldest: #34506f;
    ${roleColours('dark')}
  }
}
${roles.map(([role]) => `.syntax_${role} { color: var(--${role}); }`).join('\n')}
.syntax_comment { font-style: italic; }
.patch_add, .added { color: var(--added); }
.patch_del, .deleted { color: var(--deleted); }
.patch_line { color: var(--link); }
.patch_orig, .patch_mod, .patch_meta { color: var(--faint); }
.patch_revision { color: var(--warning); }
.control { unicode-bidi: isolate; font-size: 0; line-height: 0; }
.control::before {
  content: attr(data-shown); padding: 0 2px; border-radius: 3px;
  font: 11px var(--mono); color: var(--paper); background: var(--deleted);
}
`;

const PAGE = `* { box-sizing: border-box; }
body {
  max-width: 100rem; margin: 0 auto; padding: 20px 24px 48px; color: var(--ink);
  background: var(--page); font: 14px/20px system-ui, sans-serif; overflow-wrap: anywhere;
  -webkit-text-size-adjust: 100%;
}
main { display: flex; flex-direction: column; gap: 16px; }
h1 { margin: 0 0 16px; font-size: 22px; line-height: 28px; font-weight: 600; }
h2, h3 { margin: 0; font: 600 13px/20px var(--mono); }
a { color: inherit; text-decoration: none; }
a:hover { color: var(--link); text-decoration: underline; }
pre {
  --tab-size: 8; margin: 0; font: 13px/20px var(--mono); white-space: pre-wrap;
  tab-size: var(--tab-size); font-variant-ligatures: none;
}
code { font: inherit; }
.source, .file, .index { border: 1px solid var(--rule); border-radius: 6px; background: var(--paper); }
.source { padding: 10px 14px; }
.file { position: relative; overflow: clip; }
.file ~ .file { content-visibility: auto; contain-intrinsic-height: auto 1500px; }
.file > header, .file summary {
  position: sticky; top: 0; z-index: 1; display: flex; flex-wrap: wrap; gap: 0 14px;
  padding: 9px 14px 9px 32px; border-bottom: 1px solid var(--rule); background: var(--paper);
  -webkit-user-select: none; user-select: none;
}
:is(.file, .index) summary { cursor: pointer; list-style: none; outline-offset: -2px; }
:is(.file, .index) summary::before {
  content: ''; position: absolute; top: 13px; left: 14px; width: 6px; height: 6px;
  border: solid var(--faint); border-width: 0 2px 2px 0; rotate: 45deg;
}
.file details:not([open]) > summary { margin-bottom: -1px; }
:is(.file details, .index):not([open]) > summary::before { top: 15px; left: 12px; rotate: -45deg; }
.facts, .legend { color: var(--faint); font-size: 12px; }
.id, .counts { font: 12px/20px var(--mono); white-space: nowrap; }
.index { position: relative; order: -1; }
.index summary { padding: 9px 14px 9px 32px; font-weight: 600; }
.index summary > span { margin-left: 14px; font-weight: 400; }
.index ul { max-height: 60vh; margin: 0; padding: 0 14px 9px 32px; overflow: auto; }
.index li { display: flex; justify-content: space-between; gap: 14px; font: 12px/24px var(--mono); }
.index li > span { flex: none; }
.note {
  display: inline-block; width: 100%; padding: 8px 14px; border-left: 4px solid var(--warning);
  background: var(--target); font: 13px/20px system-ui, sans-serif;
}
main:has(.annotated) > .note { order: -2; }
main:has(.annotated) > .note.skipped {
  order: 1; margin-bottom: -12px; padding-block: 0; border: 0; color: var(--faint); background: none;
}
.row {
  position: relative; display: inline-block; width: 100%; min-height: 20px; padding: 0 8px 0 60px;
  vertical-align: top; scroll-margin-top: 30vh;
}
.indented { display: inline-block; width: 100%; vertical-align: top; }
.row, .indented {
  text-indent: clamp(2ch, (var(--tabs, 0) * var(--tab-size) + var(--spaces, 0) + 2) * 1ch, 100% - 16ch) hanging;
}
.row:target { background: var(--target); }
.source:has(.row) { padding-inline: 0; }
.line_number {
  position: absolute; left: 0; width: 48px; color: var(--faint); font-size: 11px;
  text-align: right; white-space: nowrap;
}
.line_number::before { content: attr(data-line); }
`;

const ANNOTATIONS = `.legend { display: flex; align-items: center; gap: 8px; margin-left: auto; }
.legend i {
  width: 88px; height: 8px; border-radius: 4px;
  background: linear-gradient(to right in oklab, var(--oldest), var(--newest));
}
body:has(.names-page) h1 { ${UNSEEN} }
.group {
  --heat: color-mix(in oklab, var(--oldest) calc(var(--age, 1) * 100%), var(--newest));
  display: grid; grid-template-columns: min(40%, 520px) minmax(0, 1fr);
}
.group + .group { border-top: 1px solid var(--hairline); }
.annotated hr { height: 12px; margin: 0; border: solid var(--rule); border-width: 1px 0; background: var(--page); }
.group pre { padding: 2px 0; }
.gutter {
  display: flex; align-items: start; gap: 12px; padding: 2px 12px; font-size: 12px;
  color: var(--faint); background: color-mix(in srgb, var(--heat) 12%, var(--paper));
  border-right: 4px solid var(--heat); -webkit-user-select: none; user-select: none;
}
.gutter > span {
  position: sticky; top: 42px; overflow: hidden; text-overflow: ellipsis; white-space: nowrap;
}
.gutter .summary {
  flex: 1; color: var(--ink); white-space: normal;
  display: -webkit-box; -webkit-box-orient: vertical; -webkit-line-clamp: var(--rows, 1);
}
.gutter .author { flex: none; max-width: 25%; }
.gutter .date { flex: none; font-variant-numeric: tabular-nums; }
.gutter .id { flex: none; width: min(var(--id), 24ch); font-size: 11px; text-align: right; }
.uncommitted { --heat: var(--added); }
.unknown { --heat: var(--faint); }
.unknown .gutter { border-right-style: dotted; }
.uncommitted .summary, .unknown .summary { font-style: italic; color: var(--heat); }
`;

const DIFFS = `.diff { display: flex; flex-direction: column; --marker: 20px; }
.diff.merge { --marker: 32px; }
.file.diff { content-visibility: visible; }
.diff > header, .diff summary { gap: 2px 10px; padding-right: 130px; }
.diff > header:last-child { margin-bottom: -1px; }
.diff details:not([open]):has(.note) > summary::after { content: 'has warnings'; color: var(--warning); }
.diff > .counts {
  position: sticky; top: 0; z-index: 2; order: -1; align-self: end; margin-bottom: -38px; padding: 9px 14px;
  pointer-events: none;
}
.badge { padding: 0 8px; border-radius: 10px; background: var(--hairline); font-size: 12px; }
.badge.added { background: var(--added-row); }
.badge.deleted { background: var(--deleted-row); }
div.patch_line {
  padding: 3px 14px; color: var(--faint); background: var(--hunk-row); font: 12px/20px var(--mono);
  white-space: pre-wrap;
}
.late { content-visibility: auto; contain-intrinsic-height: auto calc(var(--rows) * 20px); }
.diff code { display: block; }
.diff .row {
  --number: 48px; --gutter: calc(2 * var(--number) + 8px);
  display: block; padding: 0 8px 0 calc(var(--gutter) + var(--marker)); outline: 0; color: inherit;
}
.diff .patch_add { --sign: '+'; --hue: var(--added); --word: var(--added-word); background: var(--added-row); }
.diff .patch_del { --sign: '−'; --hue: var(--deleted); --word: var(--deleted-word); background: var(--deleted-row); }
.diff .row::before {
  content: var(--sign); position: absolute; left: var(--gutter); width: var(--marker); color: var(--hue);
  text-align: center; white-space: pre;
}
.diff .row[data-markers]::before { content: attr(data-markers); }
.diff .row > a {
  position: absolute; inset: 0 auto 0 0; display: flex; width: var(--gutter); color: var(--faint);
  background: color-mix(in srgb, var(--word, transparent) 35%, transparent); font-size: 11px;
  border-right: 1px solid var(--word, var(--hairline)); white-space: nowrap;
}
.diff .row > a:hover { color: var(--link); }
.diff .row > a::before, .diff .row > a::after { width: var(--number); text-align: right; }
.diff .row > a::before { content: attr(data-old); }
.diff .row > a::after { content: attr(data-new); }
.diff .row:target { background: var(--target); }
.diff mark { padding: 1px 0; border-radius: 2px; color: inherit; background: var(--word); }
${roles.map(([role]) => `mark .syntax_${role} { color: ${towardsInk(role)}; }`).join('\n')}
.diff mark .syntax_comment { color: inherit; }
.line_end::before {
  content: attr(data-shown); margin-left: 6px; padding: 1px 5px; border-radius: 3px;
  font: 11px system-ui, sans-serif; background: var(--word, var(--hairline)); white-space: nowrap;
}
.sides {
  display: grid; grid: repeat(var(--rows), auto) / repeat(2, minmax(0, 1fr)); grid-auto-flow: column;
}
.gap { background: var(--page); }
.diff :is(.counts, .patch_line, .note) { -webkit-user-select: none; user-select: none; }
.diff .between { padding-block: 6px; }
main:not(:has(*))::before { content: 'Nothing to show.'; color: var(--faint); }
@media (min-width: 801px) {
  .diff .sides .row { --gutter: calc(var(--number) + 8px); }
  .diff .old > a::after, .diff .new > a::before { content: none; }
  .sides .new { box-shadow: -1px 0 var(--rule); }
  .sides .old, .diff:has(.old:is(:focus, :active)) .new { -webkit-user-select: none; user-select: none; }
  .diff:has(.old:is(:focus, :active)) .old { -webkit-user-select: text; user-select: text; }
  body:has(.sides) { max-width: 130rem; }
}
.between { padding: 0 14px; color: var(--faint); font-size: 12px; }
.revision { margin-top: 20px; }
.revision:first-child { margin-top: 0; }
.revision:only-of-type { order: -2; margin-top: 0; }
body:has(main > .revision:only-of-type) .default-title { ${UNSEEN} }
.revision h2 { margin-bottom: 4px; font: 600 20px/28px system-ui, sans-serif; }
.revision p { display: flex; flex-wrap: wrap; gap: 0 14px; margin: 0; color: var(--faint); }
.revision p > :empty { display: none; }
.revision .id { white-space: normal; }
.revision pre { margin-top: 8px; font-size: 12px; }
`;

const NARROW = `@media (max-width: 1100px) {
  .gutter { gap: 8px; }
  .gutter .id { display: none; }
}
@media (max-width: 800px) {
  body { padding: 12px 0 24px; }
  h1, .revision { padding: 0 14px; }
  pre { --tab-size: 4; font-size: 12px; }
  .source, .file, .index { border-width: 1px 0; border-radius: 0; }
  .file > header, .file summary { position: relative; }
  .row { padding-left: 42px; }
  .line_number { width: 34px; }
  .legend { margin-left: 0; }
  .group { display: block; border-left: 4px solid var(--heat); }
  .gutter { padding: 2px 8px; border: 0; }
  .gutter > span { position: static; }
  .gutter .summary { -webkit-line-clamp: 2; }
  .diff { --marker: 14px; }
  .diff > header, .diff summary { padding-right: 110px; }
  .diff > .counts { position: relative; }
  .diff .row { --number: 36px; --gutter: 40px; }
  .diff .row > a[data-new]::before, .diff .row > a:not([data-new])::after { content: none; }
  .sides { display: block; }
  .sides .old:not(.patch_del) { display: none; }
}
`;

/** The colours and the frame, for a page that adds rules of its own. */
export const BASE_STYLESHEET = THEME + PAGE;

/** The CSS of the pages, in light and dark. It also styles fragments. */
export const HTML_STYLESHEET = BASE_STYLESHEET + ANNOTATIONS + DIFFS + NARROW;
