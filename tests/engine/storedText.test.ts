import { TOKEN } from "../../tools/standIn/server";
import { USER_ID } from "../../tools/standIn/wire";
import { A, B, C, expectOmits } from "../support/cloudflare";
import { deployed } from "../support/guarded";

const USER = 'const me = new CloudflareUser("me");';
const REFUSED = new RegExp(
  `The resource "assets" .* is in Cloudflare account ${A}.*, but its inputs give`,
);

describe.each([
  ["accountId", (id) => `accountId: ${id}`],
  ["account.id", (id) => `account: { id: ${id} }`],
])("with the account in %s", (_, account) => {
  const program = (id, more = "") => `${USER}
    new pulumi.CustomResource("cloudflare:index/r2Bucket:R2Bucket", "assets", { ${account(id)}, ${more} }, { deleteBeforeReplace: true });`;

  test("a value that is not the stored text is described and refused, and nothing is deleted", async () => {
    const stack = await deployed(program(`"${A}"`));
    for (const [id, described] of [
      ['""', "an empty account id"],
      ["undefined", "no account"],
      ["me.id", `account ${USER_ID}`],
      ['new pulumi.StackReference("test").getOutput("missing")', "no account"],
      ['"Side project"', "12 characters that are no account id"],
      [`"${B.slice(1)}"`, "31 characters"],
      [`"${A.toUpperCase()}"`, "that id in another letter case"],
      [`"${A}\\n"`, "that id in another letter case, or with other white space"],
      [`pulumi.secret("${TOKEN}")`, "10 characters"],
    ]) {
      stack.setProgram(program(id));
      const message = await stack.isRefused("up", { continueOnError: true }, REFUSED);
      expect(message).toContain(`its inputs give ${described}`);
      expectOmits(message, ["Side project", B.slice(1), TOKEN]);
    }
    stack.setProgram(program('""', `zoneId: "${C}"`));
    await stack.isAlwaysRefused(REFUSED);
  });

  test("the stored text goes on even in upper case, and a zone in its place does not", async () => {
    const stack = await deployed(program(`"${A.toUpperCase()}"`));
    await stack.keepsBuckets({ expectNoChanges: true });
    stack.setProgram(program("me.accountId"));
    await stack.isRefused("preview", {}, `give the resource "${A.toUpperCase()}" again`);

    stack.setProgram(program("undefined", `zoneId: pulumi.secret("${C}")`));
    await stack.isRefused("up", {}, REFUSED);
  });

  test("an unknown value goes on in any run, until an update learns it", async () => {
    const stack = await deployed(program(`"${A}"`));
    const learnt = (value) => program(`new Bucket("source", "${A}").id.apply(() => "${value}")`);
    stack.setProgram(learnt(A));
    await stack.succeeds("preview");
    stack.env.STAND_IN_FAILS_TO_CREATE = "source";
    expect(await stack.fails("up", { continueOnError: true })).not.toContain("Refusal");
    stack.env.STAND_IN_FAILS_TO_CREATE = undefined;
    await stack.succeeds("refresh", { runProgram: true });

    stack.setProgram(learnt(""));
    expect(await stack.fails("up")).toMatch(REFUSED);
  });
});

test("no match is asked of a component, a dynamic resource, a read or a new resource", async () => {
  const program = (id) => `${USER}
    new (class extends pulumi.ComponentResource {
      constructor() { super("cloudflare:dns", "dns"); this.registerOutputs({ accountId: "${A}" }); }
    })();
    new Dependant("dynamic", { accountId: ${id} }, { replaceOnChanges: ["*"] });
    new Bucket("read", ${id}, { id: "bucket" });
    new Bucket("new" + ${id}, ${id});`;
  const stack = await deployed(program(`"${A}"`));
  stack.setProgram(program('""'));
  expect(await stack.succeeds("up")).not.toContain("warning");
});

test("an id may go from accountId to account.id, as a zone's does in version 6", async () => {
  const zone = (props) =>
    `${USER} new pulumi.CustomResource("cloudflare:index/zone:Zone", "site", ${props});`;
  const stack = await deployed(zone(`{ accountId: "${A}" }`));
  stack.setProgram(zone("{ account: { id: me.accountId } }"));
  expect(await stack.succeeds("preview")).toContain("Zone site");
});
