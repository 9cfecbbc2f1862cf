import { setTimeout } from "node:timers/promises";
import * as pulumi from "@pulumi/pulumi";
import { CloudflareUser, DynamicProvider } from "../../provider";
import { createProvider } from "../../provider/runtime";
import { CHECKOUT, mustRun } from "../../tools/process";
import { TOKEN } from "../../tools/standIn/server";
import { failure, USER_ID } from "../../tools/standIn/wire";
import {
  A,
  B,
  C,
  countRequests,
  EMAIL,
  errorOf,
  memberLogin,
  userReply,
  useStandIn,
} from "../support/cloudflare";
import { mockStack, valueOf } from "../support/mocks";

const configError = (words) =>
  expect.objectContaining({
    name: "CloudflareUserError",
    kind: "config",
    message: expect.stringContaining(words),
  });

describe("under a user's own mocks", () => {
  test.each([false, true])("a few plain outputs are enough (preview: %s)", async (preview) => {
    await mockStack(() => ({ userId: USER_ID, accountId: A, email: EMAIL }), { preview });
    const me = new CloudflareUser("me");
    expect(await valueOf(pulumi.all([me.id, me.accountId, me.email]))).toEqual([USER_ID, A, EMAIL]);
    expect(await Promise.all([me.id, me.accountId, me.email].map(pulumi.isSecret))).toEqual([
      false,
      false,
      true,
    ]);
  });

  test("a mock that knows only the user and its record is enough", async () => {
    const resources = await mockStack(() => ({ accountId: A }));
    expect(await valueOf(new CloudflareUser("me").accountId)).toBe(A);
    expect(resources.map(({ type }) => type.split(":")[2])).toEqual(["User", "Identity"]);
  });

  test("the settings travel as a secret, even if no argument is one", async () => {
    const resources = await mockStack(() => ({ accountId: A }));
    await valueOf(new CloudflareUser("me", { apiToken: TOKEN }).accountId);
    const { settings } = resources[0].inputs;
    expect([pulumi.runtime.isRpcSecret(settings), settings.value?.args]).toEqual([
      true,
      { apiToken: TOKEN },
    ]);
  });

  test("lockAccounts does nothing, and is no input", async () => {
    const resources = await mockStack(() => ({ accountId: A }));
    expect(await valueOf(new CloudflareUser("me", { lockAccounts: true }).accountId)).toBe(A);
    expect(JSON.stringify(resources)).not.toContain("lockAccounts");
  });

  describe("that echo their inputs", () => {
    afterEach(() => pulumi.runtime.setAllConfig({}));

    test.each([false, true])("accountId is the id that is named (preview: %s)", async (preview) => {
      await mockStack((inputs) => inputs, { preview });
      pulumi.runtime.setConfig("cloudflare-user:account", A);
      const users = [{}, { account: pulumi.output(B.toUpperCase()) }].map(
        (args, n) => new CloudflareUser(`me-${n}`, args).accountId,
      );
      expect(await valueOf(pulumi.all(users))).toEqual([A, B]);
      expect(await pulumi.isSecret(users[1])).toBe(false);
    });

    test("a name gives no id, and an id does not override a mock's own", async () => {
      await mockStack((inputs) => inputs);
      for (const account of ["Shop", ""]) {
        expect(await valueOf(new CloudflareUser("me", { account }).accountId)).toBeNull();
      }
      await mockStack(() => ({ accountId: A }));
      expect(await valueOf(new CloudflareUser("me", { account: B }).accountId)).toBe(A);
    });
  });

  test("a personal field that a mock leaves out is null", async () => {
    await mockStack(() => ({ accountId: A, organizations: [{ id: A }] }));
    const me = new CloudflareUser("me");
    expect(await valueOf(me.country)).toBeNull();
  });

  test.each([
    ["Production", [], false],
    [`${EMAIL}'s Account`, [], true],
    ["Production", ["organizations"], true],
  ])(
    "organizations named %s, with %j asked to be secret, are secret: %s",
    async (name, additionalSecretOutputs, secret) => {
      const organizations = [{ id: A, name }];
      // The engine hands them over as a secret.
      await mockStack(() => ({ organizations: pulumi.secret(organizations) }));
      const me = new CloudflareUser("me", {}, { additionalSecretOutputs });
      expect(await valueOf(me.organizations)).toEqual(organizations);
      expect(await pulumi.isSecret(me.organizations)).toBe(secret);
    },
  );

  test("a fact that is asked to be secret is one in the identity record too", async () => {
    const resources = await mockStack(() => ({ userId: USER_ID, accountId: A }));
    await valueOf(new CloudflareUser("me", {}, { additionalSecretOutputs: ["userId"] }).id);
    const { userId, accountId } = resources.find(({ type }) => type.endsWith(":Identity")).inputs;
    expect([userId, accountId].map(pulumi.runtime.isRpcSecret)).toEqual([true, false]);
  });

  test("its keys, which an export of the whole resource reads, leave accountId out", async () => {
    await mockStack(() => ({ userId: USER_ID }));
    const me = new CloudflareUser("me");
    await valueOf(me.id);
    expect(Object.keys(me)).toEqual(expect.arrayContaining(["id", "urn", "hasProZones"]));
    expect(Object.keys(me)).not.toContain("accountId");
  });

  test("it is a resource that others can have as their parent, and a class that can be extended", async () => {
    await mockStack(() => ({ userId: USER_ID }));
    class Deployer extends CloudflareUser {
      label = pulumi.interpolate`user ${this.id}`;
    }
    const me = new Deployer("me");
    const child = new pulumi.ComponentResource("test:index:Child", "child", {}, { parent: me });
    expect(pulumi.CustomResource.isInstance(me) && me instanceof Deployer).toBe(true);
    expect(await valueOf(me.label)).toBe(`user ${USER_ID}`);
    expect(await valueOf(child.urn)).toContain("cloudflare:User$test:index:Child");
  });
});

