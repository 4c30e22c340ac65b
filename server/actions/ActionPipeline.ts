import type { Output } from '@/lib/api/endpoints';
import { MemdeckError, messageOf } from '@/lib/errors';
import { parseInput } from '@/lib/parseInput';
import type { ActionName, ActionRequest } from '@/lib/schemas/actions';
import type { Actor } from '../access/Actor';
import { authorize } from '../access/authorize';
import { clustersOf } from '../access/clustersOf';
import type { Fleet } from '../fleet/Fleet';
import type { WatchedServer } from '../fleet/WatchedServer';
import { log } from '../log';
import type { AuditLog } from '../store/AuditLog';
import type { Action, Actions } from './Action';
import { ActionRun } from './ActionRun';
import { Jobs } from './Jobs';

const MAX_REFUSED_INPUT = 1000;

/** A refusal is recorded for each server, so with a long input a viewer's script would soon fill the disk. */
function refusedInput(action: Action, input: object | undefined): object {
  const recorded = input ? (action.audited?.(input) ?? input) : {};
  return JSON.stringify(recorded).length > MAX_REFUSED_INPUT ? {} : recorded;
}

/** The one way to change a server: authorize, preview, record, perform, read back. */
export class ActionPipeline {
  readonly jobs = new Jobs();

  constructor(
    private readonly actions: Actions,
    private readonly fleet: Fleet,
    private readonly audit: AuditLog,
  ) {}

  /** Throws, before anything is changed, if the request as a whole is wrong or not allowed. */
  async run(actor: Actor, request: ActionRequest): Promise<Output<'runAction'>> {
    const { action, servers, dryRun, background, expect, ...fields } = request;
    const targets = [...new Set(servers)].map((id) => this.fleet.get(id));
    const run = this.#prepare(actor, action, targets, fields, dryRun);
    if (dryRun) return { results: await run.rehearse() };

    for (const { server, preview, error } of Object.keys(expect).length > 0 ? await run.rehearse() : []) {
      if (expect[server] === undefined || expect[server] === preview?.basis) continue;
      const { name } = this.fleet.get(server).spec;
      throw new MemdeckError(
        'conflict',
        `Nothing was done: ${name} has changed since the preview. ${error ?? 'Preview it again.'}`,
      );
    }

    this.jobs.add(run);
    const results = run.perform();
    return background ? { results: [], job: run.job.id } : { results: await results };
  }

  #prepare(actor: Actor, name: string, servers: WatchedServer[], fields: object, dryRun = false): ActionRun {
    const action = this.#named(name);
    const input = action.input.safeParse(fields).data;
    try {
      const ids = [...servers.map(({ spec }) => spec.id), ...((input && action.alsoChanges?.(input)) ?? [])];
      authorize(actor, { role: action.role, changes: true, where: clustersOf(this.fleet, ids) });
    } catch (error) {
      const attempt = { actor, action: name, input: refusedInput(action, input) };
      if (!dryRun)
        log.warn('Refused', {
          action: name,
          actor: actor.name,
          from: actor.from,
          server: servers[0]?.spec.id,
        });
      for (const { spec } of dryRun ? [] : servers)
        this.audit.add({ ...attempt, server: spec }, 'refused', messageOf(error));
      throw error;
    }
    const order = { actor, name, action, input: input ?? parseInput(action.input, fields), servers };
    return new ActionRun(order, this.audit, (step, server, input) =>
      this.#prepare(actor, step, [server], input),
    );
  }

  #named(name: string): Action {
    if (Object.hasOwn(this.actions, name)) return this.actions[name as ActionName];
    const names = Object.keys(this.actions).join(', ');
    throw new MemdeckError('not_found', `There is no action ${JSON.stringify(name)}. There are: ${names}.`);
  }
}
