import { existsSync, readFileSync } from "node:fs";
import path from "node:path";
import { frozen } from "../../tools/frozen";
import { CHECKOUT, mustRun } from "../../tools/process";
import { projectWith, SDK } from "../support/install";
import { PAGES } from "../support/manual";
import { TARBALL } from "../support/packCheckout";
import { writeFiles } from "../support/scratch";

const PROGRAM = `
import * as pulumi from "@pulumi/pulumi";
import { CloudflareUser, CloudflareUserError, getCloudflareUser, type Organization } from "pulumi-cloudflare-user";
import { policies, validateIdentity, type IdentityFacts } from "pulumi-cloudflare-user/policy";

const me = new CloudflareUser("me", { apiToken: new pulumi.Config().getSecret("token"), maxRetries: 1 });
export const accountId: pulumi.Output<string> = me.accountId;
export const organizations: pulumi.Output<Organization[]> = me.organizations;
export const suspended: pulumi.Output<boolean> = me.suspended;
export const email: pulumi.Output<string> = me.email;
// @ts-expect-error Another personal field can be null.
export const country: pulumi.Output<string> = me.country;
export const names: string[] = policies.map((policy) => policy.name);
export const validateResource = validateIdentity((identity, args, reportViolation) => {
  if (identity.credentialOwner !== "account") reportViolation("Deploy this stack from CI.");
});
export const isAsync = validateIdentity(async ({ roles }: IdentityFacts) => void roles?.length);
export const kind: Promise<string> = getCloudflareUser().then(
  (user) => user.credentialKind,
  (error) => (error instanceof CloudflareUserError ? error.kind : "bug"),
);
`;

let project;
beforeAll(async () => {
  const tools = [
    "typescript@5",
    "@types/node@20",
    "publint@latest",
    "@arethetypeswrong/cli@latest",
  ];
  project = await projectWith([TARBALL, SDK, ...tools.map(frozen)]);
});

async function expectClean(tool, ...args) {
  const output = await mustRun(path.join(project, "node_modules/.bin", tool), args, {
    cwd: project,
  });
  expect(output).not.toMatch(/Suggestions|Warnings/);
}

test("it holds the compiled library, the pack's manifests, the manual and the examples, and nothing else", async () => {
  const sources = await mustRun(
    "git",
    ["ls-files", "-co", "--exclude-standard", "provider", "policy", "cli"],
    { cwd: CHECKOUT },
  );
  const compiled = sources
    .match(/^.*(?=\.ts$)/gm)
    .flatMap((name) => [`dist/${name}.js`, `dist/${name}.d.ts`]);
  const manual = await mustRun(
    "git",
    ["ls-files", "-co", "--exclude-standard", "docs", "examples"],
    {
      cwd: CHECKOUT,
    },
  );
  const expected = [
    ...compiled,
    ...manual.trim().split("\n"),
    "README.md",
    "package.json",
    "policy/PulumiPolicy.yaml",
    "policy/package.json",
  ];
  const listed = await mustRun("tar", ["-tzf", TARBALL]);
  expect(listed.match(/(?<=^package\/).*/gm).sort()).toEqual(expected.sort());
});

test("each link in the installed manual leads to a file, and to a heading that it has", () => {
  const installed = path.join(project, "node_modules/pulumi-cloudflare-user");
  const anchorsOf = (file) =>
    [...readFileSync(file, "utf8").matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
      heading
        .toLowerCase()
        .replace(/[^\w -]/g, "")
        .replaceAll(" ", "-"),
    );
  const links = PAGES.map((page) => path.join(installed, page)).flatMap((page) =>
    [...readFileSync(page, "utf8").matchAll(/\]\((?!https:)([^)#]*)#?([^)]*)\)/g)].map(
      ([, file, anchor]) => ({ file: file ? path.resolve(page, "..", file) : page, anchor }),
    ),
  );
  expect(links.length).toBeGreaterThan(PAGES.length);
  expect(
    links.filter(
      ({ file, anchor }) => !existsSync(file) || (anchor && !anchorsOf(file).includes(anchor)),
    ),
  ).toEqual([]);
});

test("publint has nothing to say", () => expectClean("publint", "--strict", TARBALL));

test("@arethetypeswrong/cli finds no problem", () => expectClean("attw", TARBALL));

// Pulumi's template is strict, targets ES2020 and checks libraries. It has had both module settings.
test.each([
  ["Pulumi's template", "index.ts", "nodenext", "nodenext"],
  ["its older form", "index.ts", "commonjs", "node"],
  ["an ES module under nodenext", "index.mts", "nodenext", "nodenext"],
])("the types compile under TypeScript 5 with %s", async (_, file, module, moduleResolution) => {
  const compilerOptions = {
    strict: true,
    target: "es2020",
    module,
    moduleResolution,
    experimentalDecorators: true,
    noFallthroughCasesInSwitch: true,
    noImplicitReturns: true,
    forceConsistentCasingInFileNames: true,
  };
  writeFiles(project, { [file]: PROGRAM, "tsconfig.json": { compilerOptions, files: [file] } });
  await expectClean("tsc", "--noEmit");
});
