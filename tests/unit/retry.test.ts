import { setTimeout as sleep } from "node:timers/promises";
import { getCloudflareUser } from "../../provider";
import { createProvider } from "../../provider/runtime";
import { TOKEN } from "../../tools/standIn/server";
import { failure, USER_ID } from "../../tools/standIn/wire";
import { EMAIL, expectOmits, userReply, useStandIn } from "../support/cloudflare";
import { runCommand } from "../support/command";

// The clock is fake for the waits between attempts alone. The sockets are real.
jest.mock("node:timers/promises", () => ({
  ...jest.requireActual("node:timers/promises"),
  setTimeout: jest.fn(async () => undefined),
}));
afterEach(() => jest.restoreAllMocks().clearAllMocks());

const standIn = useStandIn();
const asking = (status, wait) => ({ status, headers: { "retry-after": wait }, text: "Later" });
const waits = () => jest.mocked(sleep).mock.calls.map(([milliseconds]) => milliseconds);

test.each([
  [429, "1", 1000, 1000],
  [503, "2", 2000, 2000],
  [503, "60", 60_000, 60_000],
  [502, "7", 7000, 7000],
  [503, "61", 250, 500],
  [503, "Fri, 01 Jan 2100 00:00:00 GMT", 250, 500],
  [503, "soon", 250, 500],
])("after HTTP %i with Retry-After %s, the wait is %i to %i ms", async (status, wait, min, max) => {
  standIn.script.user = [asking(status, wait), userReply()];
  expect((await getCloudflareUser()).id).toBe(USER_ID);
  expect(waits()).toHaveLength(1);
  expect(waits()[0]).toBeGreaterThanOrEqual(min);
  expect(waits()[0]).toBeLessThanOrEqual(max);
});

test("each wait is twice as long as the last, up to eight seconds", async () => {
  jest.spyOn(Math, "random").mockReturnValue(1);
  standIn.script.user = [...Array(6).fill({ status: 503 }), userReply()];
  await getCloudflareUser({ maxRetries: 6 });
  expect(waits()).toEqual([500, 1000, 2000, 4000, 8000, 8000]);
});

test("the provider announces each retry before it waits, with nothing private", async () => {
  const printed = jest.spyOn(console, "error").mockImplementation();
  const echo = failure(429, 10429, `Slow down, ${EMAIL} with ${TOKEN}`);
  standIn.script.user = [{ fault: "hang-up" }, asking(503, "2"), echo, userReply()];
  await createProvider().read("user", { settings: { args: {}, config: {} } });
  expect(printed.mock.calls.flat()).toEqual([
    expect.stringMatching(/^warning: Could not reach .*retry 1 of 3/),
    expect.stringMatching(/^warning: GET \/user .*HTTP 503.* again in 2\.0 s \(retry 2 of 3\)\.$/),
    expect.stringMatching(/^warning: .*rate limit.*retry 3 of 3/),
  ]);
  expect(printed.mock.invocationCallOrder[0]).toBeLessThan(
    jest.mocked(sleep).mock.invocationCallOrder[0],
  );
  expectOmits(printed.mock.calls.join(), [TOKEN, EMAIL]);
});

test("the command announces a retry on standard error, and its JSON stays whole", async () => {
  standIn.script.user = [{ status: 503 }, userReply()];
  const { stdout, stderr } = await runCommand(["--json"]);
  expect(JSON.parse(stdout).id).toBe(USER_ID);
  expect(stderr).toMatch(/^Warning: GET \/user .*HTTP 503.* again in 0\.\d s .*\n$/);
});

test("the lookup prints nothing outside a Pulumi run", async () => {
  const printed = ["log", "warn", "error"].map((name) => jest.spyOn(console, name));
  standIn.script.user = [{ status: 503 }, userReply()];
  await getCloudflareUser();
  expect([waits().length, printed.flatMap(({ mock }) => mock.calls)]).toEqual([1, []]);
});
