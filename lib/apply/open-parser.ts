import type { Core, Emit } from '../../streams/core/core.js';
import { RevstreamError } from '../../streams/core/error.js';
import type { DiffInput } from '../../streams/diff/events.js';
import { openFullDiffParser } from '../../streams/diff/open-parser.js';
import type { LenientDiffOptions } from '../../streams/diff/options.js';
import { openGitLogParser } from '../../streams/log/git/parser.js';
import { parseEnvelope } from '../../streams/log/mail/headers.js';

const LONGEST_ENVELOPE = 1024;
const ENCODED_MAIL = /^Content-Transfer-Encoding: *(quoted-printable|base64)/im;

/** A mailbox goes to the parser of logs, which decodes mails but repairs nothing. */
export function openPatchParser(
  emit: Emit<DiffInput>,
  { lenient, encoding, maxLineLength }: Partial<LenientDiffOptions>,
): Core<Buffer, DiffInput> {
  const options = { encoding, maxLineLength };
  const diffs = openFullDiffParser((event) => emit(unlessEncoded(event)), { lenient, ...options });
  let chosen: Core<Buffer, DiffInput> | undefined;
  let head = Buffer.alloc(0);
  const choose = (): Core<Buffer, DiffInput> => {
    if (chosen) return chosen;
    const [firstLine = ''] = head.toString('latin1', 0, LONGEST_ENVELOPE).split(/\r?\n/, 1);
    chosen = !lenient && parseEnvelope(firstLine) ? openGitLogParser(emit, options) : diffs;
    chosen.write(head);
    return chosen;
  };
  return {
    write(chunk) {
      if (chosen) {
        chosen.write(chunk);
        return;
      }
      head = Buffer.concat([head, chunk]);
      if (head.length >= LONGEST_ENVELOPE) choose();
    },
    end: () => choose().end(),
    abandon: (fault) => choose().abandon?.(fault),
  };
}

/** Read as it stands, such a mail would put `=3D` into a file. */
function unlessEncoded(event: DiffInput): DiffInput {
  const encoding = event.type === 'text' ? ENCODED_MAIL.exec(event.text)?.[1] : undefined;
  if (encoding === undefined) return event;
  const advice = 'which is decoded only in a mailbox that starts with "From ", and without lenient';
  throw new RevstreamError('UNSUPPORTED_FORMAT', `this mail is in ${encoding}, ${advice}`);
}
