import { mkdir, rename, rm } from 'node:fs/promises';
import { dirname, join, relative, resolve } from 'node:path';
import { partialName } from '../../core/atomic.js';
import { withTotals } from '../../core/forecast/totals.js';
import { globalUpdate } from '../../core/inversion/global-update.js';
import { defaultBackend } from '../../core/linalg/backend.js';
import { rowOf, takeColumns } from '../../core/linalg/matrix.js';
import { type Assimilation, assimilationOf } from '../../core/matching/assimilation.js';
import type { Surroundings } from '../../core/matching/cell-gain.js';
import { gaussianForms } from '../../core/matching/scalars.js';
import { updateGrids } from '../../core/matching/update-grids.js';
import { packageVersion } from '../../core/package.js';
import type { MemberDesign } from '../../core/parameters/design.js';
import type { PriorRef, StudyRef } from '../../workflows/types.js';
import { simulatedPriorOf } from '../simulation/plan/design.js';
import { keyOf } from '../store/hash.js';
import { type OpenStudy, openStudy } from '../study/open-study.js';
import { surroundingsOf } from './check.js';
import { filesKeyOf, getState, obtainState, survivorsOf } from './state.js';

/** Moves the members' parameters towards the history, by what they simulated. Returns the next state's key. */
export async function task(job: {
  root: string;
  study: StudyRef;
  state: string;
  simulated: PriorRef;
}): Promise<string> {
  const study = await openStudy(job.root, job.study);
  const { inversion, seed } = study.settings;
  const prior = simulatedPriorOf(study);
  const surroundings = await surroundingsOf(study);
  const key = keyOf(
    [packageVersion, defaultBackend().name, job.state, job.simulated.key],
    [inversion, seed, prior.parameters, prior.fixed, prior.grids, surroundings],
  );

  await obtainState(study, key, async () => {
    const state = await getState(study, job.state);
    const { history, step } = state;
    const simulated = await study.priors.get(job.simulated.key);
    const { columns, dropped } = survivorsOf(study, state, simulated);
    const given = {
      ...history,
      wells: new Map(history.wells),
      prior: withTotals(simulated.ensemble).ensemble,
    };
    const assimilation = assimilationOf(given, inversion, seed, step);

    const scores = takeColumns(state.scores, columns);
    globalUpdate(scores, assimilation.gain, defaultBackend());
    const forms = gaussianForms(prior, state.original, seed);
    const members = columns.map((column, j) => {
      const member = state.design.members[column];
      const moved = forms.map((form, row) => [form.name, form.value(rowOf(scores, row)[j])] as const);
      return { ...member, values: { ...member.values, ...Object.fromEntries(moved) } };
    });

    const design = { members: await withUpdatedGrids(study, key, members, assimilation, surroundings) };
    return { ...state, step: step + 1, design, scores, dropped, filesKey: await filesKeyOf(study, design) };
  });
  return key;
}

/** The files go to the store only when every property is in them, since an attempt can run beside its retry. */
async function withUpdatedGrids(
  study: OpenStudy,
  key: string,
  members: MemberDesign[],
  assimilation: Assimilation,
  surroundings?: Surroundings,
): Promise<MemberDesign[]> {
  const { grids } = simulatedPriorOf(study);
  if (!grids) return members;
  const folder = study.store.shelf('grids').fileOf(key);
  const draft = partialName(folder);
  const located = ({ files }: MemberDesign, locate: (name: string) => string): MemberDesign['files'] =>
    Object.fromEntries(Object.keys(files).map((name) => [name, locate(name)]));
  try {
    const drafts = members.map((member) => ({
      files: located(member, (name) => resolve(study.folder, member.files[name])),
      target: join(draft, String(member.member)),
    }));
    await updateGrids(grids, drafts, assimilation, surroundings);
    for (const { member, files } of members) {
      for (const path of Object.keys(files).map((name) => join(String(member), name))) {
        await mkdir(dirname(join(folder, path)), { recursive: true });
        await rename(join(draft, path), join(folder, path));
      }
    }
  } finally {
    await rm(draft, { recursive: true, force: true });
  }
  return members.map((member) => ({
    ...member,
    files: located(member, (name) => relative(study.folder, join(folder, String(member.member), name))),
  }));
}
