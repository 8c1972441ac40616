import { defineConfig } from 'eslint/config';
import typescript from 'typescript-eslint';

// A folder imports only from the rows above its own.
const rows = [
  ['base'],
  ['logic'],
  ['engines', 'formats'],
  ['threshold', 'verify'],
  ['synthesis'],
  ['device'],
  ['cells'],
  ['fabric'],
  ['physical'],
  ['analysis'],
  ['hybrid'],
  ['flow'],
  ['experiments'],
  ['report'],
  ['library', 'cli'],
];

const layering = rows.flatMap((row, index) =>
  row.map((folder) => {
    const barred = rows
      .slice(index)
      .flat()
      .filter((other) => other !== folder);
    const pattern = {
      regex: `^(\\.\\./)+(${barred.join('|')})/`,
      message: `${folder}/ imports only from the rows above it.`,
    };
    return { files: [`src/${folder}/**`], rules: { 'no-restricted-imports': ['error', { patterns: [pattern] }] } };
  }),
);

const MACHINE_FILES = [
  'src/base/limits.ts',
  'src/cli/main.ts',
  'src/device/shipped.ts',
  'src/engines/kernel.ts',
  'src/experiments/jobs/job-key.ts',
  'src/experiments/jobs/job-store.ts',
  'src/experiments/slurm-sweep.ts',
  'src/experiments/slurm.ts',
  'src/flow/run/stopwatch.ts',
  'src/flow/stages/claims.ts',
  'src/flow/stages/entry-files.ts',
  'src/flow/vary-worker.ts',
  'src/flow/worker-pool.ts',
  'src/formats/files.ts',
  'src/formats/saving/*.ts',
  'src/formats/write-files.ts',
  'src/report/pictures/png.ts',
];

const MOST_FUNCTION_LINES = 60;

// One thought a line: what Prettier cannot unpack.
const readability = {
  curly: ['error', 'multi-line'],
  'max-lines-per-function': ['error', { max: MOST_FUNCTION_LINES, skipBlankLines: true, skipComments: true }],
  'no-cond-assign': ['error', 'always'],
  'no-multi-assign': 'error',
  'no-restricted-syntax': [
    'error',
    {
      selector: 'VariableDeclarator[id.type="ArrayPattern"][init.type="ArrayExpression"]',
      message: 'Declare each variable on a line of its own.',
    },
    {
      selector:
        ':not(ExpressionStatement, ForStatement, SequenceExpression, ArrowFunctionExpression) > AssignmentExpression',
      message: 'Make the assignment a statement of its own.',
    },
    {
      selector:
        'ConditionalExpression > ConditionalExpression.consequent, ConditionalExpression > ConditionalExpression > ConditionalExpression',
      message: 'Use early returns or a table for this many cases.',
    },
  ],
};

export default defineConfig(
  { ignores: ['dist', 'out', 'test/samples'] },
  typescript.configs.recommended,
  {
    files: ['src/**'],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      eqeqeq: 'error',
    },
  },
  {
    files: ['src/**'],
    ignores: ['src/cli/**'],
    rules: {
      'no-console': 'error',
      'no-restricted-properties': [
        'error',
        ...['exit', 'stdout', 'stderr'].map((property) => ({ object: 'process', property })),
      ],
    },
  },
  { files: ['src/**', 'bench/**', 'scripts/**'], rules: readability },
  {
    // Few, named places touch the machine, so that the rest could run in a browser.
    files: ['src/**'],
    ignores: MACHINE_FILES,
    rules: {
      '@typescript-eslint/no-restricted-imports': [
        'error',
        {
          paths: ['node:fs', 'node:os', 'node:child_process', 'node:worker_threads', 'piscina'].map((name) => ({
            name,
            allowTypeImports: true,
          })),
        },
      ],
    },
  },
  layering,
);
