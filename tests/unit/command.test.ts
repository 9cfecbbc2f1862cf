import { version } from "../../package.json";
import { TOKEN } from "../../tools/standIn/server";
import {
  accountsPage,
  failure,
  TOKEN_ID,
  USER_ID,
  wireOrganization as org,
} from "../../tools/standIn/wire";
import {
  A,
  ACCOUNT_TOKEN,
  accountLogin,
  B,
  C,
  EMAIL,
  expectMentions,
  expectOmits,
  KEY,
  memberLogin,
  PERSONAL,
  userReply,
  useStandIn,
} from "../support/cloudflare";
import { EXAMPLE_CONFIG, STRICT_CONFIG, runCommand } from "../support/command";
import { scratchFile } from "../support/scratch";

const standIn = useStandIn();
const SUPER_ADMIN = { roles: ["Super Administrator - All Privileges"] };

describe("cloudflare-user", () => {
  test("prints an aligned summary with the chosen account marked", async () => {
    const organizations = [
      org(A, "Production"),
      org(B, "Staging"),
      org(C, "Agency", { status: "invited" }),
    ];
    standIn.script.user = [userReply({ organizations, has_business_zones: null })];
    standIn.logins.get(TOKEN).accounts = organizations;
    expect(await runCommand(["--account", "staging"])).toMatchObject({
      status: 0,
      stderr: "",
      stdout: `User                 ${USER_ID}
Credential           API token from CLOUDFLARE_API_TOKEN
Expires              never
Suspended            no
Two-factor           yes
Two-factor demanded  no
Pro zones            yes
Business zones       not reported
Enterprise zones     no

Accounts (* is chosen)
   ${C}  Agency      (invited)
   ${A}  Production  Administrator
*  ${B}  Staging     Administrator
`,
    });
  });

  test("--json has a fixed set of keys", async () => {
    expect(JSON.parse((await runCommand(["--json"])).stdout)).toEqual({
      id: USER_ID,
      accountId: A,
      accountIdError: null,
      credentialKind: "api-token",
      credentialOwner: "user",
      tokenExpiresOn: "never",
      credentialSource: "CLOUDFLARE_API_TOKEN",
      suspended: false,
      twoFactorAuthenticationEnabled: true,
      twoFactorAuthenticationLocked: false,
      hasProZones: true,
      hasBusinessZones: false,
      hasEnterpriseZones: false,
      betas: [],
      organizations: [org(A, "Production", { permissions: ["#dns_records:edit", "#zone:read"] })],
      accounts: [{ id: A, name: "Production" }],
    });
  });

  test("without a chosen account it still succeeds, and says what settles it", async () => {
    standIn.script.accounts = [
      accountsPage([
        { id: A, name: "Production" },
        { id: B, name: "Staging" },
      ]),
    ];
    standIn.script.user = [userReply({ organizations: [] })];
    const { status, stdout } = await runCommand([]);
    expect(status).toBe(0);
    expectMentions(stdout, [`   ${B}  Staging`, "CLOUDFLARE_ACCOUNT_ID"]);
  });

  test.each([[[]], [["--json"]], [["check"]], [["check", "--json"]]])(
    "%j shows nothing personal",
    async (args) => {
      standIn.script.user = [
        userReply({ organizations: [org(A, `${EMAIL}'s Account ${TOKEN}`, SUPER_ADMIN)] }),
      ];
      const { output } = await runCommand(args);
      expect(output).toContain(A);
      expectOmits(output, [TOKEN, ...PERSONAL]);
    },
  );

  test.each([[[]], [["--json"]]])(
    "%j with --show-secrets shows the personal fields, but no credential",
    async (args) => {
      const { output } = await runCommand([...args, "--show-secrets"]);
      expectMentions(output, PERSONAL);
      expectOmits(output, [TOKEN]);
    },
  );

  test.each([[[]], [["--show-secrets"]]])(
    "%j keeps an account's name as plain text on one line",
    async (args) => {
      standIn.script.user = [
        userReply({ organizations: [org(A, "One\r\n::error::\u001b[2J\u009b\u2028\u202eTwo")] }),
      ];
      expect((await runCommand(args)).stdout).toContain(
        `*  ${A}  One ::error:: [2J Two  Administrator\n`,
      );
    },
  );

  test.each([[[]], [["check"]], [["check", "--json"]]])(
    "%j hides a credential that is echoed as the user's id",
    async (args) => {
      standIn.script.user = [userReply({ id: TOKEN })];
      const { output } = await runCommand(args);
      expect(output).toContain("[redacted]");
      expectOmits(output, [TOKEN]);
    },
  );

  test("--help and --version need no credential", async () => {
    expect(await runCommand(["--version"], {})).toMatchObject({
      status: 0,
      stdout: `${version}\n`,
    });
    for (const args of [["check", "-h"], ["help"], ["help", "check"]]) {
      expect(await runCommand(args, {})).toMatchObject({
        status: 0,
        stdout: expect.stringContaining("Exit status"),
      });
    }
  });
});

