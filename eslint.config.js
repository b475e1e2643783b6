import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import ts from 'typescript-eslint';

export default defineConfig(
  { ignores: ['dist', '.tap'] },
  js.configs.recommended,
  ts.configs.strict,
  { rules: { eqeqeq: 'error' } },
  {
    files: ['**/*.ts'],
    ignores: ['test/**'],
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  { files: ['test/**'], rules: { '@typescript-eslint/no-non-null-assertion': 'off' } },
  // AssemblyScript has true 64-bit literals.
  { files: ['**/kernels/**'], rules: { 'no-loss-of-precision': 'off' } },
);
