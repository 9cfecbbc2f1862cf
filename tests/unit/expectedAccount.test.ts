import { createProvider } from "../../provider/runtime";
import { TOKEN } from "../../tools/standIn/server";
import { accountsPage, wireOrganization as org, wireUser } from "../../tools/standIn/wire";
import {
  A,
  accountLogin,
  B,
  C,
  countRequests,
  EMAIL,
  memberLogin,
  useStandIn,
} from "../support/cloudflare";
import { pretendRun } from "../support/pretendRun";
import { stateWith } from "../support/state";

const standIn = useStandIn();

/** A member of these accounts, whose token may list those. */
const member = (joined: string[], listed: string[] = []) => ({
  user: wireUser({ organizations: joined.map((id) => org(id, `Account ${id}`)) }),
  accounts: listed.map((id) => ({ id, name: `Account ${id}` })),
});

async function read(login, expectedAccounts, args = {}, stored = {}) {
  standIn.logins.set(TOKEN, login);
  const settings = { args, config: {}, expectedAccounts };
  return (await createProvider().read("user", { ...stored, settings })).props;
}

const invited = {
  user: wireUser({ organizations: [org(A, "A", { status: "invited" }), org(B, "B"), org(C, "C")] }),
  accounts: [],
};

test.each([
  ["the one expected account, among several", member([A, B], [A, B]), [B], {}, B],
  ["the same where the list is empty", member([A, B]), [A], {}, A],
  ["none where two are expected", member([A, C]), [A, B], {}, null],
  ["none where the expected one is not among them", member([B, C]), [A], {}, null],
  ["none where the user is only invited to it", invited, [A], {}, null],
  ["the only one that the token lists, expected or not", member([A, B], [B]), [A], {}, B],
  ["a named account over the expected one", member([A, B]), [A], { account: B }, B],
  ["none where the named one is not found", member([A, B]), [A], { account: C }, null],
])("the provider chooses %s", async (_, login, expected, args, accountId) => {
  expect(await read(login, expected, args)).toMatchObject({
    accountId,
    accountIdError: accountId ? null : expect.any(String),
  });
});

test("the provider obeys SST's variable", async () => {
  process.env.CLOUDFLARE_DEFAULT_ACCOUNT_ID = B;
  expect((await read(member([A, B]), [A])).accountId).toBe(B);
});

test.each([
  ["a member of both accounts", member([A, B], [A, B]), [], false],
  ["a member of both whose token lists none", member([A, B]), [], false],
  ["a member of both whose token is for the new one", member([A, B], [B]), [A], true],
  ["a member of the new one alone", member([B]), [A], true],
  ["a member of an account without an id", member(["0", B]), [], false],
  ["the new account's own token", accountLogin(B), [A], true],
])("what is out of reach for %s", async (_, login, unreached, isOnlyAccount) => {
  expect((await read(login, [A], { account: B })).provenance).toMatchObject({
    unreached,
    isOnlyAccount,
  });
});

test.each([
  [
    "only that of a stack's one account",
    member([A, B], [A, B]),
    { expectedAccounts: [A] },
    { [A]: `Account ${A}` },
  ],
  [
    "those of the chosen account and the stack's",
    member([A, B, C], [A, B, C]),
    { expectedAccounts: [A], otherAccounts: [B] },
    { [A]: `Account ${A}`, [B]: `Account ${B}` },
  ],
  [
    "that of a token's own account",
    accountLogin(B),
    { expectedAccounts: [A] },
    { [B]: "Production" },
  ],
  [
    "them without an address or the credential",
    memberLogin({ [B]: `${EMAIL}'s\n${TOKEN}` }),
    { expectedAccounts: [A] },
    { [B]: "***@example.com's [redacted]" },
  ],
])("as names, the provider gives %s", async (_, login, accounts, names) => {
  standIn.logins.set(TOKEN, login);
  const settings = { args: {}, config: {}, ...accounts };
  const { props } = await createProvider().read("user", { settings });
  expect(props.provenance.names).toEqual(names);
});

test.each([[[]], [[A]], [[B]], [[A, B]]])(
  "no list is asked for where %j is expected",
  async (ids) => {
    expect((await read(member([A]), ids)).accountId).toBe(A);
    expect(countRequests(standIn, "accounts")).toBe(0);
  },
);

