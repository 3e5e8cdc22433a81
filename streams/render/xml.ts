import type { Core, Emit } from '../core/core.js';
import { quote, RevstreamError } from '../core/error.js';
import { choiceOption, type StageOptions } from '../core/options.js';
import type { Token } from '../core/tokens.js';
import type { HunkEvent } from '../diff/events.js';
import type { AnnotationEvent, RevisionSummary } from '../history/events.js';
import {
  type NoteEvent,
  openRenderer,
  type Output,
  type PatchEvent,
  type RenderEvent,
  type View,
} from './renderer.js';
import { escapeXml, escapeXmlAttribute } from './text/escape.js';
import { digits } from './text/labels.js';
import { createPainter, type Painter, type StyleOf } from './text/painter.js';
import { VIM_NAMESPACE, vimGroupOf } from './text/vim-groups.js';

export interface XmlOptions extends StageOptions {
  /** `vim` is text-vimcolor's `syn:` vocabulary, which has only source code. */
  vocabulary?: 'revstream' | 'vim' | undefined;
  /** The root element's `filename`. */
  filename?: string | undefined;
  /** Chooses each token's element, without a namespace prefix. */
  elementOf?: StyleOf | undefined;
}

type Attributes = Record<string, string | number | boolean | null | undefined>;

export function openXmlRenderer(
  emit: Emit<string>,
  options: XmlOptions = {},
): Core<RenderEvent, string> {
  const isVim = choiceOption('vocabulary', options.vocabulary, ['revstream', 'vim']) === 'vim';
  return openRenderer('renderXml', (isVim ? vimOutput : ownOutput)(emit, options));
}

function ownOutput(emit: Emit<string>, { filename, elementOf = kindOf }: XmlOptions): Output {
  const paint = createXmlPainter(elementOf, '', text);
  return {
    start: () => emit(`<listing${attributes({ filename })}>`),
    lines: () => ({
      write: ({ number, tokens, eol }) =>
        emit(`<line number="${digits(number)}">${paint(tokens)}</line>${text(eol)}`),
    }),
    patches: () => openPatches(emit),
    annotations: () => ({ write: (event) => emit(annotationXml(event)) }),
    note: (event) => emit(noteXml(event)),
    end: () => emit('</listing>\n'),
  };
}

function vimOutput(emit: Emit<string>, { filename, elementOf = vimGroupOf }: XmlOptions): Output {
  const standIn = (picture: string, code: number): string =>
    element('syn:Special', { code }, picture);
  const escape = (source: string): string => escapeXml(source, standIn);
  const paint = createXmlPainter(elementOf, 'syn:', escape);
  const refuse = (): never => {
    throw new RevstreamError('BAD_EVENT', 'the vim vocabulary has only line events');
  };
  return {
    start: () => emit(`<syn:syntax${attributes({ 'xmlns:syn': VIM_NAMESPACE, filename })}>`),
    lines: () => ({ write: ({ tokens, eol }) => emit(paint(tokens) + escape(eol)) }),
    patches: refuse,
    annotations: refuse,
    note: (event) => emit(noteXml(event)),
    end: () => emit('</syn:syntax>\n'),
  };
}

function kindOf({ kind }: Token): string | undefined {
  return kind === 'Whitespace' || kind === 'Text' ? undefined : kind;
}

function createXmlPainter(
  elementOf: StyleOf,
  prefix: string,
  escape: (source: string) => string,
): Painter {
  const open = (name: string): string => {
    if (/^[a-z_][\w.-]*$/i.test(name)) return `<${prefix}${name}>`;
    throw new RevstreamError('BAD_OPTION', `${quote(name)} is no name for an XML element`);
  };
  return createPainter(elementOf, { open, close: (name) => `</${prefix}${name}>`, escape });
}

function openPatches(emit: Emit<string>): View<PatchEvent> {
  let fileEnd = '';
  let hunkEnd = '';
  const closeFile = (): void => {
    emit(hunkEnd + fileEnd);
    fileEnd = hunkEnd = '';
  };
  return {
    write(event) {
      if (event.type === 'hunk') {
        if (!event.continued) {
          const { oldStart, oldLines, newStart, newLines, heading } = event;
          const range = { oldStart, oldLines, newStart, newLines, heading: heading || null };
          emit(`${hunkEnd}<hunk${attributes(range)}>\n`);
          hunkEnd = '</hunk>\n';
        }
        emit(hunkLinesXml(event));
      } else if (event.type === 'text') {
        emit(`${element('text', {}, text(event.text))}\n`);
      } else {
        closeFile();
        if (event.type === 'revision') emit(`${revisionXml(event, event.body)}\n`);
        if (event.type !== 'file') return;
        const { oldPath, newPath, status, binary, oldMode, newMode, similarity } = event;
        const facts = { oldPath, newPath, status, binary, oldMode, newMode, similarity };
        emit(`<file${attributes(facts)}>\n`);
        fileEnd = '</file>\n';
      }
    },
    end: closeFile,
  };
}

function hunkLinesXml({ lines }: HunkEvent): string {
  let xml = '';
  for (const line of lines) {
    const { kind, oldLine, newLine, noNewline } = line;
    xml += `${element(kind, { oldLine, newLine, noNewline }, text(line.text))}\n`;
  }
  return xml;
}

function revisionXml({ id, creator, email, date, summary }: RevisionSummary, body = ''): string {
  return element('revision', { id, creator, email, date, summary }, text(body));
}

function annotationXml(event: AnnotationEvent): string {
  const { path, line, uncommitted, revision } = event;
  const content = (revision ? revisionXml(revision) : '') + text(event.text);
  return `${element('annotation', { path, line, uncommitted }, content)}\n`;
}

function noteXml(event: NoteEvent): string {
  const place = event.type === 'problem' ? { line: event.line } : { path: event.path };
  return element(event.type, { code: event.code, ...place, message: event.message }, '');
}

function controlXml(picture: string, code: number): string {
  return element('control', { code }, picture);
}

function text(source: string): string {
  return escapeXml(source, controlXml);
}

function element(name: string, values: Attributes, content: string): string {
  return `<${name}${attributes(values)}${content ? `>${content}</${name}>` : '/>'}`;
}

function attributes(values: Attributes): string {
  let xml = '';
  for (const [name, value] of Object.entries(values)) {
    if (value === undefined || value === null || value === false) continue;
    xml += ` ${name}="${escapeXmlAttribute(String(value))}"`;
  }
  return xml;
}
