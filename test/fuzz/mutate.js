import { gzipSync } from 'node:zlib';

/** A seeded source of whole numbers below a bound. */
export function createRandom(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1);
  return (below) => {
    state = (state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 15), state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return Math.floor((((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32) * below);
  };
}

const ODD_TEXTS = [
  ...'\0\r\n\t\x1b\xff\xe9\\"\'{}()[]<>/#$@%=-+ ',
  ...[
    '\r\n',
    '\n\n',
    '\xef\xbb\xbf',
    '\xf0\x9f\x98',
    '\xe2\x80\xa8',
    '\x1b[m',
    ' => ',
    '__proto__',
    '\\(',
  ],
];
const ODD_NUMBERS = ['0', '1', '2', '-1', '007', '99', '4294967296', '999999999999999', '1e999'];

/** Damages one of the samples in a few ways, and now and then saves it in another form. */
export function mutate(samples, random) {
  const pick = (items) => items[random(items.length)];
  let text = pick(samples).toString('latin1');
  const splice = (length, inserted, at = random(text.length + 1)) =>
    text.slice(0, at) + inserted + text.slice(at + length);
  const piece = (length, from = random(text.length)) => text.slice(from, from + length);
  const spliceLines = (count, source, lines = text.split(/(?<=\n)/)) => {
    const from = random(source.length);
    return lines
      .toSpliced(random(lines.length), count, ...source.slice(from, from + 1 + random(6)))
      .join('');
  };
  const changes = [
    () => splice(1, String.fromCharCode(random(256))),
    () => splice(random(2), pick(ODD_TEXTS)),
    () => splice(1 + random(30), ''),
    () => splice(0, piece(1 + random(20))),
    () => splice(0, piece(1 + random(4)).repeat(random(20) ? random(40) : 30000)),
    () => text.slice(0, random(text.length)),
    () => spliceLines(1 + random(2), []),
    () =>
      spliceLines(
        random(2),
        pick(samples)
          .toString('latin1')
          .split(/(?<=\n)/),
      ),
    () => text.replace(/\d+/g, (number) => (random(12) ? number : pick(ODD_NUMBERS))),
    () => text + pick(samples).toString('latin1'),
  ];
  for (let count = 1 + random(4); count > 0; count--) text = pick(changes)();

  const form = random(30);
  if (form === 0) return gzipSync(Buffer.from(text, 'latin1'));
  if (form === 1)
    return Buffer.from(`\uFEFF${text}`, 'utf16le').subarray(0, random(2) ? undefined : -1);
  return Buffer.from(form === 2 ? text.replaceAll('\n', '\r\n') : text, 'latin1');
}
