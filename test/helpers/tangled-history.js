import { GitRepository } from './git.js';

export const FIRST_TIME = Date.UTC(2024, 0, 1) / 1000;

/**
 * A seeded history on three branches, with merges, renames, empty commits and a clock that is often
 * wrong. `grow` adds to it. Commits are about an hour apart, and authored a month earlier.
 */
export class TangledHistory extends GitRepository {
  #seed = Number(process.env.SEED ?? 1);
  #count = 0;

  grow(commits) {
    const random = (below) => (this.#seed = (this.#seed * 48271) % 2147483647) % below;
    const data = (text) => `data ${Buffer.byteLength(text)}\n${text}\n`;
    const listed = this.git('branch', '--format=%(refname:short) %(objectname)').toString();
    const tips = Object.fromEntries(listed.split('\n').map((line) => line.split(' ')));
    const pick = () => ['main', 'main', 'side', 'other'][random(4)];
    let script = '';
    for (let left = commits; left > 0; left--) {
      const number = ++this.#count;
      const [branch, merged] = tips.main ? [pick(), pick()] : ['main'];
      const time = FIRST_TIME + (number - (random(6) ? 0 : random(200))) * 3600;
      const person = `Author ${random(5)} <author${random(5)}@example.org>`;
      const from = tips[branch] ?? tips.main;
      script += `commit refs/heads/${branch}\nmark :${number}\n`;
      script += `author ${person} ${time - 30 * 86400} +0100\ncommitter ${person} ${time} +0100\n`;
      script += data(random(9) ? `Change ${number}\n\ncommit ${'0'.repeat(40)}` : '');
      if (from) script += `from ${from}\n`;
      if (!random(3) && tips[merged] && tips[merged] !== from) script += `merge ${tips[merged]}\n`;
      for (let files = random(4); files > 0; files--) {
        const path = `${['lib', 'docs'][random(2)]}/file ${random(8)}`;
        script += random(5)
          ? `M 644 inline ${path}\n${data(`${random(9)}\n\n`.repeat(1 + random(5)))}`
          : `D ${path}\n`;
      }
      tips[branch] = `:${number}`;
    }
    this.feed(script, 'fast-import', '--quiet');
    return this;
  }

  /** The hashes that plain `git log` gives with these arguments. */
  ids(...args) {
    return this.git('log', '--format=%H', ...args)
      .toString()
      .split('\n')
      .filter(Boolean);
  }
}
