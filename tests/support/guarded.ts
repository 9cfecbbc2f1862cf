import { TOKEN } from "../../tools/standIn/server";
import { A, B, C, memberLogin } from "./cloudflare";
import { BUCKETS, identities, named, refusal, STACK_FRAME, stackOf } from "./stack";

/** The URN of the bucket in {@link bucketProgram}. */
export const BUCKET_URN = "urn:pulumi:test::test::cloudflare:index/r2Bucket:R2Bucket::assets";

/** A `CloudflareUser` with these constructor arguments, and a bucket in its account. */
export const bucketProgram = (user = '"me"', bucketOptions = "{}") => `
  const me = new CloudflareUser(${user});
  new Bucket("assets", me.accountId, ${bucketOptions});
  exports.deployedBy = me.credentialOwner;`;

/** How the refusal of a resource's change of account begins. */
export const refusedChange = (name: string, from: string, to: string) =>
  new RegExp(
    `The resource "${name}" .* is in Cloudflare account ${named(from)}, but its inputs give account ${named(to)}\\.`,
  );

/** Environments for a run. A stranger is another user, whose only account is B. */
export const AS = {
  owner: { CLOUDFLARE_API_TOKEN: TOKEN },
  stranger: { CLOUDFLARE_API_TOKEN: "other-token" },
  memberOfBoth: { CLOUDFLARE_API_TOKEN: "both-token" },
  wrongVariable: { CLOUDFLARE_API_TOKEN: "both-token", CLOUDFLARE_ACCOUNT_ID: B },
};

/**
 * A program's first lines, which put this function around each read of the state. It gets a
 * function that sends the request, the request's bytes, the number of the read, and its callback.
 */
export const aroundStateRead = (around: string) => `
  const monitor = pulumi.runtime.getMonitor();
  const send = monitor.makeUnaryRequest.bind(monitor);
  let reads = 0;
  monitor.makeUnaryRequest = (path, encode, decode, request, ...rest) =>
    Buffer.isBuffer(request)
      ? (${around})((bytes, decode = (answer) => answer) => send(path, encode, decode, bytes, ...rest), request, ++reads, rest.at(-1))
      : send(path, encode, decode, request, ...rest);`;

/** For {@link aroundStateRead}: the engine's error where the backend has answered with this status. */
export const backendAnswers = (
  status: number,
) => `(send, request, n, answer) => answer(Object.assign(
  new Error("2 UNKNOWN: invocation of pulumi:pulumi:readStackResourceOutputs returned an error: [${status}] text of the state"),
  { code: 2 }))`;

/** Makes each read of the state ask for what has this word in place of that, of the same length. */
export const stateReadWith = (word: string, inPlaceOf: string) =>
  aroundStateRead(
    `(send, request) => send(Buffer.from(request.toString("latin1").replace("${inPlaceOf}", "${word}"), "latin1"))`,
  );

/** A stack that the owner of account A has deployed with this program. */
export async function deployed(program: string, prepare = (stack) => stack) {
  const stack = await stackOf(BUCKETS + program);
  await prepare(stack);
  stack.standIn.logins
    .set("other-token", memberLogin({ [B]: "Production" }, { id: C }))
    .set("both-token", memberLogin({ [A]: "Old", [B]: "New" }));
  const output = await stack.succeeds("up");
  const buckets = async () => (await stack.state()).ofType(":R2Bucket");
  // What belongs to the program, and not to this package or to Pulumi.
  const theirs = async () =>
    identities(await stack.state()).filter((each) => /(::|\$)(cloudflare:|\S+\/test:)/.test(each));

  /** Checks that the run is refused with these words, and neither creates nor deletes a resource. */
  async function isRefused(operation, flags = {}, words: RegExp | string = refusal(A)) {
    const before = await theirs();
    const printed = await stack.fails(operation, flags);
    expect(printed).toMatch(words);
    expect(printed).not.toMatch(STACK_FRAME);
    expect(printed).not.toContain("promises were still active");
    expect(await theirs()).toEqual(before);
    return printed;
  }

  return {
    ...stack,
    output,
    buckets,
    setProgram: (changed: string) => stack.setProgram(BUCKETS + changed),
    runAs: (env: object) => Object.assign(stack.env, { CLOUDFLARE_ACCOUNT_ID: undefined }, env),
    pins: async () =>
      (await stack.state()).ofType(":AccountPin").map(({ outputs }) => outputs.pinnedAccountId),

    /** Sets the zones that exist outside the stack: for each id its account, "gone", "denied" or "silent". */
    setZones: (zones: object) => void (stack.env.STAND_IN_ZONES = JSON.stringify(zones)),
    /** What the stand-in plugin is asked during the work, sorted, such as "delete www". */
    async callsDuring(work: () => Promise<unknown>) {
      const { length } = stack.journal();
      await work();
      const calls = stack.journal().slice(length);
      return calls.map(({ call, name, id }) => `${call} ${name ?? id}`).sort();
    },

    isRefused,

    /** Checks that the run is refused in a preview, and in an update whatever its flags. */
    async isAlwaysRefused(words: RegExp | string, target = [BUCKET_URN]) {
      const preview = await isRefused("preview", {}, words);
      for (const flags of [{}, { target }]) {
        for (const continueOnError of [true, false]) {
          await isRefused("up", { ...flags, continueOnError }, words);
        }
      }
      return preview;
    },

    /** Checks that an up replaces nothing, and has no warning but the one with these words. */
    async keepsBuckets(flags = {}, warning?: string) {
      const before = await theirs();
      const [, diagnostics = ""] = (await stack.succeeds("up", flags)).split("Diagnostics:");
      expect(diagnostics.match(/warning: .*/g) ?? []).toEqual(
        warning ? [expect.stringContaining(warning)] : [],
      );
      expect(await theirs()).toEqual(before);
    },
  };
}
