// The body of a mail as plain lines: its parts one below the other, with their encodings undone.
import { RevstreamError } from '../../core/error.js';
import { ByteQueue } from '../../core/input/byte-queue.js';
import type { Line } from '../../core/input/line.js';
import { restoreLine } from '../record/record-reader.js';
import { MailHeaders } from './headers.js';
import { loadLibmime, loadLibqp } from './load-mime.cjs';

export interface BodyReader {
  line(line: Line, charset: string | undefined): void;
  endPart(at: Line): void;
}

/** What a part's headers say of its lines. */
interface Part {
  charset: string | undefined;
  decode: ((line: Line) => Buffer) | undefined;
  /** `format=flowed`, and whether a joined line loses its last space. */
  flow: { deletesSpace: boolean } | undefined;
  /** It is not declared to be text, though mail programs say that of patches too. */
  mayBeBinary: boolean;
}

const MAX_DEPTH = 32;
const NO_PATCH = /^(text\/html|(image|audio|video)\/|application\/.*(signature|pdf|zip|tar|pgp))/;
const LF = 10;

export class MimeDecoder {
  readonly #reader: BodyReader;
  readonly #maxLength: number;
  readonly #boundaries: string[] = [];
  /** The decoded bytes of an unfinished line, and the lines of an unfinished flowed paragraph. */
  readonly #pending = new ByteQueue();
  readonly #paragraph = new ByteQueue();
  /** Of a part, until they have ended. */
  #headers: MailHeaders | undefined;
  /** Undefined between parts, and in one that cannot hold a patch. */
  #part: Part | undefined;
  #latest: Line | undefined;

  constructor(headers: MailHeaders, reader: BodyReader, maxLineLength: number) {
    this.#reader = reader;
    this.#maxLength = maxLineLength;
    this.#startPart(headers);
  }

  get isMultipart(): boolean {
    return this.#boundaries.length > 0;
  }

  /** Tells whether the line was a header of a part, and so is still held. */
  take(line: Line): boolean {
    if (this.isMultipart && line.startsWith('--') && this.#takeBoundary(line)) return false;
    const headers = this.#headers;
    if (headers?.take(line.text())) return true;
    if (headers) this.#startPart(headers);
    const part = this.#part;
    if (!part || (headers && line.isEmpty)) return false;
    if (part.decode ?? part.flow) {
      this.#latest = line;
      this.#split(part.decode?.(line) ?? line.bytes(line.start, line.end + 1), part, line);
    } else {
      this.#reader.line(line, part.charset);
    }
    return false;
  }

  /** Gives what is left of a last line that has no line feed. */
  end(): void {
    const [part, line] = [this.#part, this.#latest];
    if (part && line && this.#pending.length > 0) this.#split(Buffer.of(LF), part, line);
    if (part && line && this.#paragraph.length > 0) this.#giveParagraph(part, line);
    this.#part = undefined;
  }

  #takeBoundary(line: Line): boolean {
    const text = line.text().trimEnd();
    const depth = this.#boundaries.findLastIndex((mark) => text === mark || text === `${mark}--`);
    if (depth < 0) return false;
    this.end();
    this.#reader.endPart(line);
    const opensPart = text === this.#boundaries[depth];
    this.#boundaries.length = opensPart ? depth + 1 : depth;
    this.#headers = opensPart ? new MailHeaders() : undefined;
    return true;
  }

  #startPart(headers: MailHeaders): void {
    const header = headers.get('content-type') ?? 'text/plain';
    const type = header.toLowerCase();
    // Most mail is plain text, which needs no library.
    const hasMore = /boundary|flowed/.test(type);
    const { boundary, format, delsp } = hasMore
      ? loadLibmime().parseHeaderValue(header).params
      : {};
    this.#headers = this.#part = undefined;
    if (boundary) {
      if (this.#boundaries.push(`--${boundary}`) <= MAX_DEPTH) return;
      throw new RevstreamError(
        'LIMIT_EXCEEDED',
        `the mail's parts lie more than ${MAX_DEPTH} deep`,
      );
    }
    if (NO_PATCH.test(type.split(';', 1)[0] ?? '')) return;
    const isFlowed = format?.toLowerCase() === 'flowed';
    this.#part = {
      charset: /charset="?([\w.:-]+)/.exec(type)?.[1],
      decode: decoderOf(headers.get('content-transfer-encoding') ?? ''),
      flow: isFlowed ? { deletesSpace: delsp?.toLowerCase() === 'yes' } : undefined,
      mayBeBinary: type.startsWith('application/'),
    };
  }

  #split(bytes: Buffer, part: Part, source: Line): void {
    if (part.mayBeBinary && bytes.includes(0)) {
      this.#pending.take();
      this.#part = undefined;
      return;
    }
    let from = 0;
    for (let to; (to = bytes.indexOf(LF, from) + 1) > 0; from = to) {
      this.#pending.append(bytes.subarray(from, to));
      const line = this.#pending.take();
      if (part.flow) this.#flow(line, part, source);
      else this.#give(line, part, source);
    }
    this.#pending.append(bytes.subarray(from));
    if (this.#pending.length + this.#paragraph.length <= this.#maxLength) return;
    const reason = `a decoded line is longer than ${this.#maxLength} bytes (maxLineLength)`;
    throw new RevstreamError('LIMIT_EXCEEDED', reason);
  }

  #flow(line: Buffer, part: Part, source: Line): void {
    const text = line.toString('latin1').replace(/\r?\n$/, '');
    this.#paragraph.append(line);
    // A space that only shields the start of a line does not join it to the next.
    if (!text.endsWith(' ') || text === '-- ' || text.length <= 2)
      this.#giveParagraph(part, source);
  }

  #giveParagraph(part: Part, source: Line): void {
    const lines = this.#paragraph
      .take()
      .toString('latin1')
      .replace(/\r?\n$/, '');
    const joined = loadLibmime().decodeFlowed(lines, part.flow?.deletesSpace);
    for (const text of joined.split('\n'))
      this.#give(Buffer.from(`${text}\n`, 'latin1'), part, source);
  }

  /** A decoded line has the place of the line in which it ends. */
  #give(bytes: Buffer, { charset }: Part, { line, offset, fallbackEncoding }: Line): void {
    this.#reader.line(restoreLine({ bytes, line, offset, fallbackEncoding }), charset);
  }
}

function decoderOf(encoding: string): Part['decode'] {
  if (/quoted-printable/i.test(encoding)) {
    return (line) => loadLibqp().decode(Buffer.concat([line.bytes(), Buffer.of(LF)]));
  }
  if (!/base64/i.test(encoding)) return undefined;
  let left = '';
  return (line) => {
    const text = line.text().trim();
    // Lists add their footer as it is.
    if (/[^\w+/=]|_/.test(text)) return Buffer.alloc(0);
    const digits = left + text;
    const whole = digits.length - (digits.length % 4);
    left = digits.slice(whole);
    return Buffer.from(digits.slice(0, whole), 'base64');
  };
}
