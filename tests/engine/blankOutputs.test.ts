import { readFileSync } from "node:fs";
import path from "node:path";
import { blankProfile } from "../../provider/cloudflare/types";
import { TOKEN } from "../../tools/standIn/server";
import {
  A,
  ACCOUNT_TOKEN,
  accountLogin,
  C,
  expectMentions,
  expectOmits,
  KEY,
  memberLogin,
  PERSONAL,
} from "../support/cloudflare";
import { deployed } from "../support/guarded";
import { BUCKETS, stackOf } from "../support/stack";

const BY_FLAG = `
  const me = new CloudflareUser("me");
  me.hasProZones.apply((pro) => void (pro && new Bucket("assets", me.accountId)));`;

/** The warnings in a run's diagnostics, each with its next two lines. */
const warningsIn = (output: string) =>
  output.split("Diagnostics:")[1]?.match(/warning: .*\n.*\n.*/g) ?? [];

/** The outputs that each warning of a run names. */
const namedIn = (output: string) =>
  warningsIn(output).map((warning) => /such as (.*)\./.exec(warning)?.[1].split(", "));

function useAccountToken(stack) {
  stack.standIn.logins.set(ACCOUNT_TOKEN, accountLogin(A));
  stack.env.CLOUDFLARE_API_TOKEN = ACCOUNT_TOKEN;
  return stack;
}

test("a switch to an account's token warns once of what a plain flag made, and fails nothing", async () => {
  const stack = useAccountToken(await deployed(BY_FLAG));
  // A refresh stores the token as the User, and must not hide the switch.
  await stack.succeeds("refresh");
  for (const operation of ["preview", "up"] as const) {
    const output = await stack.succeeds(operation);
    expect(output).toMatch(/R2Bucket assets delete/);
    expect(namedIn(output)).toEqual([["hasProZones"]]);
    expectMentions(warningsIn(output)[0], [
      "API token from CLOUDFLARE_API_TOKEN",
      "An export",
      "Pulumi deletes",
      "rid of this warning",
      "requireOutput",
    ]);
    expectOmits(output, [ACCOUNT_TOKEN, ...PERSONAL]);
  }
  expect(await stack.buckets()).toEqual([]);
  expect(warningsIn(await stack.succeeds("preview"))).toEqual([]);
});

test("one warning names each blank output that is taken, however late the first", async () => {
  const stack = useAccountToken(await deployed(BY_FLAG));
  const blank = Object.keys(blankProfile());
  for (const [program, names] of [
    [`for (const name of ${JSON.stringify([...blank, ...blank])}) me[name];`, blank],
    [`me.email; me.accountId.apply(() => void me.betas);`, ["email", "betas"]],
    [`new Bucket("last", me.accountId).urn.apply(() => void me.betas);`, ["betas"]],
    [`me.email; new Bucket("last", me.accountId).urn.apply(() => void me.betas);`, ["email"]],
    [`new Bucket("b", "", { transforms: [() => void me.country] });`, ["country"]],
    [`exports.me = me;`, blank],
  ] as const) {
    stack.setProgram(`const me = new CloudflareUser("me"); ${program}`);
    const named = namedIn(await stack.succeeds("preview"));
    expect({ program, named }).toEqual({ program, named: [names] });
  }
});

test("a stack of format 1 was a user's, and only the CloudflareUser that switches warns", async () => {
  const file = (name) => path.join(__dirname, "fixtures/format-1", name);
  const program = readFileSync(file("program.txt"), "utf8");
  const stack = useAccountToken(await stackOf(`${program} me.suspended; byArgument.betas;`));
  stack.standIn.logins.set(KEY, stack.standIn.logins.get(TOKEN));
  await stack.pulumi("stack", "import", "--file", file("state.json"));
  expect(namedIn(await stack.succeeds("preview"))).toEqual([["suspended"]]);
});

describe("nothing warns", () => {
  async function expectSilence(stack) {
    for (const operation of ["preview", "up"]) {
      expect(warningsIn(await stack.succeeds(operation))).toEqual([]);
    }
  }

  test("where the credential is another user's", async () => {
    const stack = await deployed(BY_FLAG);
    stack.standIn.logins.set(TOKEN, memberLogin({ [A]: "Production" }, { id: C }));
    await expectSilence(stack);
  });

  test("where no user has deployed, in a new stack and then in a deployed one", async () => {
    const stack = useAccountToken(await stackOf(BUCKETS + BY_FLAG));
    await expectSilence(stack);
    await expectSilence(stack);
  });

  test("where the program takes no output that is blank", async () => {
    const stack = await deployed(`
      const me = new CloudflareUser("me");
      new Bucket("child", me.accountId, { parent: me });
      new Bucket("after", me.requireOutput("accountId"), { dependsOn: me });
      new Bucket("listed", "${A}", { dependsOn: [me] });
      new pulumi.ComponentResource("test:index:Site", "site", { me });
      module.exports = { id: me.id, kind: me.credentialKind, owner: me.credentialOwner };`);
    await expectSilence(useAccountToken(stack));
  });

  test("where it takes one from requireOutput, which ends the run", async () => {
    const program = BY_FLAG.replace("me.hasProZones", 'me.requireOutput("hasProZones")');
    const stack = useAccountToken(await deployed(program));
    for (const operation of ["preview", "up"]) {
      expect(warningsIn(await stack.isRefused(operation, {}, "required output"))).toEqual([]);
    }
  });
});
