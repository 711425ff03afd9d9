#!/usr/bin/env node
import { isMainThread } from 'node:worker_threads';

// One file is the command line, the language server and the server's worker threads.
if (isMainThread) void import('./program.js').then(({ runProgram }) => runProgram(process.argv));
else void import('@crashstop/server').then(({ serveJobs }) => serveJobs());
