/* global axe */
import { writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';
import { findTool, scratch } from './tools.js';

const AXE_PATH = createRequire(import.meta.url).resolve('axe-core/axe.min.js');

/** A tab in Chromium, which closes when the test ends. The test must have `needs('chromium')`. */
export async function openTab(t) {
  const browser = await chromium.launch({ executablePath: findTool('chromium') });
  t.teardown(() => browser.close());
  return browser.newPage();
}

/** Saves a page, and gives its address. */
export function savePage(html) {
  const path = join(scratch(), 'page.html');
  writeFileSync(path, html);
  return pathToFileURL(path).href;
}

/** Opens a page, and gives what axe-core finds wrong with it in light and in dark, a line each. */
export async function axeViolations(tab, html) {
  await tab.goto(savePage(html));
  await tab.addScriptTag({ path: AXE_PATH });
  const found = [];
  for (const colorScheme of ['light', 'dark']) {
    await tab.emulateMedia({ colorScheme });
    const violations = await tab.evaluate(
      async () => (await axe.run({ resultTypes: ['violations'] })).violations,
    );
    for (const { id, nodes } of violations) {
      found.push(...nodes.map((node) => `${colorScheme}: ${id}: ${node.html}`));
    }
  }
  return found;
}
