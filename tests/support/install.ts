import { readdirSync, rmSync } from "node:fs";
import path from "node:path";
import { devDependencies } from "../../package.json";
import { frozen, frozenEnv } from "../../tools/frozen";
import { mustRun } from "../../tools/process";
import { copyCheckout } from "../../tools/snapshot";
import { TOKEN } from "../../tools/standIn/server";
import { blocksIn, sectionOf } from "./manual";
import { scratchFolder } from "./scratch";
import { PULUMI_YAML, stackIn } from "./stack";

// Every installer that a test starts inherits these, also in a command of the manual.
Object.assign(process.env, frozenEnv());

/** The Pulumi SDK that the checkout is developed with, as an argument for an installer. */
export const SDK = `@pulumi/pulumi@${devDependencies["@pulumi/pulumi"]}`;

/** Packs the folder as `npm pack` does for a user, and gives the tarball's path. */
export async function pack(folder: string) {
  const destination = scratchFolder();
  await mustRun("npm", ["pack", "--pack-destination", destination], { cwd: folder });
  return path.join(destination, readdirSync(destination)[0]);
}

/** The environment for pnpm. Version 10 takes the freeze under npm's prefix, where npm warns of it. */
export const envForPnpm = () => ({
  ...process.env,
  npm_config_minimum_release_age: process.env.pnpm_config_minimum_release_age,
});

/** A function that runs a script with these tools on PATH. The script must succeed. */
export const shellWith =
  (PATH: string, usualEnv = process.env) =>
  (cwd: string, script: string, env = usualEnv) =>
    mustRun("sh", ["-ec", script], { cwd, env: { ...env, PATH } });

/** A new Pulumi project outside the checkout, with these packages installed. */
export async function projectWith(packages: string[], installer = "npm") {
  const cwd = scratchFolder({
    "package.json": { name: "consumer", private: true },
    "Pulumi.yaml": PULUMI_YAML,
  });
  const env = installer === "npm" ? process.env : envForPnpm();
  await mustRun(installer, ["add", ...packages], { cwd, env });
  return cwd;
}

/** Puts all of the folder that git does not ignore into a first commit. */
async function commitAll(cwd: string) {
  const author = "-c user.name=test -c user.email=test@example.com -c commit.gpgsign=false";
  await mustRun("sh", ["-c", `git init -q && git add -A && git ${author} commit -qm all`], { cwd });
}

/** A clone of the project, which is itself removed. */
export async function onlyCloneOf(project: string) {
  const cwd = scratchFolder();
  await commitAll(project);
  await mustRun("git", ["clone", "-q", project, "."], { cwd });
  rmSync(project, { recursive: true });
  return cwd;
}

/** The variables of a new machine, on which no installer's cache has the tarball. */
export const emptyCaches = () => ({
  npm_config_cache: scratchFolder(),
  pnpm_config_store_dir: scratchFolder(),
  npm_config_store_dir: scratchFolder(),
});

/** A git repository of the checkout as it is now. */
export async function repositoryOfCheckout() {
  const repository = scratchFolder();
  await copyCheckout(repository);
  await commitAll(repository);
  return repository;
}

/** A PATH that starts with the commands of these packages, such as "node@24", as frozen. */
export async function pathWith(ranges: string[]) {
  const bin = path.join(await projectWith(ranges.map(frozen)), "node_modules/.bin");
  return [bin, process.env.PATH].join(path.delimiter);
}

/** A stack of the project, whose commands find the engine and then this PATH. */
export async function stackWithPath(project: string, PATH: string) {
  const stack = await stackIn(project);
  stack.env.PATH = [stack.env.PATH.split(path.delimiter)[0], PATH].join(path.delimiter);
  return stack;
}

/** The README's commands to get started, with the package in this repository. */
export function firstSteps(repository: string) {
  const [npm, pnpm, showToken, deploy] = blocksIn(sectionOf("README.md", "Get started"), "sh").map(
    (code) =>
      code
        .replace("<this repository's URL>", `file://${repository}`)
        .replace("<token>", TOKEN)
        .replace(/@pulumi\/\w+/g, (name) => frozen(`${name}@latest`)),
  );
  return { install: { npm, pnpm }, showToken, deploy };
}
