import {
  accountsPage,
  failure,
  success,
  USER_ID,
  wireOrganization as org,
} from "../../tools/standIn/wire";
import { A, B, C, EMAIL, userReply } from "../support/cloudflare";
import { testWireCases } from "../support/wireCases";

const DEFAULT_NAME = "Alice@example.com's Account";
const memberOf = (...organizations) => [userReply({ organizations })];
const listing = (namesById) => [
  accountsPage(Object.entries(namesById).map(([id, name]) => ({ id, name }))),
];
const invited = (id, name) => org(id, name, { status: "invited" });
const refused = [failure(403, 9109, "Unauthorized to access requested resource")];
const numbered = (count) =>
  Array.from({ length: count }, (_, n) => ({
    id: n.toString(16).padStart(32, "f"),
    name: `Account ${n}`,
  }));
const none = { accountId: null };

describe("ids that /user does not give", () =>
  testWireCases([
    {
      name: "the id 0 is resolved through the account list",
      user: memberOf(org("0", DEFAULT_NAME)),
      accounts: listing({ [A]: DEFAULT_NAME }),
      result: { accountId: A, organizations: [{ id: A }] },
      requests: { user: 1, accounts: 1 },
    },
    {
      name: "the id 0 is never handed out",
      user: memberOf(org("0", "Personal")),
      accounts: refused,
      result: { id: USER_ID, accountId: null, organizations: [{ id: null, name: "Personal" }] },
      mentions: ["Account Settings Read"],
      requests: { accounts: 1 },
    },
    {
      name: "an account without an id still counts",
      user: memberOf(org("0", "Personal"), org(B, "Production")),
      accounts: refused,
      result: none,
      mentions: ["Personal", B, "Account Settings Read"],
    },
    {
      name: "a named account is chosen beside one without an id",
      args: { account: "Production" },
      user: memberOf(org("0", "Personal"), org(B, "Production")),
      accounts: refused,
      result: { accountId: B },
      requests: { accounts: 1 },
    },
    {
      name: "a name that two accounts have fills in no id",
      user: memberOf(org("0", "Shop")),
      accounts: listing({ [A]: "Shop", [B]: "shop" }),
      result: { accountId: null, organizations: [{ id: null }] },
    },
    {
      name: "another organization's id is not filled in",
      user: memberOf(org("0", "Shop"), org(A, "Shop")),
      accounts: listing({ [A]: "Shop" }),
      result: { accountId: A, organizations: [{ id: null }, { id: A }] },
    },
    {
      name: "a listed account with the id 0 is not chosen",
      user: memberOf(),
      accounts: listing({ 0: "Personal" }),
      result: none,
    },
    {
      name: "organizations absent, one account listed",
      user: [success({ id: USER_ID, betas: [] })],
      accounts: listing({ [A]: "Production" }),
      result: { accountId: A, organizations: null },
    },
  ]));

