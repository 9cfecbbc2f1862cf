import { readFileSync } from "node:fs";
import path from "node:path";
import { A, B, C, expectMentions, expectOmits, memberLogin } from "../support/cloudflare";
import { commandsUnder, type, yamlUnder } from "../support/manual";
import { violationsIn } from "../support/policyPack";
import { writeFiles } from "../support/scratch";
import { exampleProgram, identities, PULUMI_YAML, stackOf } from "../support/stack";
import { runWorkflow, stepWithToken, withEnv, withLines } from "../support/workflow";

// A unit test holds the examples equal to the manual's code.
const GUIDE = "docs/guide.md";

// The least token of an account may list neither accounts nor zones.
const LOGINS = {
  founder: memberLogin({ [A]: "Production" }),
  colleague: memberLogin({ [A]: "Production", [B]: "Staging" }, { id: "c".repeat(32) }),
  newcomer: memberLogin({ [C]: "Own" }, { id: "d".repeat(32) }),
  cfat_production: { owner: A, accounts: [] },
  cfat_staging: { owner: B, accounts: [], token: { id: "e".repeat(32) } },
};

const REPOSITORY = {
  secrets: {
    CLOUDFLARE_API_TOKEN: "cfat_production",
    STAGING_CLOUDFLARE_API_TOKEN: "cfat_staging",
  },
  vars: { CLOUDFLARE_ACCOUNT_ID: A, STAGING_CLOUDFLARE_ACCOUNT_ID: B },
};

/** A project with this program, in which nobody has a credential until a step gives one. */
async function projectOf(program: string) {
  const stack = await stackOf(program);
  for (const [token, login] of Object.entries(LOGINS)) stack.standIn.logins.set(token, login);
  delete stack.env.CLOUDFLARE_API_TOKEN;
  const read = (file) => readFileSync(path.join(stack.project, file), "utf8");
  const workflow = (name) => read(`.github/workflows/${name}.yml`);
  return {
    ...stack,
    workflow,
    edit: (file, change) => writeFiles(stack.project, { [file]: change(read(file)) }),
    /** Types the guide's commands under this heading, with this in place of what is in angle brackets. */
    async follow(heading: string, value = "") {
      for (const command of commandsUnder(GUIDE, heading))
        await type(stack, command.replace(/<.*/, value));
    },
    typeAs: (token, command, outcome?) =>
      withEnv(stack, { CLOUDFLARE_API_TOKEN: token }, () => type(stack, command, outcome)),
    ci: (name, event) => runWorkflow(stack, workflow(name), event, REPOSITORY),
    /** Each Cloudflare resource, with all that would show a change. */
    async cloudflares(stackName = stack.stackName) {
      const { resources = [] } = JSON.parse(
        await stack.pulumi("stack", "export", "--stack", stackName),
      ).deployment;
      const theirs = resources.filter(({ type }) => type.startsWith("cloudflare:"));
      return theirs.map(({ outputs, modified }, n) => ({
        identity: identities({ resources: theirs })[n],
        modified,
        ...outputs,
      }));
    },
  };
}

function expectQuiet(output: string) {
  expect(output).not.toMatch(/warning/i);
  expect(violationsIn(output)).toEqual({});
}

async function pullRequestAndMerge(site, workflow: string) {
  for (const event of ["pull_request", "push"]) {
    const output = await site.ci(workflow, event);
    expectQuiet(output);
    expectMentions(output, ["The check passed.", "cloudflare-user@"]);
  }
}

/** The README's program, which the founder has deployed, with the guide's set-up for CI. */
async function siteOfTeam() {
  const site = await projectOf(exampleProgram("quick-start"));
  expectQuiet(await site.typeAs("founder", "pulumi up"));
  await site.follow("Name the stack's account", A);
  await site.follow("Run it in CI");
  site.edit(".github/workflows/pulumi.yml", (text) => withLines(text, `STACK: ${site.stackName}`));
  return site;
}

