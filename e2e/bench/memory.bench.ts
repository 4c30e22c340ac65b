import { setTimeout as sleep } from 'node:timers/promises';
import { MINUTE } from '@/lib/durations';
import { manyEndpoints, untilUp } from '../support/manyEndpoints';
import { test } from '../support/test';
import { row } from './report';
import { costDuring, counted } from './usage';

const MINUTES = Number(process.env.MEMDECK_BENCH_MINUTES ?? 20);
/** Of 20 minutes, each part has one roll-up of the history. */
const PARTS = 4;

test(`memory: 1,000 endpoints for ${MINUTES} minutes`, async ({ memdeckOn, own }) => {
  test.setTimeout((MINUTES + 5) * MINUTE);
  const { addresses } = await own(manyEndpoints(1000));
  const app = await memdeckOn({ servers: addresses }, '--poll', '2s');
  await untilUp(app, addresses.length);

  const minutes = MINUTES / PARTS;
  for (let part = 0; part < PARTS; part += 1) {
    const { percent, peakMib } = await costDuring(app, () => sleep(minutes * MINUTE));
    const missed = await counted(app, 'memdeck_poll_missed_total');
    row(`${part * minutes} to ${(part + 1) * minutes}`, `${percent.toFixed(1)}%`, `${peakMib} MiB`, missed);
  }
});
