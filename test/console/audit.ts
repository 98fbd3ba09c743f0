import axeCore from 'axe-core';
import type { Page } from 'playwright-core';
import { expect } from 'vitest';

/** In the page, once its source has run there. */
declare const axe: typeof axeCore;

export const PHONE = { width: 390, height: 800 };

/** Checks of what a window shows now. They are soft, so that one run lists the faults of every page. */
export function auditorOf(page: Page) {
  const desk = page.viewportSize()!;

  async function seriousFaults(within: string, runOnly?: string[]) {
    // Evaluated, since the content security policy refuses a script element.
    if (await page.evaluate(() => typeof axe === 'undefined')) await page.evaluate(axeCore.source);
    return page.evaluate(
      async ([selector, options]) =>
        (await axe.run(selector, { ...options, resultTypes: ['violations'] })).violations
          .filter(({ impact }) => impact === 'serious' || impact === 'critical')
          .map(({ id, nodes }) => `${id}, in ${nodes.length}, such as ${nodes[0]?.html}`),
      [within, runOnly ? { runOnly } : {}] as const,
    );
  }

  return {
    /** Every rule in light. Only colours differ in dark. */
    async accessibility(within = 'html') {
      expect.soft(await seriousFaults(within), `${page.url()} in light`).toEqual([]);
      await page.emulateMedia({ colorScheme: 'dark' });
      expect.soft(await seriousFaults(within, ['color-contrast']), `${page.url()} in dark`).toEqual([]);
      await page.emulateMedia({ colorScheme: 'light' });
    },
    /** The page does not scroll sideways on a phone or at a desk, and is left at the desk's width. */
    async widths() {
      for (const size of [PHONE, desk]) {
        await page.setViewportSize(size);
        const width = await page.evaluate(async () => {
          // Charts and tables fit themselves to their frames, which they learn of when a frame is drawn.
          for (let frame = 0; frame < 2; frame++) await new Promise(requestAnimationFrame);
          return document.documentElement.scrollWidth;
        });
        expect.soft(width, `the width of ${page.url()}`).toBeLessThanOrEqual(size.width);
      }
    },
  };
}
