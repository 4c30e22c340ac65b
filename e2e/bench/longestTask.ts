import type { Page } from '@playwright/test';

/** Of the page's main thread while `work` runs. On a busy machine only the CPU time is the page's own doing. */
export async function longestTask(page: Page, work: () => Promise<unknown>) {
  const browser = page.context().browser();
  await browser?.startTracing(page, { categories: ['disabled-by-default-devtools.timeline'] });
  await work();
  const { traceEvents } = JSON.parse(String(await browser?.stopTracing()));
  const mains = new Set(
    traceEvents.filter(({ args }) => args?.name === 'CrRendererMain').map(({ tid }) => tid),
  );
  const tasks = traceEvents.filter(({ name, tid }) => name === 'RunTask' && mains.has(tid));
  const longest = (field: string) => tasks.reduce((most, task) => Math.max(most, task[field] ?? 0), 0) / 1000;
  return { wallMs: longest('dur'), cpuMs: longest('tdur') };
}