describe("cloudflare-user check", () => {
  test("exits with 0 for a sound user under a strict config, and says what it ran", async () => {
    const { status, stdout } = await runCommand(["check", "--config", STRICT_CONFIG]);
    expect(status).toBe(0);
    expectMentions(stdout, [
      "skip  identity-present",
      "pass  required-permissions",
      "Ran 7 of 10",
      "need the policy pack",
    ]);
  });

  test("exits with 1 where a mandatory rule fails", async () => {
    standIn.script.user = [userReply({ two_factor_authentication_enabled: false })];
    const { status, stdout } = await runCommand(["check", "--json"]);
    expect(status).toBe(1);
    const report = JSON.parse(stdout);
    expect(report).toEqual({
      ok: false,
      userId: USER_ID,
      accountId: A,
      policies: expect.any(Array),
      warnings: [],
    });
    expect(report.policies.slice(1, 3)).toEqual([
      { name: "not-suspended", level: "mandatory", outcome: "passed", message: null },
      {
        name: "two-factor-enabled",
        level: "mandatory",
        outcome: "failed",
        message: expect.stringContaining("no two-factor"),
      },
    ]);
  });

  test("its JSON lists what standard error warns of, and each advisory policy that failed", async () => {
    standIn.script.user = [
      { status: 503 },
      userReply({ organizations: [org(A, "Production", SUPER_ADMIN)] }),
    ];
    const { status, stdout, stderr } = await runCommand(["check", "--json"]);
    expect([status, JSON.parse(stdout).warnings]).toEqual([
      0,
      [
        /^Warning: (.*Trying again.*)/.exec(stderr)[1],
        expect.stringMatching(/^no-super-admin: User \w+ is Super/),
      ],
    ]);
  });

  test.each([
    ["Production", /^warn +no-super-admin +User \w+ is Super/m],
    ["Staging", /^pass +no-super-admin/m],
    ["Listed only", /^warn +no-super-admin +It was not reported/m],
  ])(
    "only the roles in the chosen account count (%s), and an advisory exits with 0",
    async (account, line) => {
      standIn.script.user = [
        userReply({ organizations: [org(A, "Production", SUPER_ADMIN), org(B, "Staging")] }),
      ];
      standIn.script.accounts = [
        accountsPage([{ id: A }, { id: B }, { id: C, name: "Listed only" }]),
      ];
      expect(await runCommand(["check", "--account", account])).toMatchObject({
        status: 0,
        stdout: expect.stringMatching(line),
      });
    },
  );
});

