import fc from "fast-check";
import { getCloudflareUser } from "../../provider";
import { chooseAmong } from "../../provider/cloudflare/identity/accounts";
import { isMasked, safeText } from "../../provider/cloudflare/text";
import { TOKEN } from "../../tools/standIn/server";
import {
  A,
  ACCOUNT_TOKEN,
  B,
  DEFAULT_NAMES,
  expectMentions,
  expectOmits,
  MASKED_NAME,
  memberLogin,
  useStandIn,
} from "../support/cloudflare";
import { runCommand } from "../support/command";
import { pretendRun } from "../support/pretendRun";
import { stateWith } from "../support/state";

const standIn = useStandIn();
beforeEach(() => standIn.logins.set(TOKEN, memberLogin(DEFAULT_NAMES)));

const MAILBOXES = ["alice", "bob"];
const ADVICE = /run: node_modules\/\.bin\/cloudflare-user (--show-secrets)$/m;

test.each([
  ["none is chosen", []],
  ["one is chosen", ["--account", A]],
  ["a name is mistyped", ["--account", "bobb@example.com's Account"]],
])("where %s, the command says once how to tell two default names apart", async (_, args) => {
  const { output } = await runCommand(args);
  expectOmits(output, MAILBOXES);
  expect(output.match(/--show-secrets/g)).toHaveLength(1);

  const { stdout: whole } = await runCommand([...args, ADVICE.exec(output)[1]]);
  expect(whole).not.toMatch(ADVICE);
  const [bobs] = /\w{32}(?= +bob@example.com's Account)/.exec(whole);
  expect((await getCloudflareUser({ account: bobs })).accountId).toBe(B);
});

test("a list without a masked name has no such advice", async () => {
  standIn.logins.set(TOKEN, memberLogin({ [A]: "Production", [B]: "*** Staging @ home ***" }));
  for (const args of [[], ["--account", A]]) {
    expectOmits((await runCommand(args)).output, ["--show-secrets"]);
  }
});

describe("a masked name that is given as the account", () => {
  const CAUSE = `"${MASKED_NAME}" from --account is a masked name`;

  test.each([
    ["two default names", TOKEN, memberLogin(DEFAULT_NAMES)],
    ["one default name", TOKEN, memberLogin({ [A]: DEFAULT_NAMES[A] })],
    ["an account of that very name", TOKEN, memberLogin({ [A]: "Shop", [B]: MASKED_NAME })],
    [
      "an account's token",
      ACCOUNT_TOKEN,
      { owner: A, accounts: [{ id: A, name: DEFAULT_NAMES[A] }] },
    ],
  ])("matches none, and its fix is the id: %s", async (_, token, login) => {
    standIn.logins.set(token, login);
    process.env.CLOUDFLARE_API_TOKEN = token;
    const { status, stderr } = await runCommand(["check", "--account", MASKED_NAME]);
    expect(status).toBe(2);
    expectMentions(stderr, [CAUSE, A, "--show-secrets", "Give the account's id"]);
    expectOmits(stderr, [...MAILBOXES, "invitation", "another account", "missing id"]);
  });

  test("says how to get an id that Cloudflare left out", async () => {
    standIn.logins.set(TOKEN, { ...memberLogin({ 0: DEFAULT_NAMES[A] }), accounts: [] });
    const { accountIdError } = await getCloudflareUser({ account: MASKED_NAME });
    expectMentions(accountIdError, ["is a masked name", "Account Settings Read"]);
  });

  test("leads a deployed stack back to its own account", async () => {
    const config = { "cloudflare-user:account": MASKED_NAME };
    const { refusal } = await pretendRun({
      args: {},
      config,
      state: stateWith({ inUse: [A], pin: A }),
    });
    expectMentions(refusal, ["is a masked name", `pulumi config set cloudflare-user:account ${A}`]);
    expectOmits(refusal, MAILBOXES);
  });

  test("matches none, whatever the address", () => {
    fc.assert(
      fc.property(fc.emailAddress(), fc.string(), (address, rest) => {
        const shown = safeText(`${address} ${rest}`);
        fc.pre(address.length < 150);
        expect(isMasked(shown)).toBe(true);
        expect(chooseAmong([{ id: A, name: shown }], [], shown).matches).toEqual([]);
      }),
      { seed: 20_261_224, numRuns: 200 },
    );
  });
});
