// Running code-server on a profile of its own, on 127.0.0.1 and behind a password.
import { spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { node } from './commands.mjs';
import { CODE_SERVER } from './install-code-server.mjs';
import { prepareProfile } from './profile.mjs';

export function writeSettings(profile, settings) {
  prepareProfile(join(profile, 'data'), settings);
}

function invocation(profile) {
  writeSettings(profile);
  const config = join(profile, 'config.yaml');
  writeFileSync(config, 'auth: password\n');
  // These would override the address and the password, or hand the call to the VS Code whose terminal this is.
  const overriding = /^(PORT|(HASHED_)?PASSWORD|CODE_SERVER_.*|VSCODE_IPC_HOOK_CLI)$/;
  const inherited = Object.entries(process.env).filter(([name]) => !overriding.test(name));
  return {
    args: [
      CODE_SERVER,
      `--config=${config}`,
      `--user-data-dir=${join(profile, 'data')}`,
      `--extensions-dir=${join(profile, 'extensions')}`,
    ],
    env: { ...Object.fromEntries(inherited), EXTENSIONS_GALLERY: '{}' },
  };
}

export function installExtension(profile, vsix) {
  const { args, env } = invocation(profile);
  node([...args, '--install-extension', vsix, '--force'], { env });
}

/** Resolves once the server listens. Port 0 takes any free one. */
export async function startCodeServer(profile, { port = 0, trustWorkspaces = true } = {}) {
  const { args, env } = invocation(profile);
  const password = randomBytes(12).toString('hex');
  const flags = [`--bind-addr=127.0.0.1:${port}`, '--disable-telemetry', '--disable-update-check', '--disable-proxy'];
  if (trustWorkspaces) flags.push('--disable-workspace-trust');
  // In a process group of its own, so that stopping it takes its extension hosts along.
  const child = spawn(process.execPath, [...args, ...flags], {
    env: { ...env, PASSWORD: password },
    stdio: ['ignore', 'pipe', 'pipe'],
    detached: true,
  });
  const exited = once(child, 'exit');
  const kill = () => {
    if (child.exitCode === null && child.signalCode === null) process.kill(-child.pid, 'SIGTERM');
  };
  process.on('exit', kill);
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.once(signal, () => process.exit(130));

  const address = await new Promise((resolve, reject) => {
    let log = '';
    const read = (chunk) => {
      log = (log + chunk).slice(-10_000);
      const listening = /listening on (http:\/\/127\.0\.0\.1:\d+)\//.exec(log);
      if (listening) resolve(listening[1]);
    };
    child.stdout.on('data', read);
    child.stderr.on('data', read);
    exited.then(() => reject(new Error(`code-server did not start:\n${log}`)), reject);
  });
  const stop = async () => {
    kill();
    await exited;
  };
  return { address, password, exited, stop };
}
