import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import tseslint from 'typescript-eslint';
import { layers } from './eslint.layers.js';

const THE_WORLD = {
  regex: '^(node:)?(fs|child_process|os|net|http|https|worker_threads)(/|$)|^execa$',
  message: 'streams/ touches no files and no processes.',
};
const OWN_NAME = { regex: '^revstream', message: 'Import the file, not the package.' };

const forbidImports = (...patterns) => ({ 'no-restricted-imports': ['error', { patterns }] });

export default defineConfig(
  { ignores: ['dist', '.tap', '**/fixtures', 'examples/sample'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ['**/*.{ts,cts}'],
    extends: [tseslint.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-confusing-void-expression': ['error', { ignoreArrowShorthand: true }],
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
    },
  },
  {
    files: ['**/*.cts'],
    rules: {
      '@typescript-eslint/no-require-imports': 'off',
      // Node declares `exports` as `any`.
      '@typescript-eslint/no-unsafe-member-access': 'off',
    },
  },
  {
    files: ['{lib,streams}/**'],
    plugins: { revstream: { rules: { layers } } },
    rules: { 'revstream/layers': 'error', ...forbidImports(OWN_NAME) },
  },
  { files: ['streams/**'], rules: forbidImports(OWN_NAME, THE_WORLD) },
);
