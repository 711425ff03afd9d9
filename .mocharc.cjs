module.exports = {
  'node-option': ['import=tsx'],
  exit: true,
  reporter: 'dot',
  timeout: 120_000,
  // With --parallel, mocha would leave a core to its main process, which only waits.
  jobs: Math.min(4, process.getBuiltinModule('node:os').availableParallelism()),
};
