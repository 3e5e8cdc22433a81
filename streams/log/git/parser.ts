// Any log of git's: its first lines show its form, and each kind of form has a parser.
import type { Core, Emit } from '../../core/core.js';
import { LineReader, type Origin } from '../../core/input/line-reader.js';
import { CustomLogParser } from '../custom/parser.js';
import type { GitLogEvent } from '../events.js';
import { MailboxParser } from '../mail/mailbox.js';
import { chooseByHead } from '../record/head.js';
import { type GitLogOptions, type GitLogPart, LogReading } from '../record/log-reading.js';
import { CommitLogParser } from './commit-log.js';
import { type Finding, FormFinder } from './form-finder.js';
import { GraphRemover } from './graph.js';

export type { GitLogOptions, GitLogPart };

export function openGitLogParser(
  emit: Emit<GitLogEvent>,
  options: GitLogOptions = {},
  origin?: Origin,
  part: GitLogPart = {},
): Core<Buffer, GitLogEvent> {
  if (options.pretty === 'oneline') options = { ...options, oneline: true };
  const open = (finding: Finding): Core<Buffer, GitLogEvent> => {
    const { form, hasGraph = false, format, hasTimes = false } = finding;
    const log = new LogReading(emit, options, part, hasGraph);
    if (form?.kind === 'mail') {
      const mailbox = new MailboxParser(log, form);
      return new LineReader(mailbox, mailbox.reportLostLine, options, origin);
    }
    const parser =
      form?.kind === 'custom'
        ? new CustomLogParser(log, form, hasGraph)
        : new CommitLogParser(log, hasTimes);
    const first = hasGraph ? new GraphRemover(parser, format) : parser;
    return new LineReader(first, parser.reportLostLine, options, origin);
  };
  // Opened even before the form is known, so that bad options are refused at once.
  const known = open({ form: part.form });
  if (part.form || part.isStored) return known;
  const finder = new FormFinder(options);
  return chooseByHead(options, (line) => {
    const finding = line ? finder.see(line) : finder.end();
    return finding && open(finding);
  });
}