describe("several accounts", () =>
  testWireCases([
    {
      name: "several accounts and none named",
      user: memberOf(org(A, DEFAULT_NAME), org(B, "Production")),
      accounts: listing({ [A]: DEFAULT_NAME, [B]: "Production" }),
      result: none,
      mentions: [A, B, "Production", "CLOUDFLARE_ACCOUNT_ID", "the id of one"],
      omits: [EMAIL],
    },
    {
      name: "several accounts, the token reaches one",
      user: memberOf(org(A, "Staging"), org(B, "Production")),
      accounts: listing({ [B]: "Production" }),
      result: { accountId: B },
    },
    {
      name: "named by the environment",
      env: { CLOUDFLARE_API_TOKEN: "test-token", CLOUDFLARE_ACCOUNT_ID: B },
      user: memberOf(org(A, "Production"), org(B, "Staging")),
      accounts: [failure(503, 0, "Unavailable")],
      result: { accountId: B },
    },
    {
      name: "named by its name, as typed, over the environment",
      env: { CLOUDFLARE_API_TOKEN: "test-token", CLOUDFLARE_ACCOUNT_ID: A },
      args: { account: " staging " },
      user: memberOf(org(A, "Production"), org(B, "Staging")),
      accounts: refused,
      result: { accountId: B },
    },
    ...[
      [B.toUpperCase(), "Staging"],
      ["CAFE\u0301", " Caf\u00e9 "],
      ["STRASSE", "Straße"],
      ["Bearer Bonds", "Bearer Bonds"],
      ["Acme Ltd", "Acme  Ltd"],
      ["Acme Ltd", "Acme\u200bLtd"],
      ['"Acme"', '"Acme"'],
    ].map(([account, name]) => ({
      name: `"${account}" finds the account "${name}"`,
      args: { account },
      user: memberOf(org(A, "Bonds"), org(B, name)),
      accounts: listing({ [A]: "Bonds", [B]: name }),
      result: { accountId: B },
    })),
    {
      name: "a printed name, like an exact one, finds a membership that the token does not list",
      args: { account: "Acme Ltd" },
      user: memberOf(org(A, "Bonds"), org(B, "Acme  Ltd")),
      accounts: listing({ [A]: "Bonds" }),
      result: none,
      mentions: [`does not seem to reach Cloudflare account ${B}`],
    },
    {
      name: "of two names that print alike, the exact one wins",
      args: { account: "Acme Ltd" },
      user: memberOf(org(A, "Acme  Ltd"), org(B, "Acme Ltd")),
      accounts: [failure(503, 0, "Unavailable")],
      result: { accountId: B },
    },
    {
      name: "also where the other has quotes, which a paste loses",
      args: { account: '"Acme"' },
      user: memberOf(org(A, '"Acme"'), org(B, "Acme")),
      accounts: refused,
      result: { accountId: B },
    },
    {
      name: "also where only the account list has it",
      args: { account: "Acme Ltd" },
      user: memberOf(org(A, "Acme  Ltd")),
      accounts: listing({ [A]: "Acme  Ltd", [B]: "Acme Ltd" }),
      result: { accountId: B },
    },
    {
      name: "and where it is an invitation, so that none is chosen",
      args: { account: "Acme Ltd" },
      user: memberOf(org(A, "Acme  Ltd"), invited(B, "Acme Ltd")),
      accounts: refused,
      result: none,
    },
    {
      name: "two names that print alike, of which neither is exact, choose neither",
      args: { account: "Acme Ltd" },
      user: memberOf(org(A, "Acme  Ltd"), org(B, "Acme\tLtd")),
      accounts: refused,
      result: none,
      mentions: ["2 accounts match", "id instead"],
    },
    {
      name: "the named account is not the user's",
      args: { account: C },
      accounts: listing({ [A]: "Production" }),
      result: none,
      mentions: [C, A],
    },
    {
      name: "a name that two accounts have chooses neither",
      args: { account: "Shop" },
      user: memberOf(org(A, "Shop"), org(B, "SHOP")),
      accounts: refused,
      result: none,
      mentions: [A, B, "id instead"],
    },
    {
      name: "an account named after another's id does not stand in for it",
      args: { account: B },
      user: memberOf(org(A, B), org(B, "Production")),
      accounts: refused,
      result: { accountId: B },
    },
    {
      name: "an account that is listed twice is one account",
      user: memberOf(org(A, "Production"), org(A.toUpperCase(), "Production")),
      result: { accountId: A },
      requests: { accounts: 0 },
    },
    {
      name: "the reason lists 20 accounts at most",
      user: memberOf(),
      accounts: [accountsPage(numbered(23))],
      result: none,
      mentions: ["Account 0", "Account 6", "and 3 more"],
      omits: ["Account 7"],
    },
    {
      name: "the reason holds no control character, address or credential",
      args: { account: `test-token ${EMAIL}` },
      user: memberOf(),
      accounts: listing({ [A]: "Red\u001b[31m\n::error::<{%fg 1%}>\u202e" }),
      result: none,
      mentions: ["Red [31m ::error::"],
      omits: ["\u001b", "\u202e", "<{%", EMAIL],
    },
  ]));

describe("invitations", () =>
  testWireCases([
    {
      name: "an invitation is not a membership",
      user: memberOf(invited(A, "Agency"), org(B, "Production")),
      result: { accountId: B, organizations: [{ status: "invited" }, { status: "member" }] },
      requests: { accounts: 0 },
    },
    {
      name: "a listed invitation is not chosen, even by its id",
      args: { account: A },
      user: memberOf(invited(A, "Agency")),
      accounts: listing({ [A]: "Agency" }),
      result: none,
      mentions: ["invitation"],
    },
    {
      name: "an invitation with the id 0 is known by its name",
      user: memberOf(invited("0", "Agency")),
      accounts: listing({ [A]: "Agency", [B]: "Production" }),
      result: { accountId: B },
    },
    {
      name: "an account that may be the invitation is not chosen",
      args: { account: A },
      user: memberOf(invited("0", "Agency")),
      accounts: listing({ [A]: "Agency", [B]: "Agency" }),
      result: none,
    },
    {
      name: "an unknown status passes, and is no membership",
      user: memberOf(org(A, "Agency", { status: "pending" })),
      accounts: listing({ [A]: "Agency" }),
      result: { accountId: null, organizations: [{ status: "pending" }] },
    },
  ]));

