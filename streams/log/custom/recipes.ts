// The formats that well-known tools tell people to save, which their first lines give away.

const CODE_MAAT = 'format:--%h--%ad--%aN';
const OLDER_CODE_MAAT = 'format:[%h] %aN %ad %s';
const GOURCE = 'format:user:%aN%n%ct';

/** `first` is empty when `second` is the log's first line. */
export function recipeOf(first: string, second: string): string | undefined {
  if (first !== '') return first.startsWith('user:') && /^\d+$/.test(second) ? GOURCE : undefined;
  const line = second.slice(0, 1024);
  if (/^--[\da-f]{7,64}--\d{4}-\d\d-\d\d[\d :+TZ-]{0,16}?--(?!.*--)/.test(line)) return CODE_MAAT;
  return /^\[[\da-f]{7,64}\] \S.* \d{4}-\d\d-\d\d /.test(line) ? OLDER_CODE_MAAT : undefined;
}
