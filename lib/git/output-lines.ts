/** Git's output as batches of lines, with one character for each byte. */
export async function* linesOf(
  output: AsyncIterable<Buffer>,
  end = '\n',
): AsyncGenerator<string[]> {
  let unended = '';
  for await (const chunk of output) {
    const lines = chunk.toString('latin1').split(end);
    lines[0] = unended + (lines[0] ?? '');
    unended = lines.pop() ?? '';
    yield lines;
  }
}
