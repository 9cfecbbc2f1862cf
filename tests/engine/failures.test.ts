import { TOKEN } from "../../tools/standIn/server";
import { failure } from "../../tools/standIn/wire";
import { A, B, C, expectMentions, memberLogin } from "../support/cloudflare";
import { BUCKET_URN, deployed } from "../support/guarded";
import { identities, STACK_FRAME, stackOf, USER_AND_DEPENDANT } from "../support/stack";

const NEW_DEPENDANTS = `${USER_AND_DEPENDANT}
  new Dependant("zone", { account: { id: me.accountId } });`;

test("where no account can be chosen, accountId fails with the list and loses nothing, and flags deploy", async () => {
  const stack = await stackOf(USER_AND_DEPENDANT);
  await stack.succeeds("up");
  const before = identities(await stack.state());

  stack.setProgram(NEW_DEPENDANTS);
  stack.standIn.logins.set(TOKEN, memberLogin({ [B]: "Staging", [C]: "Agency" }));
  for (const continueOnError of [false, true]) {
    const output = await stack.fails("up", { continueOnError });
    expectMentions(output, [
      "none is named",
      `${B}  Staging`,
      `${C}  Agency`,
      `This stack is in Cloudflare account ${A}`,
      "replace the API token from CLOUDFLARE_API_TOKEN",
    ]);
    expect(output).not.toMatch(STACK_FRAME);
    expect(identities(await stack.state())).toEqual(before);
  }

  stack.setProgram(`module.exports = { suspended: new CloudflareUser("me").suspended };`);
  await stack.succeeds("up");
  expect((await stack.state()).outputs).toEqual({ suspended: false });
});

test("a refused token reads cleanly, creates no dependant and leaves the state as it was", async () => {
  const stack = await stackOf(USER_AND_DEPENDANT);
  await stack.succeeds("up");
  const resources = async () => {
    const { deployment } = JSON.parse(await stack.pulumi("stack", "export", "--show-secrets"));
    return Object.fromEntries(
      deployment.resources.map(({ urn, id, inputs, outputs }) => [urn, { id, inputs, outputs }]),
    );
  };
  const before = await resources();

  stack.setProgram(`${NEW_DEPENDANTS} new Dependant("record", {}, { dependsOn: me });`);
  stack.env.CLOUDFLARE_API_TOKEN = "wrong-token";
  for (const [operation, flags] of [
    ["up", {}],
    ["refresh", {}],
    ["up", { continueOnError: true }],
  ] as const) {
    const output = await stack.fails(operation, flags);
    expectMentions(output, [
      "Cloudflare refused the API token from CLOUDFLARE_API_TOKEN (HTTP 403, 9109 Invalid access token)",
      "the error of the cloudflare:User resource has the cause",
    ]);
    expect(output).not.toMatch(STACK_FRAME);
    expect(output).not.toContain("wrong-token");
    expect(stack.standIn.requests).toHaveLength(1);
    expect(await resources()).toEqual(before);
  }
});

test.each([
  ["an apply", `me.accountId.apply((id) => new Bucket("assets", id));`],
  [
    "an await",
    `exports.done = new Promise((resolve) => me.id.apply(resolve))
      .then(() => new Bucket("assets", me.accountId).urn);`,
  ],
])("an outage at Cloudflare deletes nothing that %s makes", async (_, waiting) => {
  const stack = await deployed(`
    const provider = new DynamicProvider("dynamic");
    const me = new CloudflareUser("me", { maxRetries: 0 }, { provider });
    ${waiting}`);
  await stack.pulumi(
    "config",
    "set",
    "--path",
    "pulumi:disable-default-providers[0]",
    "pulumi-nodejs",
  );
  const before = identities(await stack.state());

  stack.standIn.script.user = [failure(502, 0, "Bad gateway")];
  await stack.fails("preview");
  for (const flags of [{}, { target: [BUCKET_URN] }]) {
    const output = await stack.fails("up", { ...flags, continueOnError: true });
    expectMentions(output, ["HTTP 502", "could not be read, so the run ends here"]);
    expect(output).not.toMatch(STACK_FRAME);
    expect(identities(await stack.state())).toEqual(before);
  }
  stack.standIn.script.user = [];
  await stack.keepsBuckets({ expectNoChanges: true });
});

test("while a setting waits for a resource that is not made yet, a refresh of the program has unknown outputs", async () => {
  const stack = await deployed(`new Bucket("assets", "${A}");`);
  stack.setProgram(`
    const token = new Dependant("token", { value: "${TOKEN}" });
    const me = new CloudflareUser("me", { apiToken: token.id });
    new Bucket("assets", me.accountId);
    for (const name of ["urn", "id", "accountId", "email", "organizations"])
      me[name].apply(() => console.log("Known: " + name));`);
  const output = await stack.succeeds("refresh", { runProgram: true });
  expect(new Set(output.match(/Known: \w+/g))).toEqual(new Set(["Known: urn"]));
  expect(stack.standIn.requests).toEqual([]);
});

test("a setting whose resource fails under --continue-on-error deletes nothing that an apply makes", async () => {
  const program = (args) => `
    const me = new CloudflareUser("me", ${args});
    me.requireOutput("organizations").apply(([{ id }]) => new Bucket("assets", id));`;
  const stack = await deployed(program("{}"));
  stack.setProgram(program(`{ apiToken: new Bucket("token", "${A}").id }`));
  stack.env.STAND_IN_FAILS_TO_CREATE = "token";
  await stack.isRefused("up", { continueOnError: true }, "could not be read, so the run ends here");
});

test("a run in which a setting is unknown leaves the pin as it is", async () => {
  const program = (args) =>
    `exports.id = new CloudflareUser("me", ${args}).accountId; new Bucket("assets", "${A}");`;
  const stack = await deployed(program("{}"));
  stack.setProgram(program("{ apiToken: pulumi.output(pulumi.unknown) }"));
  expect(await stack.succeeds("preview")).not.toMatch(/AccountPin me update/);
  await stack.operate("up", { target: ["**AccountPin::me"] });
  expect(await stack.pins()).toEqual([A]);
});
