import { setTimeout as sleep } from "node:timers/promises";
import { getCloudflareUser } from "../../provider";
import { USER_ID } from "../../tools/standIn/wire";
import { userReply, useStandIn } from "../support/cloudflare";

// The clock is fake for the waits between attempts alone. The sockets are real.
jest.mock("node:timers/promises", () => ({
  ...jest.requireActual("node:timers/promises"),
  setTimeout: jest.fn(async () => undefined),
}));
afterEach(() => jest.clearAllMocks());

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
