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

/** Runs each work once a round, after a round that warms up, and gives the median costs. */
export async function interleave<Name extends string>(
  rounds: number,
  works: Record<Name, Work>,
): Promise<Record<Name, Cost>> {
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
  const medians = entries.map(({ name, costs }) => [
    name,
    { milliseconds: median(costs, "milliseconds"), mebibytes: median(costs, "mebibytes") },
  ]);
  return Object.fromEntries(medians) as Record<Name, Cost>;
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

function median(costs: Cost[], key: keyof Cost): number {
  return costs.map((cost) => cost[key]).sort((a, b) => a - b)[costs.length >> 1] ?? NaN;
}

/** Prints a table row of the ratios of two costs, or of what each adds to a base. */
export function printRatio(label: string, ours: Cost, other: Cost, base?: Cost): void {
  const cells = (["milliseconds", "mebibytes"] as const).map((key) => {
    const [a, b] = [ours[key] - (base?.[key] ?? 0), other[key] - (base?.[key] ?? 0)];
    return `${(a / b).toFixed(2)} (${a.toFixed(1)} / ${b.toFixed(1)} ${key === "mebibytes" ? "MiB" : "ms"})`;
  });
  console.log(`| ${[label, ...cells].join(" | ")} |`);
}
