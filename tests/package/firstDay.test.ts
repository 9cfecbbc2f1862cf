import { rmSync } from "node:fs";
import semver from "semver";
import { engines, peerDependencies } from "../../package.json";
import { frozen } from "../../tools/frozen";
import { mustRun } from "../../tools/process";
import { USER_ID } from "../../tools/standIn/wire";
import { A } from "../support/cloudflare";
import {
  emptyCaches,
  firstSteps,
  onlyCloneOf,
  pathWith,
  repositoryOfCheckout,
  shellWith,
  stackWithPath,
} from "../support/install";
import { blocks, blocksIn, sectionOf, type } from "../support/manual";
import { violationsIn } from "../support/policyPack";
import { scratchFile, scratchFolder, writeFiles } from "../support/scratch";
import { NEW_PULUMI_YAML } from "../support/stack";

const STEPS = sectionOf("README.md", "Get started");
const [PREVIEW_IN_CI] = blocks("README.md", "sh");
const [PROGRAM, USER_FACTS] = blocks("README.md", "ts");
const [, LOWEST_NODE] = /You need Node (\d+) or later/.exec(STEPS);

const dependencies = (...ranges) =>
  Object.fromEntries(ranges.map((range) => frozen(range).split(/(?<=.)@/)));

// A project of the shape that `pulumi new typescript` makes, whose owner has turned install scripts
// off and lets no package ask for a newer Node.
const EMPTY_PROJECT = {
  "Pulumi.yaml": NEW_PULUMI_YAML,
  "package.json": {
    name: "test",
    main: "index.ts",
    dependencies: dependencies("@pulumi/pulumi@latest"),
    devDependencies: dependencies("@types/node@18", "typescript@5"),
  },
  "tsconfig.json": {
    compilerOptions: { strict: true, target: "es2020", module: "nodenext" },
    files: ["index.ts"],
  },
  "index.ts": "",
  ".gitignore": "node_modules\nPulumi.*.yaml\n",
  ".npmrc": "ignore-scripts=true\nengine-strict=true\n",
};

test.each([
  ["npm 10 and the README's lowest Node", [`node@${LOWEST_NODE}`, "npm@10"]],
  ["npm 12", ["node@24", "npm@12"]],
])(
  "under %s, the README's steps deploy, and another checkout previews without git or scripts",
  async (_, tools) => {
    const PATH = await pathWith(tools);
    const sh = shellWith(PATH);
    expect(await sh(".", "node --version; npm --version")).toMatch(
      new RegExp(`^v${tools[0].split("@")[1]}\\..*\n${tools[1].split("@")[1]}\\.`),
    );

    const repository = await repositoryOfCheckout();
    const project = scratchFolder(EMPTY_PROJECT);
    const { install, showToken, deploy } = firstSteps(repository);
    await sh(project, install.npm);
    const stack = await stackWithPath(project, PATH);
    const withoutToken = { ...stack.env, CLOUDFLARE_API_TOKEN: undefined };
    expect(await sh(project, showToken, withoutToken)).toBe(blocksIn(STEPS, "text")[0]);
    writeFiles(project, { "index.ts": PROGRAM });
    await type(stack, deploy);
    const { ofType, outputs } = await stack.state();
    expect(ofType(":WorkersKvNamespace")).toMatchObject([{ outputs: { accountId: A } }]);
    expect(outputs).toEqual({ accountId: A });

    const state = scratchFile(await stack.pulumi("stack", "export"));
    const elsewhere = await onlyCloneOf(project);
    rmSync(repository, { recursive: true });
    await sh(elsewhere, "npm ci --ignore-scripts", { ...process.env, ...emptyCaches() });

    const inCi = await stackWithPath(elsewhere, PATH);
    await inCi.pulumi("stack", "import", "--file", state);
    const output = await type(inCi, `${PREVIEW_IN_CI.trim()} --expect-no-changes`);
    expect([violationsIn(output), output]).toEqual([
      {},
      expect.stringContaining("cloudflare-user@"),
    ]);

    writeFiles(elsewhere, { "index.ts": USER_FACTS });
    expect(await inCi.succeeds("preview", { diff: true })).toMatch(
      new RegExp(`\\+ id *: "${USER_ID}"`),
    );
  },
);

test("the README's other versions are those that the manifests ask for", async () => {
  const [, oldestSdk] = /version ([\d.]+) or later of both/.exec(STEPS);
  expect(peerDependencies["@pulumi/pulumi"]).toBe(`^${oldestSdk}.0`);

  const [, node, lastSdk] = /Node ([\d.]+)\s+or later works with \S+ up to ([\d.]+)\./.exec(STEPS);
  expect(engines.node).toBe(`>=${node}`);
  const allowsNode = async (sdk) =>
    semver.satisfies(node, await mustRun("npm", ["view", `@pulumi/pulumi@${sdk}`, "engines.node"]));
  expect(await allowsNode(`${lastSdk}.0`)).toBe(true);
  expect(await allowsNode(semver.inc(`${lastSdk}.0`, "minor"))).toBe(false);
});
