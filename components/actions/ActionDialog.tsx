import { useQuery } from '@tanstack/react-query';
import { type ReactNode, useId, useState } from 'react';
import { callApi } from '@/lib/api/callApi';
import type { Sent } from '@/lib/api/endpoints';
import { isMemdeckError } from '@/lib/errors';
import { useApiMutation } from '@/lib/hooks/useApi';
import { Button, ButtonLink } from '../ui/Button';
import { Dialog } from '../ui/Dialog';
import { Checkbox, TextField } from '../ui/fields';
import { Loaded } from '../ui/Loaded';
import { Notice } from '../ui/Notice';
import { ActionPreview } from './ActionPreview';
import { type ActionOutcome, followAction } from './followAction';
import type { Intent } from './Intent';
import { JobDialog } from './JobDialog';

function requestOf({ action, input, servers, options = [] }: Intent, ticked: string[]): Sent<'runAction'> {
  const chosen = options.filter(({ label }) => ticked.includes(label));
  return {
    ...Object.assign({}, input, ...chosen.map((option) => option.input)),
    action,
    servers: chosen.findLast((option) => option.servers)?.servers ?? servers,
  };
}

export interface Proposal {
  intent: Intent;
  /** Called once, also if the dialog is closed before the action has ended. */
  onOutcome?(outcome: ActionOutcome): void;
}

/** Every action goes through this dialog: a fresh preview, a confirmation, and each server's result. */
export function ActionDialog({ intent, onOutcome, onClose }: Proposal & { onClose(): void }): ReactNode {
  const { title, verb, destructive, typeToConfirm, options = [], fallback, wide } = intent;
  const [typed, setTyped] = useState('');
  const [ticked, setTicked] = useState<string[]>([]);
  const request = requestOf(intent, ticked);
  const start = useApiMutation('runAction');
  const preview = useQuery({
    // Never from an earlier dialog, and never changing under the operator's eyes.
    queryKey: ['preview', useId(), ticked],
    queryFn: ({ signal }) => callApi('runAction', { ...request, dryRun: true }, signal),
    staleTime: 'static',
    gcTime: 0,
  });

  const previews = preview.data?.results ?? [];
  if (start.data?.job)
    return (
      <JobDialog
        id={start.data.job}
        title={title}
        skipped={previews.filter(({ ok }) => !ok)}
        onClose={onClose}
      />
    );

  const ready = previews.filter(({ ok }) => ok);
  const mayRun =
    start.isIdle && ready.length > 0 && (typeToConfirm === undefined || typed.trim() === typeToConfirm);
  const confirm = (): void => {
    const expect = Object.fromEntries(
      ready.flatMap(({ server, preview }) => (preview?.basis ? [[server, preview.basis]] : [])),
    );
    if (!mayRun) return;
    const confirmed = { ...request, servers: ready.map(({ server }) => server), expect, background: true };
    if (onOutcome) void followAction(start.mutateAsync(confirmed)).then(onOutcome);
    else start.mutate(confirmed);
  };
  const close = (): void => {
    if (start.isIdle) onOutcome?.({ type: 'declined' });
    onClose();
  };

  const buttons = (
    <>
      <Button onClick={close}>{start.isIdle ? 'Cancel' : 'Close'}</Button>
      {fallback && preview.isSuccess && ready.length === 0 ? (
        <ButtonLink variant="primary" href={fallback.href} onClick={close}>
          {fallback.label}
        </ButtonLink>
      ) : (
        <Button type="submit" variant={destructive ? 'danger' : 'primary'} disabled={!mayRun}>
          {start.isPending ? 'Working…' : verb}
        </Button>
      )}
    </>
  );
  return (
    <Dialog title={title} wide={wide} onClose={close} onSubmit={confirm} buttons={buttons}>
      {options.map(({ label }) => (
        <Checkbox
          key={label}
          label={label}
          checked={ticked.includes(label)}
          onChange={(checked) =>
            setTicked(checked ? [...ticked, label] : ticked.filter((other) => other !== label))
          }
        />
      ))}
      <div aria-live="polite" className="flex flex-col gap-3.5">
        <Loaded query={preview}>{({ results }) => <ActionPreview results={results} />}</Loaded>
      </div>
      {typeToConfirm !== undefined && ready.length > 0 && (
        <TextField
          autoFocus
          label={
            <>
              Type <span className="font-mono">{typeToConfirm}</span> to confirm
            </>
          }
          value={typed}
          onChange={(event) => setTyped(event.target.value)}
        />
      )}
      {start.error && (
        <Notice tone="bad">
          {start.error.message}
          {isMemdeckError(start.error, 'unreachable') && ' The change may have been made: look in Activity.'}
        </Notice>
      )}
    </Dialog>
  );
}
