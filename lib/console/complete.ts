import type { Command } from './commands';
import { canBegin, slotAt, slotsOf, wordsOf } from './slotsOf';

export interface Completion {
  /** The line, with as much added as all the candidates share. */
  line: string;
  /** What the last word may become. */
  candidates: string[];
  /** The commands that the line may become. */
  commands: Command[];
}

function sharedStart([first = '', ...others]: string[]): string {
  const characters = [...first];
  while (!others.every((word) => word.startsWith(characters.join('')))) characters.pop();
  return characters.join('');
}

/** Completes the last word. `known` has the names to offer for an argument, such as `queue`. */
export function complete(line: string, offered: Command[], known: Record<string, string[]>): Completion {
  const head = line.slice(0, line.lastIndexOf(' ') + 1);
  const [before, typed] = [wordsOf(head), line.slice(head.length)];
  if (line.trim() === '') return { line, candidates: [], commands: [] };

  const fits = offered.flatMap((command) => {
    const slots = slotsOf(command.usage);
    const slot = slotAt(slots, before.length);
    if (!canBegin(slots, before)) return [];
    const all = slot?.name ? (known[slot.name] ?? []).map((name) => name + slot.suffix) : slot?.choices;
    const words = (all ?? []).filter((word) => word.startsWith(typed));
    const isPossible = words.length > 0 || slot?.name !== undefined || typed === '';
    return isPossible ? { command, words, goesOn: slots.length > before.length + 1 } : [];
  });
  const candidates = [...new Set(fits.flatMap(({ words }) => words))].sort();
  const space = candidates.length === 1 && fits.some(({ goesOn }) => goesOn) ? ' ' : '';
  return {
    line: candidates.length > 0 ? head + sharedStart(candidates) + space : line,
    candidates,
    commands: fits.map(({ command }) => command),
  };
}

/** The keys that earlier lines have named. Listing the server's own would take a dump. */
export function keysIn(lines: string[], offered: Command[]): string[] {
  const grammars = offered.map(({ usage }) => slotsOf(usage));
  return lines.map(wordsOf).flatMap((words) => {
    const slots = grammars.find((grammar) => canBegin(grammar, words)) ?? [];
    return words.filter((_, index) => slotAt(slots, index)?.name === 'key');
  });
}
