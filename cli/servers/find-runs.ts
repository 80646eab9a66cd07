import { dirname, join, resolve } from 'node:path';
import { isUnder } from '../../activities/root.js';
import type { ActiveRun } from '../../client/dsi-client.js';
import { claimOn, isHere, runningServe, type Claim } from '../../worker/local/claims.js';
import { findStudies } from '../../worker/reports/studies.js';
import { locate } from '../folders.js';
import type { ServerOptions } from '../options.js';
import { say, shortPath } from '../terminal.js';
import {
  configuredCluster,
  connectToCluster,
  connectToLocal,
  hasEnded,
  isUnreachable,
  type Site,
} from './site.js';
import { rootOf } from './workers.js';

export interface FoundRun extends ActiveRun {
  site: Site;
  /** Its study on this machine. */
  file?: string;
}

export interface Survey {
  /** The study files in question. Absent if the target is nothing on disk. */
  studies?: string[];
  runs: FoundRun[];
}

/** What is running for a target: a study, a folder or a workflow ID. With none, for all that can be seen from here. */
export async function survey(target: string | undefined, options: ServerOptions): Promise<Survey> {
  const place = await locate(target ?? '.');
  const folder = place?.folder ?? process.cwd();
  const studies = place?.file ? [place.file] : (await findStudies(folder)).map((path) => join(folder, path));

  const cluster = configuredCluster();
  const found = cluster
    ? await runsOn(await connectToCluster(cluster, options), options)
    : (await Promise.all(localServers([folder, ...studies.map(dirname)]).map(localRuns))).flat();
  const runs = found.filter(({ run, file }) => {
    if (!place) return run.workflowId === target;
    if (cluster && target === undefined) return true;
    return place.file ? file === place.file : isUnder(folder, file ?? folder);
  });
  return { studies: place && studies, runs };
}

function localServers(folders: string[]): Claim[] {
  const claims = new Map<string, Claim>();
  for (const folder of folders) {
    for (const claim of [runningServe(folder), claimOn(folder, 'serve'), claimOn(folder, 'run')]) {
      if (claim) claims.set(`${claim.host} ${claim.address}`, claim);
    }
  }
  return [...claims.values()];
}

async function localRuns(claim: Claim): Promise<FoundRun[]> {
  if (!isHere(claim)) {
    say(`A server for ${shortPath(claim.root)} runs on ${claim.host}, and can be reached only from there.`);
    return [];
  }
  try {
    return await runsOn(await connectToLocal(claim), {});
  } catch (error) {
    if (hasEnded({ claim })) return [];
    throw isUnreachable(error) ? new Error(`The server for ${claim.root} does not answer.`) : error;
  }
}

async function runsOn(site: Site, options: ServerOptions): Promise<FoundRun[]> {
  const root = await rootOf(site, options);
  return (await site.dsi.active()).map((run) => ({
    ...run,
    site,
    file: run.study && resolve(root, run.study),
  }));
}
