import { freePort } from '@/server/sandbox/listen';
import { startNginx } from './support/access/startNginx';
import { bearer, signIn, token, user } from './support/access/team';
import { kestrelWith } from './support/servers';
import { expect, test } from './support/test';

test.use({ ignoreHTTPSErrors: true });

test('behind nginx with TLS: sign-in, live figures, an action and a large upload', async ({
  page,
  folder,
  own,
  memdeckOn,
}) => {
  const kestrel = await own(kestrelWith({ jobs: 3 }));
  const port = await freePort();
  const url = `https://localhost:${port}`;
  const access = { url, proxy: { addresses: ['127.0.0.1'] }, users: [user('on-call', 'operator')] };
  const app = await memdeckOn({ servers: [kestrel.address], access });
  await own(startNginx(folder, port, app.url));
  const complaints: string[] = [];
  page.on('console', (message) => message.type() === 'error' && complaints.push(message.text()));

  await page.goto(`${url}/queues/queue?cluster=default&name=jobs`);
  await signIn(page, 'on-call');
  await expect(page.getByRole('cell', { name: '3', exact: true })).toBeVisible();
  expect(await page.context().cookies()).toMatchObject([
    { name: expect.stringMatching(/^__Host-/), secure: true, httpOnly: true },
  ]);
  for (let index = 0; index < 74; index += 1) kestrel.put('jobs', 'more');
  await expect(page.getByRole('cell', { name: '77', exact: true })).toBeVisible();

  await page.getByRole('button', { name: 'Flush', exact: true }).first().click();
  await page
    .getByRole('dialog')
    .getByRole('button', { name: /^Flush/ })
    .click();
  await expect.poll(() => kestrel.depths()).toEqual({ jobs: 0 });
  expect(complaints).toEqual([]);

  const line = `${JSON.stringify({ key: 'k', value: 'text'.repeat(1000) })}\n`;
  const upload = await page.request.post(`${url}/api/v1/keys/uploads`, { data: line.repeat(500) });
  expect(await upload.json()).toMatchObject({ items: 500 });
  const { records } = await (await page.request.get(`${url}/api/v1/activity?action=queue.flush`)).json();
  expect(records).toMatchObject([{ actor: 'on-call', from: '127.0.0.1', outcome: 'ok' }]);
  const forged = await page.request.delete(`${url}/api/v1/session`, {
    headers: { origin: `http://localhost:${port}` },
  });
  expect(forged.status()).toBe(403);
});

test('a name in a header is believed from the proxy’s address, and from no other', async ({
  request,
  folder,
  own,
  memdeckOn,
}) => {
  const port = await freePort();
  const url = `https://localhost:${port}`;
  const proxy = { addresses: ['127.0.0.2'], header: 'X-Forwarded-User', role: 'viewer' };
  const users = [{ name: 'lead@example.com', role: 'admin' }];
  const app = await memdeckOn({ access: { url, proxy, users, tokens: [token('script', 'operator')] } });
  // The cookie stands in for whatever sign-in the proxy has.
  await own(
    startNginx(folder, port, app.url, 'proxy_bind 127.0.0.2; proxy_set_header X-Forwarded-User $cookie_who;'),
  );
  const callerWith = async (headers: Record<string, string>) =>
    (await (await request.get(`${url}/api/v1/session`, { headers })).json()).caller;

  expect(
    await callerWith({ cookie: 'who=Lead@example.com', authorization: 'Bearer its.own.token' }),
  ).toMatchObject({ name: 'lead@example.com', role: 'admin', via: 'proxy' });
  expect(await callerWith({ cookie: 'who=guest' })).toMatchObject({ name: 'guest', role: 'viewer' });
  expect(await callerWith(bearer('script'))).toMatchObject({ name: 'script' });
  expect(await callerWith({ 'x-forwarded-user': 'lead@example.com' })).toBeNull();

  const posing = app.with({ 'x-forwarded-user': 'lead@example.com', 'x-forwarded-for': '127.0.0.2' });
  expect(await posing.request('POST', '/servers', {})).toMatchObject({
    status: 401,
    body: { error: { message: expect.stringContaining(url) } },
  });
  expect((await app.with(bearer('script')).get('/activity')).records).toMatchObject([
    { actor: 'anonymous', from: '127.0.0.1', action: 'POST /servers', outcome: 'refused' },
  ]);
});
