import path from "node:path";
import * as pulumi from "@pulumi/pulumi";
import ts from "typescript";
import { CloudflareUser, getCloudflareUser } from "../../provider";
import { blankProfile, PERSONAL_FIELDS } from "../../provider/cloudflare/types";
import { CHECKOUT, mustRun } from "../../tools/process";
import { A, EMAIL, expectOmits, PERSONAL, useStandIn } from "../support/cloudflare";
import { mockStack, valueOf } from "../support/mocks";

useStandIn();

const PROFILE_FIELDS = Object.keys(blankProfile());
const FROM_GET_USER = ["id", ...PROFILE_FIELDS];
const OTHERS = ["accountId", "credentialKind", "credentialOwner"];
const MUST_RETURN = "pulumi-nodejs:dynamic/cloudflare:User.* must return";

/** The outputs of a real read, as a mock gives them. */
async function mockedUser() {
  const { id, ...fields } = await getCloudflareUser();
  return { ...fields, userId: id };
}

/** Why each of these outputs fails. In a process, because Pulumi leaves the rejections unhandled. */
async function failuresUnder(
  state,
  names: string[],
  take = "me.requireOutput(name)",
): Promise<string[]> {
  const script = `
    process.on("unhandledRejection", () => {});
    const pulumi = require("@pulumi/pulumi");
    pulumi.runtime.setMocks({ newResource: () => ({ state: ${JSON.stringify(state)} }) });
    const me = new (require("pulumi-cloudflare-user").CloudflareUser)("me");
    const failure = (name) => pulumi.isSecret(${take}).then(() => "", (error) => error.message);
    Promise.all(${JSON.stringify(names)}.map(failure)).then((all) => console.log(JSON.stringify(all)));`;
  return JSON.parse(await mustRun(process.execPath, ["-e", script], { cwd: CHECKOUT }));
}

describe("under mocks", () => {
  test.each([false, true])(
    "each output has its plain value and secrecy (preview: %s)",
    async (preview) => {
      const user = await mockedUser();
      await mockStack(() => user, { preview });
      const me = new CloudflareUser("me");
      const names = [...Object.keys(me).filter((name) => name !== "urn"), "accountId"];
      expect(names).toEqual(expect.arrayContaining(FROM_GET_USER));
      for (const name of names) {
        const output = me.requireOutput(name);
        expect([name, await valueOf(output), await pulumi.isSecret(output)]).toEqual([
          name,
          user[name === "id" ? "userId" : name],
          PERSONAL_FIELDS.includes(name),
        ]);
      }
    },
  );

  test("each output that the mock leaves out is missing", async () => {
    const names = [...FROM_GET_USER, ...OTHERS];
    const failures = await failuresUnder({}, names);
    expect(failures).toEqual(
      names.map((name) =>
        expect.stringMatching(
          `^.*"${name}" .* is missing.*${MUST_RETURN} ${name === "id" ? "userId" : name}\\b.*$`,
        ),
      ),
    );
  });

  test("an id under the key id is missing too", async () => {
    const [failure] = await failuresUnder({ id: A }, ["id"]);
    expect(failure).toMatch(new RegExp(`${MUST_RETURN} userId`));
  });

  test("a mock that echoes its inputs gives the accountId that is named by id", async () => {
    await mockStack((inputs) => inputs);
    const me = new CloudflareUser("me", { account: A });
    expect(await valueOf(me.requireOutput("accountId"))).toBe(A);
  });

  test("a plain output is missing alike, but a personal field other than email is null", async () => {
    expect(await failuresUnder({}, FROM_GET_USER, "me[name]")).toEqual(
      FROM_GET_USER.map((name) =>
        PERSONAL_FIELDS.includes(name) && name !== "email"
          ? ""
          : expect.stringMatching(`"${name}" .* is missing`),
      ),
    );
  });

  test.each(["me[name]", "me.requireOutput(name)"])(
    "with %s, an account's token has none of the user's outputs, and all the others",
    async (take) => {
      const state = { ...(await mockedUser()), credentialOwner: "account" };
      const failures = await failuresUnder(state, [...FROM_GET_USER, ...OTHERS], take);
      expect(failures).toEqual([
        ...FROM_GET_USER.map(() => expect.stringMatching(`${MUST_RETURN} credentialOwner: "user"`)),
        ...OTHERS.map(() => ""),
      ]);
      expectOmits(failures.join(), PERSONAL);
    },
  );

  test.each([
    { id: null, name: `${EMAIL}'s Account` },
    { id: A, name: null },
    { id: A, name: "" },
    { id: A },
  ])("organizations are missing if one is %j", async (entry) => {
    const organizations = [{ id: A, name: "Production" }, entry];
    const [failure] = await failuresUnder({ organizations }, ["organizations"]);
    expect(failure).toMatch(new RegExp(`${MUST_RETURN} organizations.*an id and a name`));
    expect(failure).not.toContain(EMAIL);
  });

  test.each(["emial", "userId", "accountIdError", "provenance", "urn", "toString", undefined])(
    "%s is no output, and the error lists those that are",
    async (name) => {
      await mockStack(() => ({}));
      const me = new CloudflareUser("me");
      expect(() => me.requireOutput(name)).toThrow(
        new RegExp(`no output "${name}"\\.\n.* ${FROM_GET_USER.join(", ")}, accountId`),
      );
    },
  );
});

describe("the types", () => {
  const flags = PROFILE_FIELDS.filter((name) => /^(has|twoFactor|suspended)/.test(name));
  const source = `
    import * as cloudflare from "@pulumi/cloudflare";
    import type * as pulumi from "@pulumi/pulumi";
    import { CloudflareUser } from "pulumi-cloudflare-user";
    export const me = new CloudflareUser("me");
    export const flags: cloudflare.NotificationPolicyArgs["enabled"][] =
      [${flags.map((name) => `me.${name}`)}];
    export const texts: cloudflare.R2BucketArgs["name"][] =
      [me.id, me.email, me.betas[0], ${PERSONAL_FIELDS.map((name) => `me.requireOutput("${name}")`)}];
    const all = me.organizations;
    new cloudflare.R2Bucket("first", { accountId: all[0].id, name: all[0].name });
    all.apply((list) => list.map(({ id, name }) => new cloudflare.R2Bucket(id, { accountId: id, name })));
    export const plain: pulumi.Output<string | null> = me.country;
    // @ts-expect-error The plain output can still be null.
    new cloudflare.R2Bucket("plain", { accountId: me.accountId, name: me.country });
    // @ts-expect-error A flag is no text.
    new cloudflare.R2Bucket("flag", { accountId: me.accountId, name: me.suspended });
    // @ts-expect-error This is no output.
    me.requireOutput("accountIdError");`;

  // Inside the checkout, where the package's own name resolves.
  const file = path.join(CHECKOUT, "inputs.ts");
  let program: ts.Program;
  beforeAll(() => {
    const options = {
      strict: true,
      module: ts.ModuleKind.NodeNext,
      skipLibCheck: true,
      types: ["node"],
    };
    const host = ts.createCompilerHost(options);
    host.readFile = (name) => (name === file ? source : ts.sys.readFile(name));
    program = ts.createProgram([file], options, host);
  });

  test("fit the inputs of @pulumi/cloudflare under --strict", () => {
    expect(flags).toHaveLength(6);
    const errors = ts.getPreEmitDiagnostics(program, program.getSourceFile(file));
    expect(errors.map(({ messageText }) => messageText)).toEqual([]);
  });
});
