import { existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import path from "node:path";
import { peerDependencies } from "../../package.json";
import { envBefore, frozen } from "../../tools/frozen";
import { mustRun, run } from "../../tools/process";
import { USER_ID } from "../../tools/standIn/wire";
import { A, userReply } from "../support/cloudflare";
import { EXAMPLE_CONFIG } from "../support/command";
import { underPack, violationsIn } from "../support/policyPack";
import {
  envForPnpm,
  firstSteps,
  pack,
  pathWith,
  projectWith,
  repositoryOfCheckout,
  SDK,
} from "../support/install";
import { commandsUnder, textOf, type } from "../support/manual";
import { TARBALL } from "../support/packCheckout";
import { scratchFolder, writeFiles } from "../support/scratch";
import { PULUMI_YAML, stackIn, USER_AND_DEPENDANT } from "../support/stack";
import { stepWithToken } from "../support/workflow";

let pnpm;
beforeAll(async () => {
  pnpm = path.join(await projectWith([frozen("pnpm@10")]), "node_modules/.bin/pnpm");
});

async function expectLifeCycle(stack, flags = {}) {
  await stack.succeeds("up", flags);
  const { outputs, ofType } = await stack.state();
  expect(outputs).toMatchObject({ id: USER_ID, accountId: A });
  // State that names the place of an install breaks with the next one.
  expect(ofType(":User")[0].outputs.__provider).not.toContain("node_modules");
  await stack.succeeds("refresh");
  expect(stack.standIn.requests).toHaveLength(1);
  await stack.succeeds("destroy");
}

async function expectLifeCycleUnderPack(project) {
  const stack = await stackIn(project);
  stack.setProgram(USER_AND_DEPENDANT);
  const flags = underPack(EXAMPLE_CONFIG);
  await expectLifeCycle(stack, flags);

  // The command, exactly as the example workflow runs it.
  const workflow = textOf("examples/ci/pulumi.yml");
  const { commands, env } = stepWithToken(workflow, "push", { secrets: {}, vars: {} });
  writeFiles(project, { "policy-config.json": readFileSync(EXAMPLE_CONFIG) });
  const check = () =>
    run("sh", ["-c", commands[0]], { cwd: project, env: { ...env, ...stack.env } });
  expect(await check()).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("Ran 5 of 10"),
  });

  stack.standIn.script.user = [userReply({ suspended: true })];
  expect(await check()).toMatchObject({ status: 1 });
  expect(Object.keys(violationsIn(await stack.fails("preview", flags)))).toEqual([
    "mandatory not-suspended me",
  ]);
}

test("the tarball under npm: the resource, the pack and the command", async () => {
  await expectLifeCycleUnderPack(await projectWith([TARBALL, SDK]));
});

test.each(["npm", "pnpm"])(
  "under %s, the README's install changes nothing in what a serialized function uploads",
  async (name) => {
    const installer = name === "npm" ? name : pnpm;
    const cwd = await projectWith([SDK, frozen("publint@latest")], installer);
    const script = `require("@pulumi/pulumi").runtime.computeCodePaths({}).then((paths) => console.log([...paths.keys()].sort()))`;
    const uploads = () => mustRun("node", ["-e", script], { cwd });
    const before = await uploads();
    expect(before).toContain("node_modules/publint");

    const [, words] = new RegExp(`^${name} (.*) \\S+\\.tgz`, "m").exec(
      firstSteps("").install[name],
    );
    const env = name === "npm" ? process.env : envForPnpm();
    await mustRun(installer, [...words.split(" "), TARBALL], { cwd, env });
    expect(existsSync(path.join(cwd, "node_modules/pulumi-cloudflare-user"))).toBe(true);
    expect(await uploads()).toBe(before);
  },
);

test("the oldest @pulumi/pulumi that the peer range allows", async () => {
  const oldest = peerDependencies["@pulumi/pulumi"].replace("^", "");
  await expectLifeCycleUnderPack(await projectWith([TARBALL, `@pulumi/pulumi@${oldest}`]));
});

