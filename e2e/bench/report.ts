export function median(values: number[]): number {
  return values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)] as number;
}

/** The median time of `work`, in milliseconds. */
export async function medianMs(work: () => unknown, runs = 5): Promise<number> {
  const times: number[] = [];
  for (let run = 0; run < runs; run += 1) {
    const start = performance.now();
    await work();
    times.push(performance.now() - start);
  }
  return median(times);
}

/** To three significant digits. */
export const brief = (value: number) => value.toLocaleString('en', { maximumSignificantDigits: 3 });

export const duration = (ms: number) => (ms < 0.1 ? `${brief(ms * 1000)} µs` : `${brief(ms)} ms`);

/** Prints a row for a table of docs/performance.md. A benchmark reports, and never fails on speed. */
export function row(...cells: (string | number)[]): void {
  console.log(`| ${cells.join(' | ')} |`);
}

/** Prints one measurement beside its baseline from the same run. */
export function report(what: string, ms: number, baseline: string, baselineMs: number): void {
  row(what, duration(ms), `${brief(ms / baselineMs)}x ${baseline} (${duration(baselineMs)})`);
}
