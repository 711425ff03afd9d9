import { chromium } from 'playwright-core';
import { findChromium } from './system-packages.mjs';

/** Headless, and able to reach only this machine. */
export function launchChromium() {
  return chromium.launch({
    executablePath: findChromium(),
    args: ['--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1', '--disable-gpu', '--disable-quic'],
    ignoreDefaultArgs: ['--hide-scrollbars'],
  });
}
