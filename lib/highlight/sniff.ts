import type { Core, OpenCore } from '../../streams/core/core.js';
import { RevstreamError } from '../../streams/core/error.js';
import { detectForm, type Layout } from '../../streams/core/input/byte-order.js';
import { checkEncoding } from '../../streams/core/input/encoding.js';
import { isGzip } from '../../streams/core/input/gunzip.js';
import type { ParseOptions } from '../../streams/core/options.js';
import { FIRST_LINE_LENGTH } from './languages.js';

/** As for git, input is binary if it has a NUL this early. */
export const SNIFFED_LENGTH = 8000;

/** A script may carry any bytes after its code. */
const END_OF_CODE = /(?:^|[\s;}])__(?:DATA|END)__\s/;

/** The text before the NUL that shows it to be binary, if one does. */
function beforeBinary(text = ''): string | undefined {
  const before = text.slice(0, text.indexOf('\0'));
  return text.includes('\0') && !END_OF_CODE.test(before) ? before : undefined;
}

/** Whether the start of an input, as it is saved, is already enough to refuse it. */
export function isBinary(head: Buffer): boolean {
  return !isGzip(head) && beforeBinary(decodeHead(head, '', false)) !== undefined;
}

/**
 * Refuses binary input, and opens the engine that `choose` picks once it has seen the first line.
 * Only that line is waited for, so that a pipe is highlighted as it flows.
 */
export function sniffing<Out>(
  choose: (firstLine: string) => OpenCore<Buffer, Out>,
  { encoding }: ParseOptions,
): OpenCore<Buffer, Out> {
  const declared = checkEncoding(encoding);
  return (emit) => {
    let head = Buffer.alloc(0);
    let engine: Core<Buffer, Out> | undefined;

    const look = (chunk: Buffer, isComplete: boolean): Core<Buffer, Out> | undefined => {
      const earlier = head;
      head = Buffer.concat([head, chunk.subarray(0, SNIFFED_LENGTH - head.length)]);
      const text = decodeHead(head, declared, isComplete);
      const before = beforeBinary(text);
      if (before !== undefined) {
        const reason = 'this is binary data, not text: it holds a NUL';
        const line = before.split('\n').length;
        throw new RevstreamError('BINARY_INPUT', `${reason} on line ${line}`, { offset: 0 });
      }
      if (engine || text === undefined) return engine;
      if (!isComplete && !text.includes('\n') && text.length < FIRST_LINE_LENGTH) return undefined;
      engine = choose(text.replace(/[\r\n].*/s, ''))(emit);
      engine.write(earlier);
      return engine;
    };
    const finish = (): Core<Buffer, Out> | undefined => engine ?? look(Buffer.alloc(0), true);

    return {
      write: (chunk) => (head.length < SNIFFED_LENGTH ? look(chunk, false) : engine)?.write(chunk),
      end: () => finish()?.end(),
      abandon: (fault) => finish()?.abandon?.(fault),
      rest: () => engine?.rest?.() ?? [],
    };
  };
}

/** Good enough to find ASCII in; undefined while the form of the input is not known. */
function decodeHead(head: Buffer, declared: string, isComplete: boolean): string | undefined {
  const form = detectForm(head.subarray(0, 4), isComplete);
  if (!form) return undefined;
  const isDeclared = form.markLength === 0 && declared.startsWith('utf-16');
  const layout = isDeclared ? (declared as Layout) : form.layout;
  if (layout === 'bytes') return head.toString('latin1', form.markLength);
  const units = Buffer.from(head.subarray(form.markLength, head.length - (head.length % 2)));
  return (layout === 'utf-16le' ? units : units.swap16()).toString('utf16le');
}
