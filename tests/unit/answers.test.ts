import { getCloudflareUser } from "../../provider";
import { withClient } from "../../provider/cloudflare/api/client";
import { readIdentity } from "../../provider/cloudflare/identity/read";
import { resolveSettings } from "../../provider/cloudflare/settings/resolve";
import {
  accountsPage,
  edgeFailure,
  failure,
  INTERNAL_ERROR,
  wireOrganization,
} from "../../tools/standIn/wire";
import {
  A,
  ACCOUNT_TOKEN,
  countRequests,
  EMAIL,
  errorOf,
  KEY,
  userReply,
  useStandIn,
} from "../support/cloudflare";
import { runCommand } from "../support/command";

// The clock is fake for the waits between attempts alone. The sockets are real.
jest.mock("node:timers/promises", () => ({
  ...jest.requireActual("node:timers/promises"),
  setTimeout: async () => undefined,
}));

const standIn = useStandIn();

const MAX_RETRIES = 2;
const ORDINARY = [200, 400, 401, 403, 404];
const OUTAGE = [408, 500, 502, 503, 504, 522];
const EVERY = [...ORDINARY, 429, ...OUTAGE];

const LOCK_OUTS = [
  [10502, "Too many authentication failures. Please try again later."],
  [9109, "Max auth failures reached"],
];
const RATE_LIMITS = [
  [971, "Please wait and consider throttling your request speed"],
  [10429, "Rate limited"],
];
const INTERNAL = [10000, 10001, 10500].map((code) => [code, INTERNAL_ERROR]);
const REFUSALS = [
  [1000, "Invalid API Token"],
  [6003, "Invalid request headers"],
  [9103, "Unknown X-Auth-Key or X-Auth-Email"],
  [9106, "Authentication failed (status: 400)"],
  [9109, "Invalid access token"],
  [9109, "Unauthorized to access requested resource"],
  [9109, "Valid user-level authentication not found"],
  [10000, "Authentication error"],
  [10001, "Unable to authenticate request"],
];

const under = (statuses, errors) =>
  statuses.flatMap((status) => errors.map(([code, text]) => failure(status, code, text)));
const pages = (statuses) => statuses.map((status) => ({ status, text: "<html>" }));
const chained = ([code, message]) =>
  failure(400, 6003, "Invalid request headers", { error_chain: [{ code, message }] });

const ROWS = [
  {
    name: "a lock-out",
    replies: [...under(EVERY, LOCK_OUTS), ...LOCK_OUTS.map(chained)],
    kind: "auth",
    says: /locked this credential out/,
  },
  {
    name: "a rate limit",
    replies: [
      ...under([429], [...REFUSALS, ...INTERNAL]),
      ...under(EVERY, RATE_LIMITS),
      ...RATE_LIMITS.map(chained),
      ...pages([429]),
      edgeFailure(429, 1015, "Error 1015: You are being rate limited"),
    ],
    kind: "rate-limit",
    says: /rate limit/,
    isRetried: true,
  },
  {
    name: "an outage",
    replies: [
      ...under(OUTAGE, REFUSALS),
      ...under([...ORDINARY, ...OUTAGE], INTERNAL),
      ...INTERNAL.map(chained),
      ...pages(OUTAGE),
      ...OUTAGE.map((status) => edgeFailure(status, status, `Error ${status}`)),
    ],
    kind: "unavailable",
    says: /failed at the server/,
    isRetried: true,
  },
  {
    name: "a wrong route",
    replies: under(ORDINARY, [
      [7000, "No route for that URI"],
      [7000, ""],
      [10404, "No route for that URI"],
    ]),
    kind: "response",
    says: /no such route.*\n.*not checked/,
  },
  {
    name: "a refusal",
    replies: [
      ...under(ORDINARY, REFUSALS),
      failure(400, 7000, "No route for that URI", { error_chain: [{ code: 1000 }] }),
    ],
    kind: "auth",
    says: /Cloudflare refused/,
  },
  {
    name: "a block",
    // The edge's code 1000 is not the API's "Invalid API Token".
    replies: [
      ...pages([403]),
      ...ORDINARY.flatMap((status) =>
        [1000, 1010, 1020].map((code) => edgeFailure(status, code, "Access denied")),
      ),
    ],
    kind: "response",
    says: /firewall/,
  },
];

