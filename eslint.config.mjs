import js from '@eslint/js';
import globals from 'globals';
import typescript from 'typescript-eslint';

/** The folders of src/, each before those that may import it. */
const LAYERS = [
  ['wasm'],
  ['model'],
  ['models', 'io', 'compiler'],
  ['engine'],
  ['simulate'],
  ['parallel'],
  ['analysis', 'distribution', 'ensemble'],
  ['inference'],
  ['plot', 'csv'],
  ['report', 'playground'],
  ['cli'],
];

const importsPointOneWay = LAYERS.flatMap((layer, level) =>
  layer.map((folder) => {
    const above = LAYERS.slice(level)
      .flat()
      .filter((other) => other !== folder);
    const patterns = above.map((other) => ({ regex: `^(\\.\\./)+${other}/` }));
    if (folder !== 'cli') patterns.push({ regex: '^node:', message: 'It must run in browsers.' });
    return {
      files: [`src/${folder}/**/*.ts`],
      ignores: ['src/parallel/{node,quota}.ts'],
      rules: { 'no-restricted-imports': ['error', { patterns }] },
    };
  }),
);

export default typescript.config(
  { ignores: ['**/dist', 'build', 'out', 'src/wasm/{bindings,*-bytes}.ts'] },
  js.configs.recommended,
  typescript.configs.recommended,
  {
    languageOptions: { globals: { ...globals.node, ...globals.browser } },
    rules: {
      'no-eval': 'error',
      'no-new-func': 'error',
      '@typescript-eslint/no-unused-vars': [
        'error',
        { argsIgnorePattern: '^_', ignoreRestSiblings: true },
      ],
    },
  },
  {
    files: ['src/**/*.ts', 'assembly/**/*.ts'],
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
    },
  },
  importsPointOneWay,
  // AssemblyScript has 64-bit integer literals.
  { files: ['assembly/**/*.ts'], rules: { 'no-loss-of-precision': 'off' } },
);
