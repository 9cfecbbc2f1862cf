import { rmSync } from "node:fs";
import path from "node:path";
import { loadPolicyConfig } from "../../cli/policyConfig";
import { CHECKOUT, mustRun } from "../../tools/process";
import { blocks, PAGES } from "../support/manual";
import { scratchFile, writeFiles } from "../support/scratch";

// A block without imports goes on from these lines.
const PRELUDE = `
import * as cloudflare from "@pulumi/cloudflare";
import * as pulumi from "@pulumi/pulumi";
import { CloudflareUser, DynamicProvider } from "pulumi-cloudflare-user";
const me = new CloudflareUser("me");
`;
const whole = (code: string) => (code.startsWith("import ") ? code : PRELUDE + code);

test("the manual's TypeScript compiles", async () => {
  // Inside the checkout, where the package's own name resolves.
  const cwd = path.join(CHECKOUT, "build/manual");
  const files = PAGES.flatMap((page) =>
    blocks(page, "ts").map((code, n) => [`${path.parse(page).name}-${n}.ts`, whole(code)]),
  );
  expect(files.map(([name]) => name)).toContain("README-0.ts");
  rmSync(cwd, { recursive: true, force: true });
  writeFiles(cwd, {
    ...Object.fromEntries(files),
    "tsconfig.json": {
      compilerOptions: { strict: true, module: "nodenext", skipLibCheck: true, types: ["node"] },
    },
  });
  await mustRun(process.execPath, [require.resolve("typescript/bin/tsc")], { cwd });
});

test("the manual's policy config loads", async () => {
  const rules = await loadPolicyConfig(scratchFile(blocks("docs/policies.md", "json")[0]));
  expect(rules.filter(({ level }) => level !== "mandatory").map(({ rule }) => rule.name)).toEqual([
    "no-super-admin",
  ]);
});