describe("the account list", () => {
  const three = [
    { id: A, name: "First" },
    { id: B, name: "Second" },
    { id: C, name: "Last" },
  ];
  testWireCases([
    {
      name: "the account is on the second page",
      args: { account: "Last" },
      user: memberOf(),
      accounts: [accountsPage(three, 1, 2), accountsPage(three, 2, 2)],
      result: { accountId: C },
      requests: { accounts: 2 },
    },
    {
      name: "the server ignores page and repeats itself",
      user: memberOf(),
      accounts: listing({ [A]: "Production" }),
      result: { accountId: A },
      requests: { accounts: 1 },
    },
    {
      name: "a list that repeats 50 of its 120 accounts is said to be short",
      args: { account: "Account 70" },
      user: memberOf(),
      accounts: [accountsPage(numbered(120))],
      result: none,
      mentions: ["none matches", "only 50 of the 120"],
      omits: ["invitation", "Account Settings Read", "Correct the setting"],
      requests: { accounts: 2 },
    },
    {
      name: "such a list still gives an account that it has",
      args: { account: "Account 7" },
      user: memberOf(),
      accounts: [accountsPage(numbered(120))],
      result: { accountId: numbered(8)[7].id },
    },
    {
      name: "an empty list of three accounts is short too",
      user: memberOf(),
      accounts: [accountsPage(three, 2)],
      result: none,
      mentions: ["only 0 of the 3"],
    },
    ...[1, 0].flatMap((total_count) => {
      const page = (id) => success([{ id }], { result_info: { total_pages: 2, total_count } });
      return [
        {
          name: `a first of two pages is not the end, although the count is ${total_count}`,
          args: { account: B },
          user: memberOf(),
          accounts: [page(A), page(B)],
          result: { accountId: B },
        },
        {
          name: `nor is its account the only one where the second repeats it, with the count ${total_count}`,
          user: memberOf(),
          accounts: [page(A)],
          result: none,
          mentions: ["only 1 of the 2 pages"],
        },
      ];
    }),
    {
      name: "a whole list is not",
      args: { account: "Other" },
      user: memberOf(),
      accounts: [accountsPage(three, 1, 2), accountsPage(three, 2, 2)],
      result: none,
      mentions: ["invitation"],
      omits: ["listed only"],
    },
    {
      name: "without totals, a page with nothing new is the end",
      user: memberOf(),
      accounts: [success([{ id: A, name: "Production" }])],
      result: { accountId: A },
      requests: { accounts: 2 },
    },
    {
      name: "a refusal on the second page does not leave the first as the only account",
      user: memberOf(org(A, "First"), org(B, "Second")),
      accounts: [accountsPage(three, 1, 1), ...refused],
      result: none,
    },
    {
      name: "an outage of the account list fails the read",
      args: { maxRetries: 0 },
      user: memberOf(org("0", "Personal")),
      accounts: [{ status: 503, text: "upstream connect error" }],
      error: "unavailable",
      mentions: ["503"],
    },
    ...[
      failure(429, 10502, "Too many authentication failures. Please try again later."),
      failure(403, 9109, "Max auth failures reached"),
    ].map((lockOut) => ({
      name: `a lock-out with code ${lockOut.json.errors[0].code} is no missing permission`,
      user: memberOf(org("0", "Personal")),
      accounts: [lockOut],
      error: "auth",
      mentions: ["locked"],
      requests: { accounts: 1 },
    })),
    ...[failure(403, 10000, "Forbidden"), failure(403, 9109, "Invalid access token")].map(
      (other) => ({
        name: `the refusal "${other.json.errors[0].message}" counts as no list`,
        user: memberOf(org("0", "Personal")),
        accounts: [other],
        result: none,
      }),
    ),
    {
      name: "a firewall page in place of the list fails the read",
      user: memberOf(org("0", "Personal")),
      accounts: [{ status: 403, text: "<html>" }],
      error: "response",
    },
    {
      name: "a list of the wrong type fails the read",
      user: memberOf(org("0", "Personal")),
      accounts: [success("none")],
      error: "response",
      mentions: ["result"],
    },
  ]);
});
