import { isolatedEnv, run } from "../process";
import { certify } from "../standIn/certificate";
import { startStandIn } from "../standIn/server";
import { success, wireOrganization, wireUser } from "../standIn/wire";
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

/** The same over a slow link, for a sign-up account, whose read takes the account list too. */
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
