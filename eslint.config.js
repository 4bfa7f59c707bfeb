const js = require('@eslint/js');
const { defineConfig } = require('eslint/config');
const ts = require('typescript-eslint');

const layer = (folders, forbidden, message) => ({
  files: folders.map((folder) => `src/${folder}/**`),
  rules: { 'no-restricted-imports': ['error', { patterns: [{ regex: forbidden, message }] }] },
});

const CLIENTS = 'kafkajs|ioredis|@kafkajs';

module.exports = defineConfig(
  { ignores: ['dist', 'coverage', '.stack', 'tools/stack/*/target'] },
  js.configs.recommended,
  ts.configs.strict,
  {
    files: ['src/**/*.ts'],
    extends: [ts.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-confusing-void-expression': 'off', // it forbids `for (; ; await sleep())`
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
    },
  },
  {
    files: ['test/**'],
    rules: { '@typescript-eslint/no-explicit-any': 'off', '@typescript-eslint/no-non-null-assertion': 'off' },
  },
  {
    files: ['**/*.js'],
    languageOptions: {
      sourceType: 'commonjs',
      globals: { __dirname: 'readonly', process: 'readonly', console: 'readonly', AbortController: 'readonly' },
    },
    rules: { '@typescript-eslint/no-require-imports': 'off' },
  },

  // Imports point one way: the command line, then the shells, then the engine, then the core.
  layer(
    ['core'],
    '^(?!\\.|decimal\\.js$|luxon$)|\\.\\./(engine|book|stream|reports|formats|cli|samples)/|\\.\\./records/',
    'The core is pure.',
  ),
  layer(['engine'], `^(node:(?!crypto)|${CLIENTS})|/(book|stream|reports|formats|cli)/`, 'The engine knows no shell.'),
  layer(['records', 'book'], `^(${CLIENTS})|/(formats|reports|stream|cli)/`, 'Records and books need only the engine.'),
  layer(['formats', 'reports'], `^(${CLIENTS})|/(stream|cli)/`, 'These work without any server.'),
  layer(['stream'], '/cli/', 'Only the command line knows the command line.'),
  {
    files: ['src/core/**', 'src/engine/**'],
    rules: {
      'no-restricted-globals': ['error', 'process', 'console', 'fetch', 'setTimeout'],
      'no-restricted-properties': [
        'error',
        { object: 'Date', property: 'now' },
        { object: 'Math', property: 'random' },
      ],
    },
  },
);