describe("straight from git", () => {
  const [allow, install] = commandsUnder("docs/troubleshooting.md", '"EALLOWGIT"');
  let PATH, url;
  beforeAll(async () => {
    PATH = await pathWith(["node@24", "npm@12", "pnpm@latest"]);
    url = `file://${await repositoryOfCheckout()}`;
  });
  const shellIn = (cwd) => (command) =>
    run("sh", ["-ec", command.replace(/<.*>/, url)], { cwd, env: { ...process.env, PATH } });

  /** Checks that a command failed with an error that a heading of the troubleshooting page quotes. */
  function expectDocumented({ status, output }, error: string) {
    expect({ status, output }).toEqual({ status: 1, output: expect.stringContaining(error) });
    expect(textOf("docs/troubleshooting.md")).toMatch(new RegExp(`^### .*"${error}"`, "m"));
  }

  test("npm 12 needs the manual's setting, and then install scripts for npm ci", async () => {
    const project = await projectWith([SDK]);
    const sh = shellIn(project);
    expect((await sh("npm --version")).stdout).toMatch(/^12\./);
    expectDocumented(await sh(install), "EALLOWGIT");
    expect(await sh(`${allow}; ${install}; rm -r node_modules; npm ci`)).toMatchObject({
      status: 0,
    });
    await expectLifeCycleUnderPack(project);

    // With a cache of its own, since the usual one now has the package as it was built.
    const unbuilt = `npm ci --ignore-scripts --cache ${scratchFolder()}`;
    expect(await sh(unbuilt)).toMatchObject({ status: 0 });
    expectDocumented(await sh("node -r pulumi-cloudflare-user -e 0"), "Cannot find module");
  });

  test("the newest pnpm needs its own hint followed, and an answer on protobufjs", async () => {
    const project = scratchFolder({ "package.json": {}, "Pulumi.yaml": PULUMI_YAML });
    const add = () => shellIn(project)(`${install.replace("npm install", "pnpm add")} ${SDK}`);
    const refused = await add();
    expectDocumented(refused, "ERR_PNPM_GIT_DEP_PREPARE_NOT_ALLOWED");
    const hint = `allowBuilds:\n  ${/"pulumi-cloudflare-user@git.*": true/.exec(refused.output)[0]}\n`;
    writeFiles(project, { "pnpm-workspace.yaml": hint });
    expectDocumented(await add(), "ERR_PNPM_IGNORED_BUILDS");
    writeFiles(project, { "pnpm-workspace.yaml": `${hint}  protobufjs: false\n` });
    expect(await add()).toMatchObject({ status: 0 });
    await expectLifeCycleUnderPack(project);
  });
});

test("a destroy from a folder with only a Pulumi.yaml needs the SDK there, but not this package", async () => {
  const stack = await stackIn(await projectWith([TARBALL, SDK]));
  stack.setProgram(`exports.accountId = new CloudflareUser("me").accountId;`);
  await stack.succeeds("up");
  for (const name of readdirSync(stack.project).filter((each) => !each.startsWith("Pulumi."))) {
    rmSync(path.join(stack.project, name), { recursive: true });
  }
  writeFiles(stack.project, { "Pulumi.yaml": "name: test\nruntime: nodejs\n" });

  const error = "Cannot find module '@pulumi/pulumi/cmd/dynamic-provider'";
  const [install, destroy] = commandsUnder("docs/troubleshooting.md", `"${error}"`);
  expect(await type(stack, destroy, "fails")).toContain(error);
  await mustRun("sh", ["-c", install.replace("@pulumi/pulumi", SDK)], { cwd: stack.project });
  await type(stack, destroy);
  expect((await stack.state()).resources).toEqual([]);
});

test("an indirect dependency under pnpm", async () => {
  const library = scratchFolder({
    "package.json": {
      name: "team-library",
      version: "1.0.0",
      peerDependencies,
      dependencies: { "pulumi-cloudflare-user": `file:${TARBALL}` },
    },
    "index.js": 'module.exports = require("pulumi-cloudflare-user");',
  });
  const project = await projectWith([await pack(library), SDK], pnpm);
  expect(existsSync(path.join(project, "node_modules/pulumi-cloudflare-user"))).toBe(false);
  writeFiles(project, {
    "index.js": `const me = new (require("team-library").CloudflareUser)("me");
      module.exports = { id: me.id, accountId: me.accountId };`,
  });
  await expectLifeCycle(await stackIn(project));
});

test("an ES module program, under a team's own pack", async () => {
  const project = await projectWith([TARBALL, SDK, frozen("@pulumi/policy@latest")]);
  writeFiles(project, {
    "Pulumi.yaml": PULUMI_YAML.replace("index.js", "index.mjs"),
    "index.mjs": `
      import { CloudflareUser, CloudflareUserError, DynamicProvider, getCloudflareUser } from "pulumi-cloudflare-user";
      import { policies } from "pulumi-cloudflare-user/policy";
      export const { id, accountId } = new CloudflareUser("me");`,
    "pack/PulumiPolicy.yaml": "runtime: nodejs\n",
    "pack/package.json": { version: "1.0.0" },
    "pack/index.js": `const { policies } = require("pulumi-cloudflare-user/policy");
      new (require("@pulumi/policy").PolicyPack)("team", { policies });`,
  });
  const stack = await stackIn(project);
  const flags = { policyPack: "pack" };
  await expectLifeCycle(stack, flags);
  stack.standIn.script.user = [userReply({ suspended: true })];
  expect(await stack.fails("preview", flags)).toMatch(
    /team@v1.0.0.*\n.*\[mandatory\] +not-suspended/,
  );
});

// A date long ago shows this even on the day on which the frozen versions are raised.
test("npm and both versions of pnpm install nothing that was published after the date of the freeze", async () => {
  const newestPnpm = path.join(
    await projectWith([frozen("pnpm@latest")]),
    "node_modules/.bin/pnpm",
  );
  const original = process.env;
  try {
    process.env = { ...original, ...envBefore("2024-01-01T00:00:00Z") };
    for (const installer of ["npm", pnpm, newestPnpm]) {
      const project = await projectWith(["semver@7"], installer);
      const { version } = JSON.parse(
        readFileSync(path.join(project, "node_modules/semver/package.json"), "utf8"),
      );
      expect([installer, version]).toEqual([installer, "7.5.4"]);
    }
  } finally {
    process.env = original;
  }
});