const CREDENTIALS = {
  "a user's token": {},
  "a Global API key": { apiKey: KEY, email: EMAIL },
  "an account's token": { apiToken: ACCOUNT_TOKEN },
};

const BLAME = /refused|mistyped|revoked|permission|Settings Read|Details Read|replace/i;

/** Checks the kind, the words and the number of requests for each of the row's replies. */
async function expectRow({ replies, kind, says, isRetried }, path: string, args, work) {
  const settings = resolveSettings({ ...args, maxRetries: MAX_RETRIES }, {});
  for (const reply of replies) {
    standIn.script[path] = [reply];
    standIn.requests.length = 0;
    const error = await errorOf(withClient(settings, (client) => work(client, settings)));
    expect({
      reply,
      kind: error.kind,
      message: error.message,
      blames: BLAME.test(error.message),
      requests: countRequests(standIn, path),
    }).toEqual({
      reply,
      kind,
      message: expect.stringMatching(says),
      blames: kind === "auth",
      requests: isRetried ? 1 + MAX_RETRIES : 1,
    });
  }
}

describe.each(Object.entries(CREDENTIALS))("with %s", (_, args) => {
  const owner = args.apiToken ? "account" : "user";
  const PATHS = {
    user: (client) => client.user(),
    accounts: (client) => client.accounts(owner),
    zones: (client) => client.zoneAccounts(),
    [`accounts/${A}/tokens/verify`]: (client) => client.accountToken(A),
    "user/tokens/verify": (client) => client.userToken(false),
  };

  test.each(ROWS)("$name has its kind and its number of requests on every path", async (row) => {
    for (const [path, ask] of Object.entries(PATHS)) await expectRow(row, path, args, ask);
  });

  // A plain refusal of a list is the one answer that a read can go on after.
  test.each(ROWS.filter(({ name }) => name !== "a refusal"))(
    "$name fails the read at any step, and never passes for a missing permission",
    async (row) => {
      const read = (client, settings) => readIdentity(settings, client);
      const steps =
        owner === "user"
          ? ["user", "accounts"]
          : ["accounts", "zones", `accounts/${A}/tokens/verify`];
      for (const path of steps) {
        Object.assign(standIn.script, {
          user: [userReply({ organizations: [wireOrganization("0", "Production")] })],
          accounts: [accountsPage([])],
          zones: [accountsPage([{ account: { id: A } }])],
        });
        await expectRow(row, path, args, read);
      }
    },
  );
});

test("check cannot check while the account list has an outage, and advises no permission", async () => {
  standIn.script.user = [userReply({ organizations: [wireOrganization("0", "Production")] })];
  standIn.script.accounts = [failure(500, 10000, INTERNAL_ERROR)];
  const { status, output } = await runCommand(["check"]);
  expect([status, output]).toEqual([2, expect.stringContaining("failed at the server")]);
  expect(output).not.toMatch(BLAME);
});

test.each(["", "/client", "/gateway-secret/v4"])(
  "a base URL with the path %j is told how Cloudflare's ends, and its path is not printed",
  async (path) => {
    const baseUrl = new URL(standIn.baseUrl).origin + path;
    const { message } = await errorOf(getCloudflareUser({ baseUrl }));
    expect(message).toMatch(/leads to 127\.0\.0\.1:\d+\. It does not end in \/client\/v4,/);
    expect(message).not.toContain("gateway-secret");
  },
);

test("nothing is said of a path that is right, or that led to the API", async () => {
  standIn.script.user = [failure(404, 7000, "No route for that URI")];
  standIn.script["/gateway/user"] = [failure(403, 9109, "Invalid access token")];
  for (const baseUrl of [`${standIn.baseUrl}/`, new URL("/gateway", standIn.baseUrl).href]) {
    expect((await errorOf(getCloudflareUser({ baseUrl }))).message).not.toContain("/client/v4");
  }
});

test.each([
  ["Error 522: Connection timed out", "(HTTP 522, Error 522: Connection timed out,"],
  ["Connection 15220 timed out", "(HTTP 522, 522 Connection 15220 timed out,"],
])("the edge's title %j is quoted with its code, once", async (title, quoted) => {
  standIn.script.user = [edgeFailure(522, 522, title)];
  expect((await errorOf(getCloudflareUser())).message).toContain(quoted);
});