describe("check --own-policy", () => {
  const config = scratchFile({
    "ci-only": { enforcementLevel: "advisory", stacks: ["production"] },
  });

  test("lets the config have that entry, and lists each such policy as skipped", async () => {
    const own = ["ci-only", "unlisted", "ci-only"].flatMap((name) => ["--own-policy", name]);
    const { status, stdout } = await runCommand(["check", "--json", "--config", config, ...own]);
    const skipped = { outcome: "skipped", message: "needs your own policy pack" };
    expect([status, JSON.parse(stdout).policies.slice(10)]).toEqual([
      0,
      [
        { name: "ci-only", level: "advisory", ...skipped },
        { name: "unlisted", level: null, ...skipped },
      ],
    ]);
  });

  test.each([
    [["--config", config], /no policy named "ci-only".*--own-policy/s],
    [["--config", config, "--own-policy", "ci-onyl"], /no policy named "ci-only"/],
    [["--own-policy", "two-factor-enabled"], /cannot name "two-factor-enabled"/],
    [["--own-policy", "all"], /cannot name "all"/],
  ])("misuse %# ends with 2", async (args, words) => {
    expect(await runCommand(["check", ...args])).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(words),
    });
  });
});

describe("an account's token", () => {
  beforeEach(() => {
    standIn.logins.set(ACCOUNT_TOKEN, accountLogin(A, { expires_on: "2099-03-01T23:59:59Z" }));
    process.env.CLOUDFLARE_API_TOKEN = ACCOUNT_TOKEN;
  });

  test("is shown without a user's flags, and verified once", async () => {
    expect((await runCommand(["--show-secrets"])).stdout).toBe(`Account's token  ${TOKEN_ID}
Credential       API token from CLOUDFLARE_API_TOKEN
Expires          2099-03-01T23:59:59Z

Accounts (* is chosen)
*  ${A}  Production
`);
    expect([standIn.requests.length, standIn.sockets.length]).toEqual([2, 1]);
  });

  test("makes check skip the rules about a person, with the reason", async () => {
    const { status, stdout } = await runCommand(["check", "--json"]);
    const { userId, policies } = JSON.parse(stdout);
    const skipped = policies.filter(({ message }) => message?.includes("has no user"));
    expect([status, userId, skipped.map(({ name, outcome }) => `${outcome} ${name}`)]).toEqual([
      0,
      TOKEN_ID,
      ["skipped not-suspended", "skipped two-factor-enabled", "skipped no-super-admin"],
    ]);
  });
});

describe("check for a user with two accounts", () => {
  beforeEach(() => standIn.logins.set(TOKEN, memberLogin({ [A]: "Production", [B]: "Staging" })));

  test.each([
    [[], 0],
    [["--config", EXAMPLE_CONFIG], 1],
    [["--config", EXAMPLE_CONFIG, "--json"], 1],
  ])("with %j says once why none is chosen, and how to choose one", async (args, status) => {
    const finished = await runCommand(["check", ...args]);
    expect(finished.status).toBe(status);
    expectMentions(finished.output, ["none is named", `${A}  Production`, "--account"]);
    // The JSON lists that warning too.
    expect(finished.output.match(/Staging/g)).toHaveLength(args.includes("--json") ? 2 : 1);
    expectOmits(finished.output, ["command says why"]);
    expect(await runCommand(["check", ...args, "--account", A])).toMatchObject({
      status: 0,
      stderr: "",
    });
  });
});

describe("check with a named account that is not found", () => {
  const refused = failure(403, 9109, "Unauthorized to access requested resource");

  test.each([
    ["an id", B, [org(A, "Production")], 2],
    ["a name", "Staging", [org(A, "Production")], 2],
    ["a name that the account without an id does not have", "Staging", [org("0", "Own")], 2],
    ["a name that two accounts have", "Shop", [org(A, "Shop"), org(B, "Shop")], 2],
    ["an id that an account without one could have", B, [org("0", "Own")], 0],
    ["the name of an account without an id", "own", [org("0", "Own")], 0],
    ["that name as it is printed", "My Own", [org("0", "My  Own")], 0],
  ])("gives the reason for %s", async (_, account, organizations, status) => {
    Object.assign(standIn.script, { user: [userReply({ organizations })], accounts: [refused] });
    const finished = await runCommand(["check", "--account", account]);
    expect(finished.status).toBe(status);
    expect(finished.stderr).toContain(`"${account}" from --account`);
    expectOmits(finished.output, ["none is named"]);
  });

  test("exits with 1 where a rule fails too", async () => {
    process.env.CLOUDFLARE_DEFAULT_ACCOUNT_ID = B;
    expect(await runCommand(["check", "--config", STRICT_CONFIG])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining(`"${B}" from CLOUDFLARE_DEFAULT_ACCOUNT_ID`),
    });
  });
});

