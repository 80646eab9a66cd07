import type { Design, MemberDesign } from '../../../core/parameters/design.js';
import { describeProblem, InputError, type InputProblem } from '../../../core/problems.js';
import { membersNeeded } from '../../../core/study/fields.js';
import type { SimulatedPrior } from '../../../core/study/prior-settings.js';
import type { OpenStudy } from '../../study/open-study.js';
import type { Shelf, Store } from '../../store/store.js';
import { type PlacedStudy, simulatedPriorOf } from './design.js';
import { assertStartable, findProgram } from './program.js';
import { keyOfMember, recipeOf } from './recipe.js';
import { type Findings, Survey } from './survey.js';

export interface PlannedMember extends MemberDesign {
  /** The key of its result. */
  key: string;
}

/** The members of one prior, as the study's files were when it was begun. */
export interface Plan {
  members: PlannedMember[];
  findings: Findings;
}

const MOST_PROBLEMS = 200;
const PLANS_KEPT_IN_MEMORY = 8;

/** Reads all that the members depend on and gives each its key. It throws every problem that it finds, at once. */
export function makePlan(study: PlacedStudy, design: Design, adapterVersion?: string): Plan {
  const prior = simulatedPriorOf(study);
  const survey = new Survey(study.folder);
  const problems = new Map<string, InputProblem>();
  const programs = new Set<string>();
  const noting = <Value>(step: () => Value): Value[] => {
    try {
      return problems.size < MOST_PROBLEMS ? [step()] : [];
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      for (const problem of error.problems) problems.set(describeProblem(problem), problem);
      return [];
    }
  };

  const members = design.members.flatMap((member) =>
    noting(() => {
      const recipe = recipeOf(prior, member, survey);
      if (recipe.invocation) programs.add(recipe.invocation.program);
      return { ...member, key: keyOfMember(member, recipe, survey, adapterVersion) };
    }),
  );
  for (const program of programs) noting(() => assertStartable(program));
  noting(() => assertFeasible(prior, design.members.length, study.folder));
  if (problems.size > 0) throw new InputError([...problems.values()]);
  return { members, findings: survey.findings };
}

function assertFeasible({ minMembers, launcher }: SimulatedPrior, total: number, folder: string): void {
  const needed = membersNeeded(minMembers, total);
  if (needed > total) {
    throw new InputError(`prior.minMembers asks for ${needed} members, but there are ${total}. Lower it.`);
  }
  if (launcher !== 'local' && !findProgram('sbatch', folder)) {
    throw new InputError(
      "prior.launcher: sbatch is not on the worker's PATH. Run on a login node of the cluster.",
    );
  }
}

/** A plan names the snapshot that it was made for, since workflow input could pair it with another. */
type StoredPlan = Plan & { study: string; studyName: string };

export function plansOf(store: Store): Shelf<StoredPlan> {
  return store.shelf('plan');
}

const recentPlans = new Map<string, StoredPlan>();

/** Every member's activity needs the plan, which has all members in it, so a few are kept in memory. */
export async function openPlan(study: OpenStudy, studyKey: string, key: string): Promise<Plan> {
  const shelf = plansOf(study.store);
  const plan = recentPlans.get(shelf.fileOf(key)) ?? (await shelf.get(key));
  if (plan.study !== studyKey) throw new InputError(`The plan ${key} belongs to another study.`);
  recentPlans.set(shelf.fileOf(key), plan);
  if (recentPlans.size > PLANS_KEPT_IN_MEMORY) recentPlans.delete([...recentPlans.keys()][0]);
  return plan;
}
