import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import tseslint from 'typescript-eslint';

const THE_WORLD = {
  regex: '^(node:)?(fs|child_process|os|net|http|https|worker_threads)(/|$)|^execa$',
  message: 'streams/ touches no files and no processes.',
};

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
  { files: ['**/*.cts'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
  {
    files: ['streams/**'],
    rules: forbidImports(THE_WORLD, {
      regex: '(^|/)lib/|^revstream',
      message: 'streams/ never imports lib/.',
    }),
  },
  {
    files: ['streams/core/**'],
    rules: forbidImports(THE_WORLD, {
      regex: '^\\.\\./|^revstream',
      message: 'streams/core/ imports nothing above it.',
    }),
  },
);
