import type { Prior } from '../../../core/model/prior.js';
import type { Collection, PlanRef } from '../../../workflows/simulation/types.js';
import type { OpenStudy } from '../../study/open-study.js';

/** A study with the reference and the root that opened it. */
export type SourceStudy = OpenStudy & { key: string; root: string };

/**
 * The one way to a prior, whatever the study's adapter: a workflow plans, runs the members that the plan lacks,
 * and collects.
 */
export interface PriorSource {
  plan(study: SourceStudy, options: { design?: string; adapterVersion?: string }): Promise<PlanRef>;
  /** `spent` are the members with no attempt left. */
  collect(study: SourceStudy, options: { plan: string; spent: number[] }): Promise<Collection>;
}

export function collectionOf(key: string, { ensemble, excluded }: Prior): Collection {
  return { prior: { key, members: ensemble.members.length, excluded: excluded.length } };
}
