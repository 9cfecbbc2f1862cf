import { TimeOut } from "../../provider/program/engine/timeLimit";
import { findMove } from "../../provider/program/guard/resourceCheck/move";
import { failedWith } from "../../provider/program/guard/resourceCheck/zoneOwner";
import { A, B } from "../support/cloudflare";
import { stateWith } from "../support/state";

const [OLD, NEW] = ["1".repeat(32), "2".repeat(32)];
const CHANGE = { from: { kind: "zone", text: OLD }, to: { kind: "zone", input: NEW } };

const owner = (word) =>
  [A, B].includes(word) ? { account: word } : word === "unknown" ? {} : { failure: { kind: word } };

test.each([
  [A, A, {}, "goes on"],
  [B, B, { pin: A }, "goes on"],
  [A, B, {}, "is refused"],
  [A, B, { inUse: [A, B] }, "is refused"],
  ["gone", A, { pin: A }, "goes on"],
  ["gone", A, { inUse: [A, B] }, "goes on"],
  ["gone", A, {}, "is refused"],
  ["gone", B, { pin: A }, "is refused"],
  ["hidden", A, { inUse: [A] }, "goes on"],
  ["hidden", B, { inUse: [A], otherPins: [B] }, "is refused"],
  ["unanswered", A, { pin: A }, "is refused"],
  [A, "gone", { pin: A }, "is refused"],
  [A, "hidden", { pin: A }, "is refused"],
  [A, "unanswered", { pin: A }, "is refused"],
  [A, "unknown", {}, "goes on"],
  ["unknown", B, {}, "goes on"],
])("from a zone that is %s to one that is %s, in a stack with %j, it %s", async (...row) => {
  const [from, to, state, outcome] = row;
  const lookUp = async (id) => owner(id === OLD ? from : to);
  const move = await findMove(CHANGE, { zone: OLD }, stateWith(state), lookUp);
  expect(move ? "is refused" : "goes on").toBe(outcome);
});

const GET = `GET "https://user:secret@api.example.com:443/client/v4/zones/${OLD}"`;

test.each([
  [`${GET}: 403 Forbidden {"errors":[{"code":9109}]}`, "hidden", "HTTP 403, code 9109"],
  [`${GET}: 404 Not Found {"errors":[{"code":7003}]}`, "gone", "HTTP 404, code 7003"],
  [`${GET}: 429 Too Many Requests {"errors":[{"code":971}]}`, "unanswered", "HTTP 429"],
  [`${GET}: 502 Bad Gateway`, "unanswered", "HTTP 502"],
  [`error finding Zone ID "${OLD}": Invalid zone identifier (1001)`, "gone", "code 1001"],
  ["Authentication error (10000)", "hidden", "code 10000"],
  [`${GET}: dial tcp: lookup failed`, "unanswered", "has the cause"],
  ['invalid header field value "Bearer secret\\n"', "hidden", "has the cause"],
])("of the provider's error %s, only the kind and the numbers are kept", (text, kind, reason) => {
  const { failure } = failedWith(new Error(`2 UNKNOWN: ${text}`));
  expect(failure).toEqual({ kind, reason: expect.stringMatching(new RegExp(`${reason}$`)) });
  expect(failure.reason).not.toContain("secret");
});

test("a time-out is no answer", () => {
  expect(failedWith(new TimeOut()).failure.kind).toBe("unanswered");
});
