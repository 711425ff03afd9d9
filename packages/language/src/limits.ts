/** Bounds on a file, each far above real use. Past one comes a located refusal. */
export const LIMITS = {
  fileCharacters: 4_000_000,
  /** The parser recurses on nesting, and does not survive a stack overflow. */
  nesting: 128,
  operatorsPerExpression: 200,
  syntaxErrors: 200,
  roles: 1_000,
  queueCapacity: 1_000,
  /** The values that the `for` of one rule takes. */
  ruleCases: 10_000,
  eventsPerRule: 16,
  /** Statements of one protocol, once every `for` and `do` is unfolded. */
  nodes: 500_000,
  projectionNodes: 100_000,
  diagnosticsPerFile: 500,
} as const;
