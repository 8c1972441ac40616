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
  { ignores: ['dist', 'out'] },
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
  layering,
);
