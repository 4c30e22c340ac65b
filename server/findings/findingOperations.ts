import type { findingEndpoints } from '@/lib/api/findingEndpoints';
import { MemdeckError } from '@/lib/errors';
import { formatDuration } from '@/lib/format';
import type { ListedFinding } from '@/lib/schemas/findings';
import type { Actor } from '../access/Actor';
import { authorize } from '../access/authorize';
import { clustersOf } from '../access/clustersOf';
import type { Fleet } from '../fleet/Fleet';
import type { Operations } from '../Operations';
import type { Attempt, AuditLog } from '../store/AuditLog';
import type { StoredSilences } from '../store/StoredSilences';
import { worstFirst } from './worstFirst';

interface Parts {
  fleet: Fleet;
  audit: AuditLog;
  silences: StoredSilences;
  look(): ListedFinding[];
  notices(): string[];
}

export function findingOperations({
  fleet,
  audit,
  silences,
  look,
  notices,
}: Parts): Operations<keyof typeof findingEndpoints> {
  const find = (id: string): ListedFinding | undefined => look().find((finding) => finding.id === id);

  /** A finding about several servers, or one that has cleared, is booked to none. */
  function serverOf(finding?: ListedFinding): Attempt['server'] {
    const [id, other] = finding?.servers ?? [];
    return id !== undefined && other === undefined ? fleet.find(id)?.spec : undefined;
  }

  function checkMaySilence(actor: Actor, finding?: ListedFinding): void {
    authorize(actor, { role: 'operator', changes: true, where: clustersOf(fleet, finding?.servers ?? []) });
  }

  return {
    listFindings({ limit }) {
      const heard = look().filter(({ id }) => !silences.find(id));
      return {
        findings: heard.sort(worstFirst).slice(0, limit),
        total: heard.length,
        silences: silences.list(),
        notices: notices(),
      };
    },

    silenceFinding(input, actor) {
      const { id, seconds, reason } = input;
      const finding = find(id);
      const title = (finding ?? silences.find(id))?.title;
      if (title === undefined) {
        throw new MemdeckError(
          'not_found',
          `There is no finding with the id ${JSON.stringify(id)}. It may have cleared.`,
        );
      }
      checkMaySilence(actor, finding);
      const silence = { id, title, until: Date.now() + seconds * 1000, by: actor.name, reason };
      silences.put(silence);
      audit.add(
        {
          actor,
          action: 'finding.silence',
          input: { ...input, reason: reason || undefined },
          server: serverOf(finding),
        },
        'ok',
        `Silenced for ${formatDuration(seconds)}: ${title}.`,
      );
      return silence;
    },

    endSilence({ id }, actor) {
      const silence = silences.find(id);
      if (!silence)
        throw new MemdeckError('not_found', `No finding with the id ${JSON.stringify(id)} is silenced.`);
      checkMaySilence(actor, find(id));
      silences.remove(id);
      audit.add(
        { actor, action: 'finding.unsilence', input: { id }, server: serverOf(find(id)) },
        'ok',
        `No longer silenced: ${silence.title}.`,
      );
      return {};
    },
  };
}
