import type { QueryClient } from '@tanstack/react-query';
import { callApi } from '@/lib/api/callApi';
import type { Output } from '@/lib/api/endpoints';
import { messageOf } from '@/lib/errors';
import { type Outcome, remark } from './Entry';

const CHECK_EVERY_MS = 250;

const pause = (): Promise<void> => new Promise((resolve) => setTimeout(resolve, CHECK_EVERY_MS));

async function resultOf(job: string): Promise<Outcome> {
  for (;;) {
    const result = (await callApi('getJob', { id: job })).tasks[0]?.result;
    if (result?.ok) return remark('good', result.verified ?? 'Done.');
    if (result) return remark('bad', result.error ?? 'It failed.');
    await pause();
  }
}

/** What came of the action dialog that was opened then. It is modal, so the first change sent since is its own. */
export async function outcomeOf(client: QueryClient, openedAt: number): Promise<Outcome> {
  const start = client
    .getMutationCache()
    .getAll()
    .find(({ state }) => state.submittedAt >= openedAt);
  if (!start) return remark('neutral', 'Not confirmed. Nothing was changed.');
  try {
    while (start.state.status === 'pending') await pause();
    if (start.state.error) throw start.state.error;
    return await resultOf((start.state.data as Output<'runAction'>).job ?? '');
  } catch (error) {
    return remark('bad', `${messageOf(error)} Activity shows whether the change was made.`);
  }
}
