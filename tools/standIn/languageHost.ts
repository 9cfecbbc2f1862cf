// Stands in for pulumi-language-nodejs, which the Go build of the engine lacks. It starts programs
// and policy packs through the runners in the project's own @pulumi/pulumi, as the real one does.

import { spawn, type ChildProcessWithoutNullStreams as Child } from "node:child_process";
import { Server, ServerCredentials } from "@grpc/grpc-js";
import {
  LanguageRuntimeService,
  type ILanguageRuntimeServer,
} from "@pulumi/pulumi/proto/language_grpc_pb";
import {
  GetRequiredPluginsResponse,
  RunPluginResponse,
  RunResponse,
  type ProgramInfo,
} from "@pulumi/pulumi/proto/language_pb";
import { PluginInfo } from "@pulumi/pulumi/proto/plugin_pb";

// The runner's status once it has told the engine what went wrong.
const ALREADY_REPORTED = 32;

const engineAddress = process.argv.at(-1) ?? "";

function startRunner(runner: string, args: string[], info?: ProgramInfo, env = {}): Child {
  const cwd = info?.getProgramDirectory() ?? ".";
  const { typescript = true, tsconfig } = info?.getOptions()?.toJavaScript() ?? {};
  const options = {
    PULUMI_NODEJS_TYPESCRIPT: String(typescript === true),
    PULUMI_NODEJS_TSCONFIG_PATH: typeof tsconfig === "string" ? tsconfig : undefined,
  };
  const script = require.resolve(`@pulumi/pulumi/cmd/${runner}`, { paths: [cwd] });
  return spawn("node", [script, ...args], { cwd, env: { ...process.env, ...options, ...env } });
}

// The engine goes on without the calls that are left out.
const host: Partial<ILanguageRuntimeServer> = {
  getPluginInfo(_, answer) {
    answer(null, new PluginInfo());
  },

  getRequiredPlugins(_, answer) {
    answer(null, new GetRequiredPluginsResponse());
  },

  run({ request }, answer) {
    const { organization, project, stack, parallel, dryrun, info, ...rest } = request.toObject();
    const flags = {
      organization,
      project,
      stack,
      parallel,
      "dry-run": dryrun,
      "root-directory": info?.rootDirectory,
      engine: engineAddress,
      monitor: rest.monitorAddress,
    };
    const args = Object.entries(flags).map(([name, value]) => `--${name}=${String(value)}`);
    const program = startRunner("run", [...args, info?.entryPoint ?? "."], request.getInfo(), {
      PULUMI_CONFIG: JSON.stringify(Object.fromEntries(rest.configMap)),
      PULUMI_CONFIG_SECRET_KEYS: JSON.stringify(rest.configsecretkeysList),
    });
    program.stdout.pipe(process.stdout);
    program.stderr.pipe(process.stderr);
    program.on("close", (status) => {
      const response = new RunResponse().setBail(status === ALREADY_REPORTED);
      const isExplained = status === 0 || status === ALREADY_REPORTED;
      answer(
        null,
        isExplained
          ? response
          : response.setError(`The program ended with ${status ?? "a signal"}.`),
      );
    });
  },

  runPlugin(call) {
    const { request } = call;
    const pack = startRunner("run-policy-pack", [...request.getArgsList(), "."], request.getInfo());
    pack.stdout.on("data", (bytes: Buffer) => call.write(new RunPluginResponse().setStdout(bytes)));
    pack.stderr.on("data", (bytes: Buffer) => call.write(new RunPluginResponse().setStderr(bytes)));
    pack.on("close", (status) => {
      call.write(new RunPluginResponse().setExitcode(status ?? 1));
      call.end();
    });
    call.on("cancelled", () => pack.kill());
  },
};

const server = new Server();
server.addService(LanguageRuntimeService, host as ILanguageRuntimeServer);
server.bindAsync("127.0.0.1:0", ServerCredentials.createInsecure(), (error, port) => {
  if (error) throw error;
  console.log(String(port));
});
