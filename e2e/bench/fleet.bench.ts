import { setTimeout as sleep } from 'node:timers/promises';
import { SECOND } from '@/lib/durations';
import { manyEndpoints, untilUp } from '../support/manyEndpoints';
import { expect, test } from '../support/test';
import { brief, row } from './report';
import { costDuring, counted } from './usage';

const WARM_UP_MS = 15 * SECOND;
/** Whole batches of the history. */
const MEASURED_MS = 30 * SECOND;

for (const count of [100, 1000]) {
  test(`fleet: polling and recording ${brief(count)} endpoints`, async ({ memdeckOn, own, page }) => {
    const { addresses } = await own(manyEndpoints(count));
    const app = await memdeckOn({ servers: addresses }, '--poll', '2s');
    await untilUp(app, count);
    await sleep(WARM_UP_MS);

    const alone = await costDuring(app, () => sleep(MEASURED_MS));
    await page.goto(app.url);
    await page.getByRole('table').getByRole('link').first().waitFor();
    const watched = await costDuring(app, () => sleep(MEASURED_MS));

    expect(await counted(app, 'memdeck_poll_errors_total')).toBe(0);
    const cells = [alone, watched].map(({ percent, peakMib }) => `${percent.toFixed(1)}%, ${peakMib} MiB`);
    row(brief(count), ...cells, await counted(app, 'memdeck_poll_missed_total'));
  });
}
