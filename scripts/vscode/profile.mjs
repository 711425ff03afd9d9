// The settings of the VS Code profiles that these scripts make.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

// The extension host sends telemetry despite --disable-telemetry, unless the profile says this.
const TELEMETRY = 'telemetry.telemetryLevel';

/** Gives a new profile these settings and no telemetry. An older one keeps its own, and gains only the latter. */
export function prepareProfile(userData, settings = {}) {
  const path = join(userData, 'User/settings.json');
  const old = existsSync(path) ? readFileSync(path, 'utf8') : '';
  if (new RegExp(`^\\s*"${TELEMETRY}"`, 'm').test(old)) return;
  // Edited as text, as the file may have comments.
  const opening = /^\s*\{/m;
  const text = opening.test(old)
    ? old.replace(opening, `$&\n  "${TELEMETRY}": "off",`)
    : JSON.stringify({ ...settings, [TELEMETRY]: 'off' }, null, 2);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text);
}