/** That project, with the guide's set-up for a second stack. */
async function siteWithStaging() {
  const site = await siteOfTeam();
  await site.follow("Add a second stack", B);
  site.edit("policy-config.staging.json", (text) => text.replace(A, B));
  for (const name of ["pulumi-staging", "expiry-staging"]) {
    site.edit(`.github/workflows/${name}.yml`, (text) =>
      withLines(text, yamlUnder("Add a second stack")),
    );
  }
  return site;
}

/** Another project on the same backend. */
async function projectBeside(site, program: string) {
  const other = await projectOf(program);
  writeFiles(other.project, { "Pulumi.yaml": PULUMI_YAML.replace("name: test", "name: sessions") });
  other.env.PULUMI_BACKEND_URL = site.env.PULUMI_BACKEND_URL;
  await other.pulumi("stack", "init", other.stackName);
  return other;
}

test("people and CI take turns to deploy, and nothing changes or warns", async () => {
  const site = await siteOfTeam();
  const deployed = await site.cloudflares();
  expect(deployed).toMatchObject([{ accountId: A }]);

  await pullRequestAndMerge(site, "pulumi");
  expectQuiet(await site.typeAs("colleague", "pulumi up"));
  expectQuiet(await site.ci("pulumi", "push"));
  expectQuiet(await site.ci("expiry", "schedule"));
  expect(await site.cloudflares()).toEqual(deployed);
});

test("a second stack joins, and each refuses the other's token and a newcomer's", async () => {
  const site = await siteWithStaging();
  await pullRequestAndMerge(site, "pulumi-staging");
  expectQuiet(await site.ci("expiry-staging", "schedule"));
  expect(await site.cloudflares("staging")).toMatchObject([{ accountId: B }]);

  const both = () => Promise.all([site.cloudflares(), site.cloudflares("staging")]);
  const before = await both();
  for (const [workflow, account, wrongToken] of [
    ["pulumi", A, "cfat_staging"],
    ["pulumi-staging", B, "cfat_production"],
  ]) {
    const { commands, env } = stepWithToken(site.workflow(workflow), "push", REPOSITORY);
    const [check, up] = await withEnv(site, env, async () => [
      await site.typeAs(wrongToken, commands[0], "fails"),
      await site.typeAs(wrongToken, commands[1], "fails"),
    ]);
    expect(check).toContain(`belongs to another account than ${account}`);
    expectMentions(up, ["replace the token", `This stack is in Cloudflare account ${account}`]);
    expectOmits(check + up, ["invitation", "pulumi config set", wrongToken]);
  }
  const refused = await site.typeAs("newcomer", `pulumi up --stack ${site.stackName}`, "fails");
  expectMentions(refused, [`This stack is in Cloudflare account ${A}`, "ask its administrator"]);
  expectOmits(refused, ["pulumi config set"]);
  expect(await both()).toEqual(before);
});

test("another stack takes the account through a reference, and does not follow it to another", async () => {
  const site = await siteWithStaging();
  await site.typeAs("cfat_staging", "pulumi up --skip-preview");
  const third = await projectBeside(site, exampleProgram("stack-reference"));
  const referTo = (name) =>
    third.follow("Use the account in another stack", `organization/test/${name}`);

  await referTo(site.stackName);
  expect(await third.typeAs("cfat_staging", "pulumi up", "fails")).toContain(
    `another account than ${A}`,
  );
  expect(await third.cloudflares()).toEqual([]);
  expectQuiet(await third.typeAs("cfat_production", "pulumi up"));
  const deployed = await third.cloudflares();
  expect(deployed).toMatchObject([{ accountId: A }]);

  // From here on the reference gives another account.
  await referTo("staging");
  const refused = await third.typeAs("colleague", "pulumi up", "fails");
  expect(refused).toContain(`but this run chose account ${B}`);
  expect(await third.cloudflares()).toEqual(deployed);
});
