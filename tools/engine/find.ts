import { existsSync, realpathSync, renameSync, rmSync } from "node:fs";
import { mkdir, mkdtemp, rm } from "node:fs/promises";
import { homedir } from "node:os";
import path from "node:path";
import {
  ENGINE_VERSION,
  goBuild,
  officialDownload,
  PROVIDER_HOST,
  type Installer,
} from "./installers";

const LANGUAGE_HOST = "pulumi-language-nodejs";

/** A Pulumi engine on this machine. */
export interface Engine {
  /** The folder that holds `pulumi`. */
  bin: string;
  /** Without it, a stand-in starts programs and policy packs. */
  hasLanguageHost: boolean;
}

/**
 * A complete Pulumi on PATH, else a cached one, else the first that can be installed.
 * `ENGINE_SOURCE` names the one installer to use.
 */
export async function findEngine(
  installers: Installer[] = [officialDownload, goBuild],
  announce: (line: string) => void = console.error,
): Promise<Engine> {
  const { ENGINE_SOURCE: source, XDG_CACHE_HOME: cacheHome } = process.env;
  const allowed = installers.filter(({ name }) => !source || name === source);
  if (allowed.length === 0) {
    const names = installers.map(({ name }) => name).join(" or ");
    throw new Error(`ENGINE_SOURCE is "${source ?? ""}". Set it to ${names}, or unset it.`);
  }
  const onPath = source ? undefined : completePulumiOnPath();
  if (onPath) return onPath;

  const cache = path.join(cacheHome || path.join(homedir(), ".cache"), "pulumi-cloudflare-user");
  const folderOf = ({ name }: Installer): string => path.join(cache, `${name}-${ENGINE_VERSION}`);
  const cached = allowed.map(folderOf).find(isInstalled);
  if (cached) return engineIn(cached);

  for (const installer of allowed) {
    announce(`${installer.announcement}...`);
    try {
      await installAtomically(installer, folderOf(installer));
      return engineIn(folderOf(installer));
    } catch (error) {
      announce(`That failed: ${error instanceof Error ? error.message : String(error)}`);
    }
  }
  throw new Error(
    "No Pulumi engine could be found or installed.\n" +
      "Install Pulumi (https://www.pulumi.com/docs/install/) or Go 1.26.6 or later, then run this again.",
  );
}

function completePulumiOnPath(): Engine | undefined {
  const folders = (process.env.PATH ?? "").split(path.delimiter);
  const bin = folders.find((folder) => existsSync(path.join(folder, "pulumi")));
  if (bin === undefined) return undefined;
  const places = [path.dirname(realpathSync(path.join(bin, "pulumi"))), ...folders];
  const isComplete = [LANGUAGE_HOST, PROVIDER_HOST].every((host) =>
    places.some((folder) => existsSync(path.join(folder, host))),
  );
  return isComplete ? { bin: path.resolve(bin), hasLanguageHost: true } : undefined;
}

function isInstalled(folder: string): boolean {
  return ["pulumi", PROVIDER_HOST].every((file) => existsSync(path.join(folder, "bin", file)));
}

function engineIn(folder: string): Engine {
  const bin = path.join(folder, "bin");
  return { bin, hasLanguageHost: existsSync(path.join(bin, LANGUAGE_HOST)) };
}

// The folder gets its name only when it is whole, so an interrupted install is never taken for one.
async function installAtomically(installer: Installer, folder: string): Promise<void> {
  await mkdir(path.dirname(folder), { recursive: true });
  const staging = await mkdtemp(`${folder}.partial-`);
  try {
    await installer.install(staging);
    if (!isInstalled(staging)) throw new Error("the installer left no Pulumi behind");
    // Another run may have finished first.
    if (isInstalled(folder)) return;
    rmSync(folder, { recursive: true, force: true });
    renameSync(staging, folder);
  } finally {
    await rm(staging, { recursive: true, force: true });
  }
}
