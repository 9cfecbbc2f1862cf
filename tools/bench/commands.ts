import { isolatedEnv, run } from "../process";
import { certify } from "../standIn/certificate";
import { startStandIn, TOKEN } from "../standIn/server";
import { ACCOUNT_ID, success, wireOrganization, wireUser } from "../standIn/wire";
import { assertRead, userWith, type Bench } from "./bench";
import { interleave, printRatio, type Work } from "./measure";
import { startRelay } from "./relay";

const COMMAND_ROUNDS = 21;
const AFAR_ROUNDS = 9;
const ROUND_TRIP_MS = 80;
const COMMAND = "node_modules/pulumi-cloudflare-user/dist/cli/main.js";

function script(project: string, file: string, env: NodeJS.ProcessEnv): Work {
  return async (extra) => {
    const started = performance.now();
    assertRead(await run(process.execPath, [file], { cwd: project, env: { ...env, ...extra } }));
    return performance.now() - started;
  };
}

/** The command beside the official SDK, and what many organizations add to it. */
export async function compareCommands({ project, sandbox, standIn }: Bench): Promise<void> {
  const command =
    (file: string, user = userWith(1)): Work =>
    (extra) => {
      standIn.script.user = [user];
      return script(project, file, sandbox.env)(extra);
    };
  const commands = await interleave(COMMAND_ROUNDS, {
    ours: command(COMMAND),
    official: command("official.js"),
    many: command(COMMAND, userWith(500)),
    more: command(COMMAND, userWith(2000)),
  });
  printRatio("Command / the official SDK", commands.ours, commands.official);
  printRatio(
    "Command, added by 2,000 organizations / by 500",
    commands.more,
    commands.many,
    commands.ours,
  );
}

/** What many organizations add to the command where the account list must give each its id. */
export async function compareNameMatching({ project, sandbox, standIn }: Bench): Promise<void> {
  const command = (count: number): Work => {
    const accounts = Array.from({ length: count }, (_, n) => ({
      id: n === 0 ? ACCOUNT_ID : String(n).padStart(32, "0"),
      name: `Account ${n}`,
    }));
    const user = wireUser({
      organizations: accounts.map(({ name }) => wireOrganization("0", name)),
    });
    return async (extra) => {
      standIn.script.user = [];
      standIn.logins.set(TOKEN, { user, accounts });
      standIn.requests.length = 0;
      const milliseconds = await script(project, COMMAND, sandbox.env)(extra);
      // A list that ended early would look fast.
      if (standIn.requests.length < count / 50) throw new Error("The list was not read whole.");
      return milliseconds;
    };
  };
  const { one, many, more } = await interleave(COMMAND_ROUNDS, {
    one: command(1),
    many: command(1000),
    more: command(4000),
  });
  printRatio("Command, added by 4,000 organizations without an id / by 1,000", more, many, one);
}

/** The command beside the SDK over a slow link, for a sign-up account, whose read takes the account list too. */
export async function compareFromAfar({ project }: Bench): Promise<void> {
  const { caFile, tls } = await certify(project);
  const standIn = await startStandIn(tls);
  const relay = await startRelay(standIn.baseUrl, ROUND_TRIP_MS);
  standIn.script.user = [
    success(wireUser({ organizations: [wireOrganization("0", "Production")] })),
  ];
  const env = {
    ...isolatedEnv(),
    ...standIn.env,
    CLOUDFLARE_BASE_URL: relay.url,
    NODE_EXTRA_CA_CERTS: caFile,
  };
  try {
    const { ours, official } = await interleave(AFAR_ROUNDS, {
      ours: script(project, COMMAND, env),
      official: script(project, "official-list.js", env),
    });
    // A call that the command left out would make it look fast.
    if (standIn.requests.length !== 2 * 3 * (AFAR_ROUNDS + 1)) {
      throw new Error("The command and the SDK did not each make three calls.");
    }
    printRatio(`Command over TLS at ${ROUND_TRIP_MS} ms / the official SDK`, ours, official);
  } finally {
    relay.close();
    await standIn.close();
  }
}
