export const SECOND = 1000;
export const MINUTE = 60 * SECOND;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

const UNITS: Record<string, number> = { s: SECOND, m: MINUTE, h: HOUR, d: DAY, w: 7 * DAY };

/** The milliseconds in a text such as `90s`, `15m`, `6h`, `30d` or `2w`. NaN for any other. */
export function parseDuration(text: string): number {
  const [, amount, unit = ''] = /^((?:\d*\.)?\d+) ?([smhdw])$/.exec(text.trim().toLowerCase()) ?? [];
  return Math.round(Number(amount) * (UNITS[unit] ?? Number.NaN));
}
