// Which added line is an edit of which deleted one, and which of their words changed.
import { align, type Match, type Range } from './align.js';

/** With less than this share in common, two lines are not an edit of each other. */
const LEAST_SHARED = 0.36;

/** So much of a line tells which other it resembles. */
const SAMPLE_LENGTH = 400;

/** Where more than this lies between a pair's common start and end, it is marked whole. */
const MAX_COMPARED_LENGTH = 50_000;

/** A longer word weighs no more, so that one renamed variable does not outweigh its line. */
const HEAVIEST_WORD = 4;

/** Lighter lines, such as a lone brace, are alike by chance, and their match is worth less. */
const TELLING_WEIGHT = 12;

/** A run of letters, or any other character. Scripts that use no spaces go by character. */
const WORD =
  /(?:\w|(?![\p{Ideographic}\p{sc=Hira}\p{sc=Kana}\p{sc=Thai}])[\p{L}\p{N}]\p{M}*)+|[^](?:[\p{M}\p{EMod}]|\u200d[^])*/gu;

const wordsOf = (text: string): string[] => text.match(WORD) ?? [];

const isBlank = (text: string): boolean => text.trim() === '';

const weightOf = (word: string): number => Math.min(word.length, HEAVIEST_WORD);

/** Pairs deleted lines with the added ones that resemble them, keeping their order. */
export function pairLines(deleted: readonly string[], added: readonly string[]): Match[] {
  if (deleted.length === 0 || added.length === 0) return [];
  const ids = new Map<string, number>();
  /** A line's words as sorted numbers, each as many times as it weighs. */
  const bagOf = (text: string): number[] => {
    const bag: number[] = [];
    for (const word of wordsOf(text.trimStart().slice(0, SAMPLE_LENGTH))) {
      if (isBlank(word)) continue;
      const id = ids.get(word) ?? ids.size;
      ids.set(word, id);
      for (let left = weightOf(word); left > 0; left--) bag.push(id);
    }
    return bag.sort((first, second) => first - second);
  };
  const [oldBags, newBags] = [deleted.map(bagOf), added.map(bagOf)];
  return align(deleted.length, added.length, (oldIndex, newIndex) =>
    likeness(oldBags[oldIndex] ?? [], newBags[newIndex] ?? []),
  );
}

function likeness(old: number[], fresh: number[]): number {
  let shared = 0;
  for (let oldAt = 0, newAt = 0; oldAt < old.length && newAt < fresh.length;) {
    const order = (old[oldAt] ?? 0) - (fresh[newAt] ?? 0);
    if (order === 0) shared++;
    if (order <= 0) oldAt++;
    if (order >= 0) newAt++;
  }
  const weight = (old.length + fresh.length) / 2;
  const share = weight === 0 ? 1 : shared / weight;
  // A line that only gained or lost words is an edit, however many they are.
  const isWithin = shared > HEAVIEST_WORD && shared === Math.min(old.length, fresh.length);
  return share >= LEAST_SHARED || isWithin ? share * Math.min(weight + 1, TELLING_WEIGHT) : 0;
}

/** The stretches of each line that the other lacks. */
export function changedParts(before: string, after: string): [Range[], Range[]] {
  const [head, tail] = commonEnds(before, after);
  const middleOf = (text: string): string[] => {
    const middle = text.slice(head, text.length - tail);
    return middle.length > MAX_COMPARED_LENGTH ? [middle] : wordsOf(middle);
  };
  const [oldWords, newWords] = [middleOf(before), middleOf(after)];
  const worths = oldWords.map((word) => (isBlank(word) ? 0.1 : word.length));
  const matches = align(oldWords.length, newWords.length, (oldIndex, newIndex) =>
    oldWords[oldIndex] === newWords[newIndex] ? (worths[oldIndex] ?? 0) : 0,
  );
  const partsOf = (text: string, words: string[], side: 0 | 1): Range[] =>
    unmatchedParts(words, new Set(matches.map((match) => match[side])), head).map((part) =>
      withOwnSigil(part, text),
    );
  return [partsOf(before, oldWords, 0), partsOf(after, newWords, 1)];
}

/** Where `$a` became `$b + $a`, the new part is `$b + `, not `b + $`. */
function withOwnSigil({ start, end }: Range, text: string): Range {
  const last = text.charAt(end - 1);
  const shift = Number('$@%'.includes(last) && text[start - 1] === last);
  return { start: start - shift, end: end - shift };
}

/** Changed words with only space between them are one part. */
function unmatchedParts(words: string[], matched: Set<number>, offset: number): Range[] {
  const parts: Range[] = [];
  let open: Range | undefined;
  let end = offset;
  words.forEach((word, index) => {
    const start = end;
    end += word.length;
    if (matched.has(index)) {
      if (!isBlank(word)) open = undefined;
    } else if (open) open.end = end;
    else parts.push((open = { start, end }));
  });
  return parts;
}

/** The lengths of the whole words that both lines start with, and end with. */
function commonEnds(before: string, after: string): [head: number, tail: number] {
  const shorter = Math.min(before.length, after.length);
  let head = 0;
  while (head < shorter && before[head] === after[head]) head++;
  while (head > 0 && (splitsWord(before, head) || splitsWord(after, head))) head--;
  let tail = 0;
  while (head + tail < shorter && before.at(-1 - tail) === after.at(-1 - tail)) tail++;
  const tailSplitsWord = (text: string): boolean => splitsWord(text, text.length - tail);
  while (tail > 0 && (tailSplitsWord(before) || tailSplitsWord(after))) tail--;
  return [head, tail];
}

/** All that is not ASCII counts as a letter here, so no character is ever cut in two. */
function splitsWord(text: string, at: number): boolean {
  return /^[\w\x80-\uffff]{2}$/.test(text.slice(at - 1, at + 1));
}
