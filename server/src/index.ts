export { startServer } from './server.js';
export { serveJobs } from './workers/serve.js';
