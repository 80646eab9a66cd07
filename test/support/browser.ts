import { chromium } from 'playwright-core';
import { onTestFinished, type TestContext } from 'vitest';
import { need } from './needs.js';

/** A page in a Chromium that can reach nothing but files and loopback. It closes when the test ends. */
export async function newPage(context: TestContext) {
  const browser = await chromium.launch({
    executablePath: need(context, 'chromium'),
    args: [
      '--disable-background-networking',
      '--disable-component-update',
      '--disable-quic',
      '--disable-sync',
      '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
    ],
  });
  onTestFinished(() => browser.close());
  const pages = await browser.newContext({ viewport: { width: 1300, height: 1000 } });
  pages.setDefaultTimeout(90_000);
  return pages.newPage();
}