// On the real engine a missing wait is a race, which a test can win. Here the verdict is held back.
test("no dependant of any kind is registered until the identity record has passed", async () => {
  const events: string[] = [];
  await pulumi.runtime.setMocks({
    async newResource({ type, name }) {
      if (type.endsWith(":Identity")) await setTimeout(100).then(() => events.push("passed"));
      if (type.endsWith(":Dependant")) events.push(name);
      return { id: name, state: { userId: USER_ID, accountId: A, suspended: false } };
    },
    call: () => ({}),
  });
  const me = new CloudflareUser("me");
  const dependants = [
    ["by id", { value: me.id }],
    ["by account", { value: me.accountId }],
    ["by flag", { value: me.suspended }],
    ["by required output", { value: me.requireOutput("id") }],
    ["by option", {}, { dependsOn: me }],
    ["by parent", {}, { parent: me }],
  ].map((rest) => new pulumi.CustomResource("test:index:Dependant", ...rest));
  await valueOf(pulumi.all(dependants.map(({ urn }) => urn)));
  expect([events[0], events.length]).toEqual(["passed", 7]);
});

// In a process, because the error reaches Pulumi as an unhandled rejection.
test("using a missing accountId raises its reason, with no stack or resource to print", async () => {
  const script = `
    process.once("unhandledRejection", ({ message, stack, resource }) => {
      console.log(JSON.stringify({ message, stack, hasResource: resource !== undefined }));
      process.exit();
    });
    require("@pulumi/pulumi").runtime.setMocks({ newResource: () => ({ state: { accountIdError: "Why" } }) });
    new (require("pulumi-cloudflare-user").CloudflareUser)("me", { account: "${A}" }).accountId;`;
  const printed = await mustRun(process.execPath, ["-e", script], { cwd: CHECKOUT });
  expect(JSON.parse(printed)).toEqual({ message: "Why", stack: "", hasResource: false });
});

describe("what cannot work is refused", () => {
  beforeEach(() => mockStack(() => ({ userId: USER_ID })));

  test.each(["import", "id", "urn"])("the %s option", (option) => {
    expect(() => new CloudflareUser("me", {}, { [option]: USER_ID })).toThrow(
      configError(`the ${option} option`),
    );
  });

  test("aliases, unless there are none", async () => {
    expect(() => new CloudflareUser("me", {}, { aliases: [{ name: "old" }] })).toThrow(
      configError("an alias of its own"),
    );
    expect(await valueOf(new CloudflareUser("me", {}, { aliases: [] }).id)).toBe(USER_ID);
  });

  test("another package's provider, unlike a DynamicProvider", async () => {
    const provider = new pulumi.ProviderResource("cloudflare", "cloudflare");
    expect(() => new CloudflareUser("me", {}, { provider })).toThrow(
      configError("DynamicProvider"),
    );
    const me = new CloudflareUser("me", {}, { provider: new DynamicProvider("dynamic") });
    expect(await valueOf(me.id)).toBe(USER_ID);
  });

  test("a misspelt config key", () => {
    pulumi.runtime.setConfig("cloudflare-user:accountId", B);
    expect(() => new CloudflareUser("me")).toThrow(configError('key "cloudflare-user:accountId"'));
    pulumi.runtime.setAllConfig({});
  });

  test.each([["true"], [1], [null], [Promise.resolve(true)], [pulumi.output(true)]])(
    "a lockAccounts that is no plain boolean (%#)",
    (lockAccounts) => {
      expect(() => new CloudflareUser("me", { lockAccounts })).toThrow(
        configError("plain true or false"),
      );
    },
  );

  test("a misspelt lockAccounts, with the right spelling", () => {
    expect(() => new CloudflareUser("me", { lockAccount: true })).toThrow(
      configError("lockAccounts."),
    );
  });

  test("options in the place of the arguments", () => {
    expect(() => new CloudflareUser("me", { protect: true })).toThrow(configError('"protect"'));
  });
});

