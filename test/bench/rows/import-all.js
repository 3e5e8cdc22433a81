import { program, sameBytes } from '../git-log-input.js';

export const importRow = (entry, name, target) => ({
  work: `Importing \`${entry}\``,
  against: '`node -e 0`',
  target,
  repeat: 10,
  prepare: () => ({
    input: 'none',
    ours: program(name),
    peer: { command: [process.execPath, '-e', '0'] },
    sameAnswer: sameBytes,
  }),
});

export default importRow('revstream', 'import-all', 0.4);
