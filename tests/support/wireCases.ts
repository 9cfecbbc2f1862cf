import { getCloudflareUser } from "../../provider";
import { TOKEN } from "../../tools/standIn/server";
import type { Reply } from "../../tools/standIn/wire";
import {
  countRequests,
  errorOf,
  expectMentions,
  expectOmits,
  exposed,
  KEY,
  userReply,
  useStandIn,
} from "./cloudflare";

/**
 * One call of `getCloudflareUser`. The cases are model-written from Cloudflare's documented shapes,
 * public captures and public bug reports; none was recorded from the live API.
 */
export interface WireCase {
  name: string;
  /** Replaces the default token. `{base}` stands for the stand-in's URL. */
  env?: Record<string, string>;
  args?: unknown;
  user?: Reply[];
  accounts?: Reply[];
  zones?: Reply[];
  /** Replies to verifying an account's token, by the account's id. */
  verify?: Record<string, Reply[]>;
  /** Fields that the result must have. */
  result?: object;
  /** The kind of error that the call must fail with. */
  error?: string;
  /** Words of the error's message or, for a result, of its `accountIdError`. */
  mentions?: string[];
  omits?: string[];
  /** All the credential headers that are sent. */
  headers?: Record<string, string>;
  requests?: { user?: number; accounts?: number; zones?: number };
  requestsInAll?: number;
}

/** Makes a test of each case. */
export function testWireCases(cases: WireCase[]) {
  const standIn = useStandIn();

  test.each(cases.map((wireCase) => [wireCase.name, wireCase] as const))(
    "%s",
    async (_, wireCase) => {
      const { env, args, error, result = {}, headers, requests = {} } = wireCase;
      if (env) delete process.env.CLOUDFLARE_API_TOKEN;
      if (env?.CLOUDFLARE_API_BASE_URL) delete process.env.CLOUDFLARE_BASE_URL;
      for (const [name, value] of Object.entries(env ?? {})) {
        process.env[name] = value.replace("{base}", standIn.baseUrl);
      }
      standIn.script.user = [...(wireCase.user ?? [userReply()])];
      standIn.script.accounts = [...(wireCase.accounts ?? [])];
      standIn.script.zones = [...(wireCase.zones ?? [])];
      for (const [id, replies] of Object.entries(wireCase.verify ?? {})) {
        standIn.script[`accounts/${id}/tokens/verify`] = [...replies];
      }

      const call = getCloudflareUser(args);
      const outcome = await (error ? errorOf(call) : call);

      expect(outcome).toMatchObject(error ? { kind: error } : result);
      const text = outcome.message ?? outcome.accountIdError ?? "";
      expectMentions(text, wireCase.mentions ?? []);
      expectOmits(text, wireCase.omits ?? []);
      expectOmits(exposed(outcome), [TOKEN, KEY]);

      if (error === "config") expect(standIn.requests).toEqual([]);
      for (const [path, count] of Object.entries(requests)) {
        expect([path, countRequests(standIn, path)]).toEqual([path, count]);
      }
      if (wireCase.requestsInAll) expect(standIn.requests).toHaveLength(wireCase.requestsInAll);
      for (const { method } of standIn.requests) expect(method).toBe("GET");
      if (headers) {
        const sent = Object.entries(standIn.requests[0].headers).filter(([name]) =>
          /auth/.test(name),
        );
        expect(Object.fromEntries(sent)).toEqual(headers);
      }
    },
  );
}
