/**
 * Stands in for the reason why a config is refused, where its text must not go. Lua, YAML and the real programs
 * all quote what they stumble over, which may be a password that lacks its closing quote.
 */
export function withoutQuotes(reason: string): string {
  const [, line] = /^line (\d+(?: of [^:]+)?):/i.exec(reason) ?? [];
  return `The config has a fault${line ? ` in line ${line}` : ''}. The reason is left out here, since it can quote the config.`;
}
