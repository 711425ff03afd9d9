import { defineChecked } from '@crashstop/codegen';
import { describeStep, listOf, type Step } from '@crashstop/core';
import { defineProtocol, type Role } from '@crashstop/runtime';
import type { Hub, HubOptions, SessionError } from '@crashstop/runtime/hub';
import { Option, type Command } from 'commander';
import { CommandError, EXIT } from '../exit.js';
import { existingText, loadProtocols, writeFile } from '../files.js';
import { parseCount, parsePositiveCount, withLimitFlags, withQueueFlags } from '../options.js';
import { printable } from '../output/terminal.js';
import { isRecordedRun } from './export-runs.js';
import { checked, refusal, type ProtocolFlags } from './generate.js';

interface HubFlags extends ProtocolFlags, Pick<HubOptions, 'port' | 'host' | 'origin' | 'heartbeatMs' | 'joinMs'> {
  readonly format: 'text' | 'json';
  readonly steps?: string;
}

/** Long enough to paste each seat into a terminal of its own. */
const JOIN_MS = 600_000;

export function addHubCommand(program: Command): void {
  const command = program
    .command('hub')
    .description('open one session of a protocol, print its seats, and relay it to its end')
    .argument('<file>')
    .option('--protocol <name>', 'which protocol, where the file has several')
    .option('--port <n>', 'listen here, in place of any free port', parseCount)
    .option('--host <address>', 'listen here, in place of 127.0.0.1')
    .option('--origin <url>', 'where the roles reach the hub, if not at that address')
    .option('--heartbeat-ms <n>', 'the time between pings', parsePositiveCount)
    .option('--join-ms <n>', 'a role that has not joined by then has crashed', parsePositiveCount, JOIN_MS)
    .option('--steps <path>', 'record the run here, for `export --steps`')
    .addOption(
      new Option('--format <format>', 'how to print the seats and the run').choices(['text', 'json']).default('text'),
    );
  withLimitFlags(withQueueFlags(command)).action(async (path: string, flags: HubFlags) => {
    const { analysis, models } = loadProtocols(path, flags.protocol, flags);
    const names = models.map(({ name }) => name);
    if (names.length > 1)
      throw new CommandError(`${path} has several protocols; choose ${listOf(names, 'or')} with --protocol`);
    if (flags.steps !== undefined) refuseWrongRecord(flags.steps);
    const protocol = checked(models[0], flags);
    const definition = defineChecked(protocol);
    if ('refusal' in definition) throw refusal(path, analysis, [protocol], definition);

    const hub = await start(flags);
    try {
      await relay(hub, defineProtocol(definition), flags);
    } finally {
      await hub.close();
    }
  });
}

function refuseWrongRecord(path: string): void {
  if (!path.endsWith('.json')) throw new CommandError('--steps takes a .json file');
  const old = existingText(path);
  if (old.trim() !== '' && !isRecordedRun(old))
    throw new CommandError(
      `${path} is not a recorded run, so it is left as it is. Give --steps another path, or move or delete that file`,
    );
}

async function start({ port, host, origin, heartbeatMs, joinMs }: HubFlags): Promise<Hub> {
  const { serve } = await import('@crashstop/runtime/hub');
  return serve({ port, host, origin, heartbeatMs, joinMs }).catch((error: Error) => {
    throw new CommandError(`cannot start the hub: ${error.message}`);
  });
}

async function relay(hub: Hub, protocol: Record<string, Role<unknown>>, flags: HubFlags): Promise<void> {
  const print = (text: string, json: object): unknown =>
    process.stdout.write(`${flags.format === 'json' ? JSON.stringify(json) : printable(text)}\n`);
  const record = (run: { steps: readonly Step[] }): void => {
    if (flags.steps !== undefined) writeFile(flags.steps, `${JSON.stringify(run, undefined, 2)}\n`);
  };
  // A path that cannot be written should fail now, and not after the session.
  record({ steps: [] });

  let count = 0;
  const session = hub.open(protocol, { onStep: (step) => print(`${++count}. ${describeStep(step)}`, { step }) });
  const seats = Object.entries(session.seats);
  const width = Math.max(...seats.map(([role]) => role.length));
  print(seats.map(([role, seat]) => `${role.padEnd(width)}  ${seat}`).join('\n'), { seats: session.seats });
  for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => void hub.close());

  const outcome = await session.done.catch(({ code, message, steps = [] }: SessionError) => {
    record({ steps });
    if (flags.format === 'json') print('', { error: { code, message } });
    throw new CommandError(message, EXIT.failed);
  });
  record(outcome);
  const crashes = outcome.crashes.map(({ role, reason }) => `${role} crashed: ${reason}.\n`);
  print(`${crashes.join('')}The session is over.`, { done: { crashes: outcome.crashes } });
}
