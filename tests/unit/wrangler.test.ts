import { chmodSync } from "node:fs";
import path from "node:path";
import { getCloudflareUser } from "../../provider";
import { mustRun } from "../../tools/process";
import { EMAIL, errorOf, KEY, useStandIn } from "../support/cloudflare";
import { blocks } from "../support/manual";
import { scratchFile } from "../support/scratch";

useStandIn();

// Stands in for `npx wrangler auth token --json`, which prefers any credential in the environment.
// It is written to obey --env-file, and so cannot show that the real one does.
const NPX = `#!/usr/bin/env node
if (!process.argv.join(" ").includes("--env-file /dev/null")) process.env.CF_API_TOKEN ??= "dotenv";
const variable = (name) => process.env["CLOUDFLARE_" + name] ?? process.env["CF_" + name];
const [key, email] = ["API_KEY", "EMAIL"].map(variable);
console.log(JSON.stringify(key && email ? { key, email } : { token: variable("API_TOKEN") ?? "cfoat_fresh" }));`;

async function adviceOfError() {
  process.env.CLOUDFLARE_API_TOKEN = "cfoat_stale";
  return /run: (.*)/.exec((await errorOf(getCloudflareUser())).message)[1];
}
const adviceOfGuide = () => blocks("docs/guide.md", "sh").find((code) => code.includes("wrangler"));

test.each([
  ["the guide", adviceOfGuide],
  ["the error", adviceOfError],
])(
  "the wrangler line of %s hides each variable with a credential, and passes --env-file",
  async (_, advice) => {
    const npx = scratchFile(NPX, "npx");
    chmodSync(npx, 0o755);
    const script = `${await advice()}\necho "$CLOUDFLARE_API_TOKEN"`;
    for (const prefix of ["CLOUDFLARE", "CF"]) {
      const env = {
        PATH: path.dirname(npx) + path.delimiter + process.env.PATH,
        [`${prefix}_API_TOKEN`]: "cfoat_stale",
        [`${prefix}_API_KEY`]: KEY,
        [`${prefix}_EMAIL`]: EMAIL,
      };
      expect(await mustRun("sh", ["-c", script], { env })).toBe("cfoat_fresh\n");
    }
  },
);
