// All that the tests install beyond the lock file and the engine, so that only a commit can change
// their result. Raise these once in each release. With UNFROZEN=true, each is the real newest.

/** What each range gave on {@link FROZEN_ON}. */
const VERSIONS = {
  "@arethetypeswrong/cli@latest": "0.18.5",
  "@pulumi/cloudflare@latest": "6.22.1",
  "@pulumi/policy@latest": "1.21.0",
  "@pulumi/pulumi@latest": "3.280.0",
  "@types/jest@latest": "30.0.0",
  "@types/node@18": "18.19.130",
  "@types/node@20": "20.19.43",
  "github.com/rhysd/actionlint/cmd/actionlint@latest": "v1.7.12",
  "jest@latest": "30.5.2",
  "node@22": "22.24.0",
  "node@24": "24.24.0",
  "npm@10": "10.9.11",
  "npm@12": "12.2.3",
  "pnpm@10": "10.34.11",
  "pnpm@latest": "12.31.0",
  "publint@latest": "0.3.25",
  "ts-jest@latest": "29.4.16",
  "tsx@latest": "4.23.18",
  "typescript@5": "5.9.3",
};

/** Nothing that was published later is installed. This holds the dependencies of those above. */
const FROZEN_ON = "2027-01-01T00:00:00Z";

const isFrozen = (): boolean => process.env.UNFROZEN !== "true";

/** The argument with which an installer gets the frozen version of a range, such as "tsx@latest". */
export function frozen(range: keyof typeof VERSIONS): string {
  if (!(range in VERSIONS))
    throw new Error(`${range} has no frozen version. Add one to tools/frozen.ts.`);
  return isFrozen() ? range.replace(/[^@]+$/, VERSIONS[range]) : range;
}

/** The variables that keep npm and pnpm to the date of the frozen versions. */
export function frozenEnv(): Record<string, string> {
  return isFrozen() ? envBefore(FROZEN_ON) : {};
}

/** The variables that keep npm and pnpm to what had been published by this date. */
export function envBefore(date: string): Record<string, string> {
  const minutes = Math.floor((Date.now() - Date.parse(date)) / 60_000);
  return { npm_config_before: date, pnpm_config_minimum_release_age: String(minutes) };
}