describe("the command advises only what it reads", () => {
  const chained = (code) => failure(400, 6003, "Invalid", { error_chain: [{ code }] });
  const several = userReply({ organizations: [org(A, "One"), org(B, "Two")] });

  test.each([
    ["no credential", { CLOUDFLARE_API_TOKEN: undefined }, {}, "Set CLOUDFLARE_API_TOKEN to"],
    [
      "a key alone",
      { CLOUDFLARE_API_TOKEN: "", CLOUDFLARE_API_KEY: KEY },
      {},
      "Set CLOUDFLARE_EMAIL to",
    ],
    ["a key as the token", {}, { user: [chained(6111)] }, "goes in CLOUDFLARE_API_KEY"],
    ["a token as the key", {}, { user: [chained(6103)] }, "goes in CLOUDFLARE_API_TOKEN"],
    ["an outage", {}, { user: [{ status: 503 }] }, "Try again later."],
    [
      "several accounts",
      {},
      { user: [several], accounts: [accountsPage([])] },
      "CLOUDFLARE_ACCOUNT_ID or --account",
    ],
  ])("%s", async (_, env, script, advice) => {
    Object.assign(standIn.script, script);
    const { output } = await runCommand([], { ...process.env, ...env });
    expect(output).toContain(advice);
    expect(output).not.toMatch(/stack config|argument|api(Token|Key)|maxRetries|timeoutSeconds/);
  });
});

describe("exit status 2", () => {
  test("a refused token gives the library's message alone", async () => {
    process.env.CLOUDFLARE_API_TOKEN = "wrong-token";
    expect(await runCommand(["check", "--json"])).toMatchObject({
      status: 2,
      stdout: "",
      stderr: expect.stringMatching(
        /^Cloudflare refused the API token from CLOUDFLARE_API_TOKEN .*\n.*User Details Read\.\n$/,
      ),
    });
  });

  test.each([
    [[TOKEN], "only command is check"],
    [["check", "policy.json"], "after --config"],
    [[`--token=${TOKEN}`], "--token"],
    [["--config", "policy.json"], "only with check"],
    [["check", "--show-secrets"], "takes no --show-secrets"],
    [["check", "--config"], "--config"],
    [["check", "--config", "a.json", "--config", "b.json"], "twice"],
    [["check", "--config", ""], "cannot be read"],
    [["--account", ""], "--account is empty"],
    [["--own-policy", "ci-only"], "only with check"],
    [["--expires-within", "21"], "only with check"],
    ...["soon", "1.5", "0", "-1", "", "1e3"].map((days) => [
      ["check", `--expires-within=${days}`],
      "whole number of days",
    ]),
    [["check", "--config", scratchFile("")], "It is empty"],
    [
      ["check", "--config", scratchFile({ "two-factor": "disabled" }, "typo.json")],
      'typo.json" is unusable. There is no policy named "two-factor"',
    ],
  ])("misuse %# sends nothing", async (args, words) => {
    const { status, stderr } = await runCommand(args);
    expect([status, stderr]).toEqual([2, expect.stringContaining(words)]);
    expectOmits(stderr, [TOKEN, "    at "]);
    expect(standIn.requests).toEqual([]);
  });
});