describe("a warning", () => {
  afterEach(() => jest.restoreAllMocks());

  const notFound = {
    accountIdError: "Not found",
    provenance: { accountSource: { kind: "variable", name: "CF_ACCOUNT_ID" } },
  };

  test.each([
    ["for a named account that is not found", notFound, ["Not found"]],
    ["not where none is named", { ...notFound, provenance: {} }, []],
  ])("comes %s", async (_, state, warnings) => {
    const warn = jest.spyOn(console, "warn").mockImplementation();
    await mockStack(() => state);
    await valueOf(new CloudflareUser("me").urn);
    expect(warn.mock.calls.flat()).toEqual(warnings.map((words) => expect.stringContaining(words)));
  });

  test("does not come for an account that is not found where accountId is used", async () => {
    const warn = jest.spyOn(console, "warn").mockImplementation();
    // With an id beside the error, the refusal does not end this process.
    await mockStack(() => ({ ...notFound, accountId: A }));
    await valueOf(new CloudflareUser("me").accountId);
    expect(warn).not.toHaveBeenCalled();
  });
});

describe("the provider", () => {
  const standIn = useStandIn();

  test("shares a failure between reads with one credential", async () => {
    const provider = createProvider();
    const props = { settings: { args: { apiToken: "wrong-token" }, config: {} } };
    for (const id of ["first", "second"])
      expect((await errorOf(provider.read(id, props))).kind).toBe("auth");
    expect(standIn.requests).toHaveLength(1);
  });

  describe("with a named account that another resource's answers lack", () => {
    const readAll = (provider, ...accounts) =>
      Promise.all(
        accounts.map(async (account) => {
          const settings = { args: { account }, config: {} };
          return (await provider.read("user", { settings })).props.accountId;
        }),
      );

    test.each([
      ["the user", { [A]: "Production" }],
      ["the user and the account list", { [A]: "Production", [C]: "Agency" }],
    ])("asks for %s once more, for all 50 that name it", async (_, before) => {
      const provider = createProvider();
      standIn.logins.set(TOKEN, memberLogin(before));
      await readAll(provider, undefined);
      standIn.logins.set(TOKEN, memberLogin({ [A]: "Production", [B]: "New" }));
      expect(await readAll(provider, ...Array(50).fill("New"))).toEqual(Array(50).fill(B));
      expect(await readAll(provider, "Production", B)).toEqual([A, B]);
      expect(countRequests(standIn)).toBe(2);
    });

    test("does not where they were asked for that account", async () => {
      const provider = createProvider();
      await readAll(provider, "Missing");
      expect(await readAll(provider, ...Array(49).fill("Missing"))).toEqual(Array(49).fill(null));
      expect(standIn.requests.map(({ path }) => path)).toEqual(["user", "accounts"]);
    });

    test("does not with a credential that Cloudflare has since refused", async () => {
      const provider = createProvider();
      standIn.script.accounts = [failure(403, 9109, "Invalid access token")];
      expect(await readAll(provider, undefined, "Missing")).toEqual([A, null]);
      expect(standIn.requests).toHaveLength(2);
    });
  });

  test.each([
    ["an argument, in a refresh", { apiToken: "wrong-token" }, { userId: USER_ID }, true],
    ["an argument, in an up", { apiToken: "wrong-token" }, {}, false],
    ["a variable, in a refresh", {}, { userId: USER_ID }, false],
  ])("says whether a refused token came from stored state: %s", async (_, args, old, isStored) => {
    process.env.CLOUDFLARE_API_TOKEN = "wrong-token";
    const props = { ...old, settings: { args, config: {} } };
    const { kind, message } = await errorOf(createProvider().read("user", props));
    expect([kind, message.includes("--run-program")]).toEqual(["auth", isStored]);
  });

  test("does not fall back to the environment when its settings are lost", async () => {
    await expect(createProvider().read("user", {})).rejects.toEqual(
      configError("lost its settings"),
    );
    expect(standIn.requests).toEqual([]);
  });

  test("takes an account from the program, unless an inline run's envVars name another", async () => {
    standIn.logins.set(TOKEN, memberLogin({ [A]: "Production", [B]: "Staging" }));
    const read = async (maybeInherited) => {
      const settings = {
        args: {},
        config: {},
        accountVariables: { CF_ACCOUNT_ID: B },
        maybeInherited,
      };
      return (await createProvider().read("user", { settings })).props;
    };
    expect((await read(["CF_ACCOUNT_ID"])).accountId).toBe(B);
    process.env.CF_ACCOUNT_ID = A;
    expect((await read([])).accountId).toBe(B);
    expect((await read(["CF_ACCOUNT_ID"])).accountId).toBe(A);
    // What the host has by itself is not kept for a refresh.
    process.env.CF_ACCOUNT_ID = B;
    expect((await read([])).settings.accountVariables).toEqual({});
  });

  test("stores an empty list for one that Cloudflare did not give, so a refresh shows no change", async () => {
    standIn.script.user = [userReply({ betas: undefined, organizations: undefined })];
    const settings = { args: {}, config: {} };
    const stored = { userId: USER_ID, accountId: A, betas: [], organizations: [], settings };
    expect((await createProvider().read("user", stored)).props).toEqual(stored);
  });

  test("creates nothing", async () => {
    await expect(createProvider().create({})).rejects.toEqual(configError("only be read"));
  });
});
