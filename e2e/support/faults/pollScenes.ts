import { expect } from '@playwright/test';
import { eventually, expectSpoiltSocketsClosed, freshRow, rowOf } from './observe';
import { LOSSES, type Loss, type Scene } from './Scene';

export interface Subject extends Pick<Scene, 'server' | 'binary'> {
  kind: string;
}

const CAUSES: Record<Loss, RegExp> = {
  reset: /reset the connection/,
  stall: /not finished in time/,
  'half-close': /closed the connection/,
  garbage: /answered ".*", which is not the (memcached|binary) protocol/,
  'an endless line': /line that does not end|answered "x+…", which is not the binary protocol/,
  'a late reply': /No reply within 3/,
};

/** Every fault in turn, and a restart as `next`. */
export function pollScenes({ kind, ...subject }: Subject, next: Subject): Scene[] {
  const scene = (name: string, play: Scene['play']): Scene => ({
    ...subject,
    name: `polls of ${kind}${subject.binary ? ' in binary' : ''}: ${name}`,
    play,
  });
  return [
    ...LOSSES.map((fault) =>
      scene(fault, async (app, tap, id) => {
        tap.spoil(fault);
        await eventually(() => rowOf(app, id).then(({ health, error }) => ({ health, error }))).toEqual({
          health: 'down',
          error: expect.stringMatching(CAUSES[fault]),
        });
        tap.mend();
        expect(await freshRow(app, id)).toMatchObject({ kind });
        await expectSpoiltSocketsClosed(tap);
      }),
    ),

    scene('a byte at a time', async (app, tap, id) => {
      const before = await app.get(`/servers/${id}`);
      tap.spoil('a byte at a time');
      await freshRow(app, id);
      const after = await app.get(`/servers/${id}`);
      tap.mend();
      const namesIn = ({ stats }) => stats.map(({ name }) => name);
      expect(after.version).toBe(before.version);
      expect(namesIn(after)).toEqual(expect.arrayContaining(namesIn(before)));
    }),

    scene(`a restart as ${next.kind}`, async (app, tap, id) => {
      tap.restartAs(next.server);
      await eventually(() => rowOf(app, id)).toMatchObject(
        subject.binary
          ? { health: 'down', error: expect.stringContaining('protocol: binary') }
          : { health: 'up', kind: next.kind },
      );
      tap.restartAs(subject.server);
      expect(await freshRow(app, id)).toMatchObject({ kind });
    }),
  ];
}
