import { spawn } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { findOnPath } from './findOnPath.js';
import { prepare } from './prepare.js';
import { ROOT, step } from './run.js';

/** @type {{ name: string, path: string, colorScheme: 'light' | 'dark' }[]} */
const SHOTS = [
  { name: 'overview', path: '/', colorScheme: 'light' },
  { name: 'routing', path: '/routing?key=session:1', colorScheme: 'light' },
  { name: 'keys', path: '/keys/analysis', colorScheme: 'light' },
  { name: 'queue', path: '/queues/queue?cluster=queues&name=emails', colorScheme: 'dark' },
];

/**
 * @param {import('node:stream').Readable} output
 * @returns {Promise<string>}
 */
async function urlIn(output) {
  for await (const line of createInterface(output)) {
    const url = /running at (\S+)/.exec(line)?.[1];
    if (url) return url;
  }
  throw new Error('The demo did not start.');
}

await prepare();
const { chromium } = await import('@playwright/test');
const data = mkdtempSync(join(tmpdir(), 'memdeck-screenshots-'));
const args = [join(ROOT, 'dist/cli.js'), '--demo', '--data', data, '--listen', '127.0.0.1:0'];
const demo = spawn(process.execPath, args, { stdio: ['ignore', 'pipe', 'inherit'] });
try {
  const url = await urlIn(demo.stdout);
  step('Letting the graphs fill for a minute');
  await sleep(62_000);
  const browser = await chromium.launch({
    executablePath: findOnPath('chromium'),
    args: ['--disable-background-networking'],
  });
  for (const { name, path, colorScheme } of SHOTS) {
    const page = await browser.newPage({ colorScheme, viewport: { width: 1440, height: 860 } });
    await page.goto(url + path);
    await sleep(2000);
    await page.screenshot({ path: join(ROOT, 'docs/images', `${name}.png`) });
  }
  await browser.close();
} finally {
  demo.kill();
  rmSync(data, { recursive: true, force: true });
}
