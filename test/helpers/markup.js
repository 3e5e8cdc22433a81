// Readers for each output, which give back the text and throw where a line's markup is unbalanced.
import { execFileSync } from 'node:child_process';
import { SaxesParser } from 'saxes';

/** Tries to break out of an element, an attribute, a comment and a terminal. */
export const HOSTILE = `</pre></title></style>--><script>window.ran=1</script>"'><img src=x onerror="window.ran=1">&amp;\x1b]0;x\x07`;

const ENTITIES = { amp: '&', lt: '<', gt: '>', quot: '"' };

/** Every element of an XML document, and its text with control characters restored. */
export function readXml(xml) {
  const parser = new SaxesParser({ xmlns: true });
  const root = { text: '' };
  const open = [root];
  const elements = [];
  const addText = (text) => open.forEach((element) => (element.text += text));
  parser.on('opentag', ({ name, uri, attributes }) => {
    const values = Object.values(attributes).map((each) => [each.name, each.value]);
    const element = { name, uri, attributes: Object.fromEntries(values), text: '' };
    const code = element.attributes.code ?? element.attributes['data-code'];
    element.isControl = /^\d+$/.test(code);
    if (element.isControl) addText(String.fromCharCode(code));
    elements.push(element);
    open.push(element);
  });
  parser.on('text', (text) => open.length > 1 && !open.at(-1).isControl && addText(text));
  parser.on('closetag', () => open.pop());
  parser.write(xml).close();
  return { text: root.text, elements };
}

/** The text of an XML document whose every line, the root apart, is well-formed alone. */
export function xmlText(xml) {
  const [, start, body, end] = /^(<[^>]+>)(.*)(<\/[^>]+>)\n$/s.exec(xml);
  for (const line of body.split('\n')) readXml(start + line + end);
  return readXml(xml).text;
}

export function htmlText(html) {
  const lines = html.split('\n').map((line) => {
    const open = [];
    const text = line.replace(/<(\/?)(span|a|mark)(?: [\w-]+="[^"<>]*")*>/g, (_, slash, name) => {
      if (!slash) open.push(name);
      else if (open.pop() !== name) throw new Error(`a stray </${name}> in ${line}`);
      return '';
    });
    if (open.length > 0) throw new Error(`an unclosed <${open[0]}> in ${line}`);
    if (/[<>]|&(?!#?\w+;)/.test(text)) throw new Error(`unescaped text in ${line}`);
    return text;
  });
  const decode = (_, code, name) => (code ? String.fromCharCode(code) : ENTITIES[name]);
  return lines.join('\n').replace(/&(?:#(\d+)|(\w+));/g, decode);
}

/** What the `pre` elements of a page hold. */
export const codeOfPage = (html) =>
  Array.from(html.matchAll(/<code>(.*?)<\/code>/gs), (match) => match[1]).join('');

/* eslint-disable no-control-regex */
export function ansiText(ansi) {
  const text = ansi.replace(/\x1b\[(?!0m)[\d;]+m([^\x1b\n]*)\x1b\[0m/g, '$1');
  if (/[\0-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f]|\r(?!\n)/.test(text)) {
    throw new Error(`a control or an unbalanced colour in ${JSON.stringify(text)}`);
  }
  return text;
}

/** Text as a terminal or a PDF shows it, for text whose only controls are below the space. */
export const withCarets = (text) =>
  text.replace(
    /[\0-\x08\x0b\x0c\x0e-\x1f]|\r(?!\n)/g,
    (control) => `^${String.fromCharCode(control.charCodeAt(0) + 64)}`,
  );

/** The text of each page in reading order, with runs of space shortened. */
export function pdfPages(pdf) {
  const text = execFileSync('pdftotext', ['-layout', '-', '-'], { input: pdf, encoding: 'utf8' });
  return text
    .split('\f')
    .slice(0, -1)
    .map((page) =>
      page
        .replace(/ +/g, ' ')
        .replace(/\s*\n\s*/g, '\n')
        .trim(),
    );
}

/** The text and class of each span. */
export const spansOf = (html) =>
  Array.from(html.matchAll(/<span class="([^"]+)">([^<]*)</g), ([, name, text]) => [
    htmlText(text),
    name,
  ]);
