import type { MatchingActivities } from '../../workflows/matching.js';
import type { WorkerSettings } from '../settings.js';
import { inThread } from '../thread/in-thread.js';
import type * as assimilating from './assimilate.js';
import type * as finishing from './finish.js';
import type * as starting from './start.js';

const module = (path: string): URL => new URL(path, import.meta.url);

export function matchingActivities({ root }: WorkerSettings): MatchingActivities {
  return {
    dsiStartMatch: (study, prior) =>
      inThread<typeof starting.task>(module('./start.js'), { root, study, prior }),
    dsiAssimilate: (study, state, simulated) =>
      inThread<typeof assimilating.task>(module('./assimilate.js'), { root, study, state, simulated }),
    dsiFinishMatch: (study, state, simulated) =>
      inThread<typeof finishing.task>(module('./finish.js'), { root, study, state, simulated }),
  };
}
