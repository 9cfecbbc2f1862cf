import fc from "fast-check";
import { getCloudflareUser } from "../../provider";
import { userWith } from "../../tools/bench/bench";
import {
  ACCOUNT_ID,
  failure,
  success,
  USER_ID,
  wireOrganization as org,
} from "../../tools/standIn/wire";
import {
  A,
  countRequests,
  errorOf,
  userReply,
  useStandIn,
} from "../support/cloudflare";
import { runCommand } from "../support/command";

const standIn = useStandIn();

const inSmallHeap = (args = [], env = {}) =>
  runCommand(args, { ...process.env, ...env, NODE_OPTIONS: "--max-old-space-size=256" });

// Large answers are made as text, by putting it where the reply has this mark.
const HERE = "<here>";
const filled = ({ json, ...reply }, text: string) => ({
  ...reply,
  text: JSON.stringify(json).replace(`"${HERE}"`, () => text),
});
const repeated = (text: string, count: number) => `[${Array(count).fill(text)}]`;
const userWithField = (text: string) => filled(userReply({ unknown: HERE }), text);

async function expectRefusal(words: string) {
  const pages = [...(standIn.script.accounts ?? [])];
  expect(await inSmallHeap()).toMatchObject({ status: 2, stderr: expect.stringContaining(words) });
  standIn.script.accounts = pages;
  expect(await errorOf(getCloudflareUser())).toMatchObject({
    kind: "response",
    message: expect.stringContaining(words),
  });
}

describe("in a heap of 256 MB, the command refuses", () => {
  test.each([
    [
      "ten million levels of nesting",
      () => userWithField("[".repeat(1e7) + "]".repeat(1e7)),
      "limit of 2,000,000 values",
    ],
    ["ten million values", () => userWithField(repeated("0", 1e7)), "limit of 2,000,000 values"],
    [
      "900,000 objects",
      () => userWithField(repeated("{}", 900_000)),
      "limit of 100,000 lists and objects",
    ],
    [
      "an error of 30 MB",
      () => failure(400, 7003, "a@b. ".repeat(6e6)),
      "limit of 1,000,000 characters",
    ],
    [
      "a name of 30 MB",
      () => userReply({ organizations: [org(A, "a ".repeat(15e6))] }),
      "limit of 1,000,000 characters",
    ],
  ])("%s", async (_, reply, words) => {
    standIn.script.user = [reply()];
    await expectRefusal(words);
    expect(standIn.requests).toHaveLength(2);
  });

  test.each([
    ["10,000 new accounts", 10_000, "", "limit of 100,000 lists and objects"],
    ["3 MB of names", 3, "x".repeat(999_999), "limit of 32 MiB"],
  ])("a list with %s on every page", async (_, perPage, name, words) => {
    const id = (page, n) => String(page * perPage + n).padStart(32, "0");
    standIn.script.user = [userReply({ organizations: [] })];
    standIn.script.accounts = Array.from({ length: 15 }, (_, page) =>
      success(Array.from({ length: perPage }, (_, n) => ({ id: id(page, n), name }))),
    );
    await expectRefusal(words);
  });
});

describe("in that heap, the command reads", () => {
  test("5,000 organizations with 120 permissions each", async () => {
    standIn.script.user = [userWith(5000)];
    const { status, stdout } = await inSmallHeap(["--json", "--account", ACCOUNT_ID]);
    expect(status).toBe(0);
    const { organizations } = JSON.parse(stdout);
    expect(organizations.flatMap(({ permissions }) => permissions)).toHaveLength(5000 * 120);
  });
});

test("brackets, commas and escaped quotes in a string count as no values", async () => {
  const text = `\\"${"[{,".repeat(300_000)}\\`;
  standIn.script.user = [userReply({ unknown: [text, text, text] })];
  expect((await getCloudflareUser()).id).toBe(USER_ID);
});

test("a long outage with a large error page stays an outage", async () => {
  const text = `<html><img src="data:${"A".repeat(20e6)}"></html>`;
  standIn.script.user = [{ status: 503, text }];
  expect(await errorOf(getCloudflareUser({ maxRetries: 1 }))).toMatchObject({
    kind: "unavailable",
  });
  expect(countRequests(standIn)).toBe(2);
});
