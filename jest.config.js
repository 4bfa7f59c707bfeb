const common = {
  // The source's dynamic imports name the built files.
  moduleNameMapper: { '^(\\.{1,2}/.*)\\.js$': '$1' },
  transform: { '\\.ts$': ['@swc/jest', { jsc: { target: 'es2022' } }] },
};

module.exports = {
  testTimeout: 120_000,
  projects: [
    { ...common, displayName: 'unit', roots: ['test'], testPathIgnorePatterns: ['test/stack', 'test/browser'] },
    {
      ...common,
      displayName: 'stack',
      roots: ['test/stack'],
      globalSetup: './test/stack/support/start.ts',
      globalTeardown: './test/stack/support/stop.ts',
    },
    { ...common, displayName: 'browser', roots: ['test/browser'] },
  ],
};
