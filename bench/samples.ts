/** Measurements by row and by contender. */
export class Samples {
  #values = new Map();

  add(row, name, value) {
    const key = `${row}/${name}`;
    this.#values.set(key, [...(this.#values.get(key) ?? []), value]);
  }

  /** By nearest rank. NaN where nothing was measured. */
  quantile(row, name, share) {
    const sorted = (this.#values.get(`${row}/${name}`) ?? []).toSorted((a, b) => a - b);
    return sorted[Math.ceil(share * sorted.length) - 1] ?? NaN;
  }

  median(row, name) {
    return this.quantile(row, name, 0.5);
  }

  /** The median, and the 95th percentile in brackets. */
  describe(row, name) {
    const median = this.median(row, name);
    return Number.isNaN(median)
      ? ""
      : `${round(median)} (${round(this.quantile(row, name, 0.95))})`;
  }
}

export const round = (value) => value.toFixed(Math.abs(value) < 20 ? 1 : 0);

export function table(header, rows) {
  return [header, header.map(() => "---"), ...rows]
    .map((row) => `| ${row.join(" | ")} |`)
    .join("\n");
}

/** Starts each round with another contender. */
export function rotated(list, round) {
  const start = ((round % list.length) + list.length) % list.length;
  return [...list.slice(start), ...list.slice(0, start)];
}
