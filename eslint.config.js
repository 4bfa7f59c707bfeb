const js = require('@eslint/js');
const { defineConfig } = require('eslint/config');
const ts = require('typescript-eslint');

/** The parts of the core, lowest first. Each may import only those before it. */
const CORE = [
  'basics',
  'model',
  'ledger',
  'market',
  'instruments',
  'validation',
  'booking',
  'valuation',
  'fees',
  'pricing',
  'dealing',
  'checks',
  'strike',
  'closing',
  'opening',
  'corrections',
  'accounts',
  'limits',
];

/** The same for the parts of src/stream. Its own top-level files are used by all of them, except serve.ts. */
const STREAM = ['kafka', 'redis', 'instance', 'ingest', 'market', 'shards', 'threads', 'client', 'serve'];

/** The same for the folders of src/engine. */
const ENGINE = ['state', 'intake', 'summaries', 'market', 'corrections', 'days'];

const CLIENTS = 'kafkajs|ioredis|@kafkajs';

const forbid = (files, regex, message) => ({
  files,
  rules: { 'no-restricted-imports': ['error', { patterns: [{ regex, caseSensitive: true, message }] }] },
});

const layer = (folders, regex, message) =>
  forbid(
    folders.map((folder) => `src/${folder}/**`),
    regex,
    message,
  );

/** What is not allowed is forbidden, so a new part of the core must be given its place in CORE. */
function corePart(part, index) {
  const lower = `(${CORE.slice(0, index).join('|')})(/|$)`;
  const libraries = part === 'basics' ? '(decimal\\.js|luxon|msgpackr|node:zlib)$' : 'decimal\\.js$';
  const only = (...allowed) => `^(?!${[libraries, ...allowed].join('|')})`;
  const message = `core/${part} may import only the parts before it in eslint.config.js, and no I/O.`;
  return [
    forbid([`src/core/${part}.ts`], only(`\\./${lower}`), message),
    forbid([`src/core/${part}/*`], only('\\./', `\\.\\./${lower}`), message),
    forbid([`src/core/${part}/*/*`], only('\\./', '\\.\\./\\w', `\\.\\./\\.\\./${lower}`), message),
  ];
}

const SHELLS = `^(node:(?!crypto|zlib)|${CLIENTS})|/(book|kept|stream|reports|formats|samples|api|cli)/`;

const enginePart = (part, index) =>
  layer(
    [`engine/${part}`],
    `${SHELLS}|^\\.\\./(${ENGINE.slice(index + 1).join('|')})/`,
    `engine/${part} knows no shell, and may import only the parts before it.`,
  );

const streamPart = (part, index) =>
  layer(
    [`stream/${part}`],
    `/cli/|^\\.\\./(${STREAM.slice(index + 1).join('|')})(/|$)`,
    `stream/${part} may import only the parts before it.`,
  );

const ONE_A_LINE = {
  selector:
    'VariableDeclarator[id.type=ArrayPattern][init.type=ArrayExpression], AssignmentExpression[left.type=ArrayPattern][right.type=ArrayExpression]',
  message: 'Give each value a line of its own.',
};

const CHANGEABLE = ':matches(TSTypeReference[typeName.name=/^(Map|Set)$/], TSArrayType)';
const READ_ONLY_ARGUMENTS = {
  selector: `:matches(:function > .params, TSInterfaceBody > TSPropertySignature) > TSTypeAnnotation > ${CHANGEABLE}, TSInterfaceBody > TSPropertySignature[readonly=false]`,
  message: 'A rule of the core changes nothing that it is given. Make this readonly.',
};

/** The ways into a library's private parts: a path inside it, a name with an underscore, a symbol, a prototype. */
const PRIVATE_PARTS = [
  'Literal[value=/^(kafkajs|avsc|ioredis|decimal\\.js|msgpackr|@kafkajs\\u002F[^\\u002F]+)\\u002F/]',
  'MemberExpression > Identifier.property[name=/^(_[a-z]|getOwnPropertySymbols$|prototype$)/]',
  'NewExpression[callee.name="Function"]',
].map((selector) => ({
  selector,
  message: "Use the library's public API. A mend that cannot goes into stream/kafka/mends.ts.",
}));

module.exports = defineConfig(
  { ignores: ['dist', 'coverage', '.stack', 'tools/stack/*/target'] },
  js.configs.recommended,
  ts.configs.strict,
  { rules: { 'no-restricted-syntax': ['error', ONE_A_LINE] } },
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
  layer(['core'], '.', 'Give this part its place in CORE, in eslint.config.js.'),
  CORE.flatMap(corePart),
  layer(
    ['records'],
    `^(${CLIENTS})|/(engine|book|formats|reports|samples|kept|stream|api|cli)/`,
    'Records need only the core.',
  ),
  layer(['engine'], SHELLS, 'The engine knows no shell.'),
  ENGINE.slice(0, -1).map(enginePart),
  layer(['book'], `^(${CLIENTS})|/(formats|reports|samples|kept|stream|api|cli)/`, 'A book needs only the engine.'),
  layer(['formats', 'reports', 'samples'], `^(${CLIENTS})|/(kept|stream|api|cli)/`, 'These work without any server.'),
  layer(['kept'], `^(${CLIENTS})|/(stream|api|cli)/`, 'A kept book works without any server.'),
  layer(['stream'], '/(kept|api|cli)/', 'The stream knows no other shell.'),
  layer(['api'], '/cli/', 'Only the command line knows the command line.'),
  STREAM.slice(0, -1).map(streamPart),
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
  {
    files: ['src/**/*.ts'],
    ignores: ['src/stream/kafka/mends.ts'],
    rules: { 'no-restricted-syntax': ['error', ONE_A_LINE, ...PRIVATE_PARTS] },
  },
  {
    files: ['src/core/**'],
    ignores: ['src/core/basics/**'], // its helpers for lists and maps are there to change them
    rules: {
      'no-param-reassign': ['error', { props: true }],
      'no-restricted-syntax': ['error', ONE_A_LINE, READ_ONLY_ARGUMENTS, ...PRIVATE_PARTS],
    },
  },
);