describe("where no account is chosen for a stack that expects one", () => {
  async function messageOf(login, args, inUse = [A]) {
    standIn.logins.set(TOKEN, login);
    const state = stateWith({ inUse, pin: inUse.length === 1 ? A : undefined });
    const { refusal, failure } = await pretendRun({ args, config: {}, state });
    return refusal ?? failure;
  }
  const REPLACE = `replace the API token from CLOUDFLARE_API_TOKEN with one for account ${A}`;
  const hidden = { ...accountLogin(B), accounts: [] };

  test.each([
    ["its id, for a stranger", member([B]), { account: A }, `credential is wrong.*${REPLACE}\\.`],
    [
      "its name, for a stranger",
      member([B]),
      { account: "Shop" },
      `credential is wrong.*${REPLACE}, and set`,
    ],
    ["nothing, for a stranger with two", member([B, C]), {}, `credential is wrong.*${REPLACE}\\.`],
    [
      "nothing, for a user without any",
      member([]),
      {},
      `credential is wrong.*${REPLACE}\\.\\n.*invitation`,
    ],
    [
      "its id, for a user who is only invited",
      invited,
      { account: A },
      `${REPLACE}\\.\\n.*invitation`,
    ],
    [
      "its id, for another account's token",
      accountLogin(B),
      { account: A },
      "token may be.*replace the token or correct the setting",
    ],
    [
      "its name, for such a token",
      accountLogin(B),
      { account: "Shop" },
      `credential is wrong.*${REPLACE}, and set`,
    ],
    ["nothing, for a token that is shown none", hidden, {}, "to the account's id"],
    ["nothing, for an account without an id", member(["0"]), {}, "To get the id"],
    [
      "a wrong name, for a member",
      member([A]),
      { account: "Shop" },
      `setting is wrong.*argument to ${A}\\.$`,
    ],
  ])("the error for %s says where the stack is, and what to do", async (_, login, args, fix) => {
    const message = await messageOf(login, args);
    expect(message).toContain(`This stack is in Cloudflare account ${A}`);
    expect(message).toContain("API token from CLOUDFLARE_API_TOKEN");
    expect(message).toMatch(new RegExp(fix, "s"));
  });

  test.each([
    ["a deployed stack", member([B]), [A]],
    ["a new stack", member([B]), []],
    ["a new stack, without any account", member([]), []],
  ])(
    "a colleague who is not in the account is told to ask for access, in %s",
    async (_, login, expected) => {
      expect(await messageOf(login, { account: A }, expected)).toMatch(/no access.*ask/);
    },
  );

  test.each([B, "Shop"])(
    "an argument that names %s is told what a second account needs",
    async (account) => {
      const message = await messageOf(accountLogin(A), { account }, [A, C]);
      expect(message).toMatch(/second account needs a token of its own.*apiToken.*Provider/);
      expect(message).not.toContain("with one for");
    },
  );

  test.each([
    ["the credential", member([B]), A, /Correct the setting|setting is wrong/],
    ["a limited token", member([A, B], [B]), A, /Use a token|setting is wrong/],
    ["the setting", member([A]), "Shop", /a credential of|credential is wrong|invitation/],
    ["the setting, beside a limited token", member([A, B], [A]), B, /Use a token|invitation/],
  ])("where %s is wrong, there is one piece of advice", async (_, login, account, other) => {
    const message = await messageOf(login, { account });
    expect(message.match(/Most likely/g)).toHaveLength(1);
    expect(message).not.toMatch(other);
  });

  test("an account's token is not told to accept an invitation", async () => {
    expect(await messageOf(accountLogin(B), { account: "Shop" })).not.toContain("invitation");
  });

  test("a member of both its accounts is told to name one, and is not blamed", async () => {
    const message = await messageOf(member([A, B, C]), {}, [A, B]);
    expect(message).toMatch(/account argument to the id of one/);
    expect(message).not.toContain("wrong");
  });

  test("of its two accounts, the credential must reach the one that is named", async () => {
    process.env.CLOUDFLARE_ACCOUNT_ID = A;
    expect(await messageOf(member([C]), {}, [A, B])).toContain(`${REPLACE}.`);
  });

  test("a list that Cloudflare has cut short does not blame the credential", async () => {
    standIn.script.accounts = [accountsPage([{ id: B }, { id: A }], 1, 1)];
    const message = await messageOf(member([]), { account: A });
    expect(message).toMatch(
      new RegExp(`is in Cloudflare account ${A}.*only 1 of the 2.*again`, "s"),
    );
    expect(message).not.toMatch(/wrong|replace|invitation/);
  });
});
