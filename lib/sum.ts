/** Of plain numbers. For figures, which may be unknown, there is `sumOf`. */
export function sum(values: number[]): number {
  return values.reduce((total, value) => total + value, 0);
}
