// Prints the figures of docs/typescript.md, as Markdown: the hub beside a bare `ws` relay of the same JSON.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { defineChecked } from '@crashstop/codegen';
import { check } from '@crashstop/core';
import { analyse, Workspace, type SourceFile } from '@crashstop/language';
import type { Definition } from '@crashstop/runtime';
import { count, median, printHead, printRow } from '../table.js';
import { PARTS, type Job } from './parts.js';

type Parts = typeof PARTS;

const ROUNDS = 5;
/** A fraction on the command line makes everything that much smaller. */
const sized = (size: number): number => Math.ceil(size * Number(process.argv[2] ?? 1));
const SESSIONS = sized(1000);

function definitionOf(queues: string, answers: boolean): Definition {
  const text = `global protocol P(reliable role A, reliable role B) queues ${queues} {
    rec L {
      choice at A { item(int, string) from A to B; ${answers ? 'item(int, string) from B to A;' : ''} continue L; }
      or { done() from A to B; }
    }
  }`;
  const [model] = analyse(new Workspace(() => ({ text })).load('file:///p.mpst') as SourceFile).protocols;
  const definition = defineChecked({ model, result: check(model.protocol, { properties: model.required }) });
  if ('refusal' in definition) throw new Error(definition.refusal);
  return definition;
}

function inAnotherProcess(): Parts {
  const child = fork(new URL('process.ts', import.meta.url), { execArgv: [...process.execArgv, '--expose-gc'] });
  const ask =
    (part: string) =>
    async (...args: unknown[]) => (child.send([part, ...args]), (await once(child, 'message'))[0][0]);
  return Object.fromEntries(Object.keys(PARTS).map((part) => [part, ask(part)])) as Parts;
}

async function measure([host, a, b]: Parts[], job: Job, sessions = 1) {
  const cpuMs = async () =>
    (await Promise.all([...new Set([host, a, b])].map((each) => each.usage()))).reduce(
      (sum, each) => sum + each.cpuMs,
      0,
    );
  const idle = await host.usage();
  const seats = await host.host(job, sessions);
  await b.join(job, 'B', seats);
  await a.join(job, 'A', seats);
  const joined = await host.usage();
  const [cpuBefore, start] = [await cpuMs(), performance.now()];
  await a.go();
  await Promise.all([a.finish(), b.finish()]);
  const [elapsed, cpu] = [performance.now() - start, (await cpuMs()) - cpuBefore];
  await host.stop();
  const messages = sessions * job.items * (job.answers ? 2 : 1);
  const each = (bytes: number) => `${(bytes / sessions / 1024).toFixed(1)} KB`;
  return {
    rate: Math.round((messages / elapsed) * 1000),
    cpu: (cpu * 1000) / messages,
    memory: [each(joined.heap - idle.heap), each(joined.resident - idle.resident)],
  };
}

const apart = [inAnotherProcess(), inAnotherProcess(), inAnotherProcess()];
const WORKLOADS = [
  ['ping-pong', '0', true, sized(10_000)],
  ['stream, `queues 64`', '64', false, sized(60_000)],
  ['stream, `queues unbounded`', 'unbounded', false, sized(60_000)],
] as const;

printHead('Messages a second', ['workload', 'processes', 'bare relay', 'hub', 'ratio', 'ratio by CPU time']);
for (const [name, queues, answers, items] of WORKLOADS) {
  for (const places of [apart, [PARTS, PARTS, PARTS]]) {
    const jobs = [
      { answers, items },
      { answers, items, definition: definitionOf(queues, answers) },
    ];
    const rounds: Awaited<ReturnType<typeof measure>>[][] = [];
    for (let round = 0; round < ROUNDS; round++)
      rounds.push([await measure(places, jobs[0]), await measure(places, jobs[1])]);
    const [bare, hub] = [0, 1].map((side) => median(rounds.map((pair) => pair[side].rate)));
    const byCpu = median(rounds.map((pair) => pair[0].cpu / pair[1].cpu));
    printRow([name, String(new Set(places).size), count(bare), count(hub), (hub / bare).toFixed(2), byCpu.toFixed(2)]);
  }
}

printHead(`${count(SESSIONS)} ping-pongs at once`, [
  'through',
  'messages a second',
  'heap for each',
  'resident for each',
]);
for (const definition of [undefined, definitionOf('0', true)]) {
  const { rate, memory } = await measure(
    [inAnotherProcess(), ...apart.slice(1)],
    { answers: true, items: 30, definition },
    SESSIONS,
  );
  printRow([definition ? 'hub' : 'bare relay', count(rate), ...memory]);
}
process.exit();
