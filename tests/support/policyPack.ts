import { scratchFile } from "./scratch";

/** The flags that put a stack under the pack that it has installed, with this config. */
export const underPack = (config: unknown = {}) => ({
  policyPack: "node_modules/pulumi-cloudflare-user/policy",
  policyPackConfig: typeof config === "string" ? config : scratchFile(config),
});

/** The violations in Pulumi's output, each as "level policy resource", with its message. */
export function violationsIn(output: string): Record<string, string> {
  const found = output.matchAll(/- \[(\w+)\] +([\w-]+) +\(\S+ (\S+)\)\n.*\n +(.*)/g);
  return Object.fromEntries(
    [...found].map(([, level, policy, name, message]) => [`${level} ${policy} ${name}`, message]),
  );
}
