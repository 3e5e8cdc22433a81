import fc from 'fast-check';
import { renderHtml, renderHtmlSync } from 'revstream';
import t from 'tap';
import { seeded, through } from '../../../helpers/streams.js';

t.test('the stage paints any line as the Sync form does', async (t) => {
  const text = fc.oneof(
    { weight: 20, arbitrary: fc.string() },
    fc.string({ unit: 'binary-ascii' }),
    fc.string({ unit: 'binary' }),
    fc.tuple(fc.constantFrom('"', 'x'), fc.nat(9000)).map(([unit, count]) => unit.repeat(count)),
  );
  const kind = fc.constantFrom('Whitespace', 'String', 'Quote', 'Variable_Hash', 'Unheard');
  const line = fc.record({
    type: fc.constant('line'),
    number: fc.nat(),
    tokens: fc.array(fc.record({ kind, text })),
    eol: fc.constantFrom('\n', '\n', '\n', '\r\n', ''),
  });
  const lines = fc.array(line, { maxLength: 60, size: 'max' });
  const property = fc.asyncProperty(lines, fc.boolean(), async (events, page) => {
    const html = await through(events, renderHtml({ page }));
    return html.join('') === renderHtmlSync(events, { page });
  });
  await t.resolves(fc.assert(property, seeded(200)));
});

t.test('stages that are written to in turn keep their own lines', async (t) => {
  const stages = { a: renderHtml(), b: renderHtml() };
  const line = (text) => ({ type: 'line', number: 1, tokens: [{ kind: 'Text', text }], eol: '\n' });
  for (const end of ['1', 'é', '2']) {
    for (const [name, stage] of Object.entries(stages)) stage.write(line(name + end));
  }
  for (const [name, stage] of Object.entries(stages)) {
    t.equal((await stage.end().toArray()).join(''), `${name}1\n${name}é\n${name}2\n`);
  }
});
