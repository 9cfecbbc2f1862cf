import { mkdtemp, readdir, readFile, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import path from "node:path";

/** The cost of one run. */
export interface Cost {
  milliseconds: number;
  /** The sum of the peaks of its Node processes. */
  mebibytes: number;
}

/** Does one run with these extra variables, and gives how many milliseconds it took. */
export type Work = (env: NodeJS.ProcessEnv) => Promise<number>;

/** Runs each work once a round, after a round that warms up, and gives its cost in each. */
export async function interleave<Name extends string>(
  rounds: number,
  works: Record<Name, Work>,
): Promise<Record<Name, Cost[]>> {
  const entries = Object.entries<Work>(works).map(([name, work]) => ({
    name,
    work,
    costs: [] as Cost[],
  }));
  for (let round = 0; round <= rounds; round++) {
    // A different work goes first each round, so that none keeps the same place in the order.
    const first = round % entries.length;
    for (const { work, costs } of [...entries.slice(first), ...entries.slice(0, first)]) {
      const cost = await measure(work);
      if (round > 0) costs.push(cost);
    }
  }
  return Object.fromEntries(entries.map(({ name, costs }) => [name, costs])) as Record<
    Name,
    Cost[]
  >;
}

async function measure(work: Work): Promise<Cost> {
  const folder = await mkdtemp(path.join(tmpdir(), "cloudflare-user-peak-"));
  try {
    const preload = `--require ${JSON.stringify(path.join(__dirname, "peak.js"))}`;
    const milliseconds = await work({ BENCH_PEAK_FOLDER: folder, NODE_OPTIONS: preload });
    let kibibytes = 0;
    for (const file of await readdir(folder)) {
      kibibytes += Number(await readFile(path.join(folder, file), "utf8"));
    }
    return { milliseconds, mebibytes: kibibytes / 1024 };
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

// The lower quartile, the median and the upper quartile.
function quartiles(values: number[]): number[] {
  const sorted = values.toSorted((a, b) => a - b);
  return [0.25, 0.5, 0.75].map((part) => sorted[Math.round(part * (sorted.length - 1))] ?? NaN);
}

/** Prints a table row of the rounds' ratios of two costs, or of what each adds to a base. */
export function printRatio(label: string, ours: Cost[], other: Cost[], base?: Cost[]): void {
  const cells = (["milliseconds", "mebibytes"] as const).map((key) => {
    const added = (costs: Cost[]): number[] =>
      costs.map((cost, round) => cost[key] - (base?.[round]?.[key] ?? 0));
    const [a, b] = [added(ours), added(other)];
    const ratios = a.map((cost, round) => cost / (b[round] ?? NaN));
    const [low, middle, high] = quartiles(ratios).map((ratio) => ratio.toFixed(2));
    const medians = [a, b].map((costs) => quartiles(costs)[1]?.toFixed(1)).join(" / ");
    return `${middle ?? ""} (${[low, high].join(" to ")}; ${medians} ${key === "mebibytes" ? "MiB" : "ms"})`;
  });
  console.log(`| ${[label, ...cells].join(" | ")} |`);
}
