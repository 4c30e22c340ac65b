import { useQueryClient } from '@tanstack/react-query';
import { useRef, useState } from 'react';
import { callApi } from '@/lib/api/callApi';
import { messageOf } from '@/lib/errors';
import type { Proposal } from '@/lib/schemas/console';
import type { Server } from '@/lib/schemas/servers';
import type { Intent } from '../actions/Intent';
import { type Entry, type Outcome, remark } from './Entry';
import { outcomeOf } from './outcomeOf';
import { type CommandHistory, useCommandHistory } from './useCommandHistory';

const MAX_ENTRIES = 100;

/** A command on its way. It stays with the server that it was typed for, whatever is picked meanwhile. */
interface Turn {
  id: number;
  server: Server;
  command: string;
}

/** What the operator is being asked for. */
type Question = Turn & ({ for: 'value' } | { for: 'consent'; intent: Intent; openedAt: number });

export interface ConsoleState {
  entries: Entry[];
  history: CommandHistory;
  /** A command is being answered, and another has to wait. */
  isBusy: boolean;
  wantsValue: boolean;
  /** For the action dialog. */
  intent?: Intent;
  /** Takes a command, or the value that one is waiting for. */
  submit(server: Server, text: string): void;
  /** Ends the wait for a value, or the dialog. */
  dismiss(): void;
  clear(): void;
}

function intentOf({ action, input, loses }: Proposal, { server, command }: Turn): Intent {
  return {
    action,
    input,
    servers: [server.id],
    title: `Run ${command} on ${server.name}`,
    verb: 'Run command',
    destructive: loses !== undefined,
    typeToConfirm: loses === 'all' ? server.name : undefined,
  } as Intent;
}

export function useConsole(): ConsoleState {
  const client = useQueryClient();
  const history = useCommandHistory();
  const lastId = useRef(0);
  const [entries, setEntries] = useState<Entry[]>([]);
  const [question, setQuestion] = useState<Question | null>(null);
  const [isBusy, setBusy] = useState(false);

  const print = ({ id }: Turn, outcome: Outcome): void =>
    setEntries((all) => all.map((entry) => (entry.id === id ? { ...entry, outcome } : entry)));

  async function send(turn: Turn, value?: string): Promise<void> {
    setQuestion(null);
    setBusy(true);
    try {
      const answer = await callApi('runCommand', { id: turn.server.id, command: turn.command, value });
      if (answer.type !== 'needsValue') history.keep(turn.command);
      if (answer.type === 'needsValue') setQuestion({ ...turn, for: 'value' });
      else if (answer.type === 'action')
        setQuestion({ ...turn, for: 'consent', intent: intentOf(answer, turn), openedAt: Date.now() });
      else
        print(turn, {
          lines: answer.lines,
          remarks: answer.notes.map((text) => ({ tone: 'neutral', text })),
        });
    } catch (error) {
      print(turn, remark('bad', messageOf(error)));
    }
    setBusy(false);
  }

  return {
    entries,
    history,
    isBusy,
    wantsValue: question?.for === 'value',
    intent: question?.for === 'consent' ? question.intent : undefined,
    submit(server, text) {
      if (question) return void send(question, text);
      lastId.current += 1;
      const turn = { id: lastId.current, server, command: text };
      history.add(text);
      setEntries((all) => [...all, { ...turn, server: server.name }].slice(-MAX_ENTRIES));
      void send(turn);
    },
    dismiss() {
      setQuestion(null);
      if (question?.for === 'value')
        print(question, remark('neutral', 'No value was given. Nothing was changed.'));
      else if (question)
        void outcomeOf(client, question.openedAt).then((outcome) => print(question, outcome));
    },
    clear: () => setEntries((all) => all.filter(({ outcome }) => !outcome)),
  };
}
