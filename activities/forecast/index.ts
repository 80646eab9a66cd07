import type { ForecastActivities } from '../../workflows/steps.js';
import type { WorkerSettings } from '../settings.js';
import type * as loading from '../study/load-study.js';
import { inThread } from '../thread/in-thread.js';
import type * as adopting from './adopt-match.js';
import type * as backTesting from './back-test.js';
import type * as crossValidating from './cross-validate.js';
import type * as inverting from './invert.js';
import type * as reporting from './report.js';
import type * as reviewing from './review.js';
import { storeScores } from './scores.js';
import { notify } from './webhook.js';

const module = (path: string): URL => new URL(path, import.meta.url);

export function forecastActivities({ root, queues, reportUrl }: WorkerSettings): ForecastActivities {
  return {
    async dsiLoadStudy(input, purpose) {
      const study = await inThread<typeof loading.task>(module('../study/load-study.js'), {
        root,
        input,
        purpose,
      });
      return { ...study, queues };
    },
    dsiReviewHistory: (study, prior, publish) =>
      inThread<typeof reviewing.task>(module('./review.js'), { root, reportUrl, study, prior, publish }),
    dsiInvert: (study, prior) =>
      inThread<typeof inverting.task>(module('./invert.js'), { root, study, prior }),
    dsiAdoptMatch: (study, prior, match) =>
      inThread<typeof adopting.task>(module('./adopt-match.js'), { root, study, prior, match }),
    dsiBackTest: (study, prior, posterior) =>
      inThread<typeof backTesting.task>(module('./back-test.js'), { root, study, prior, posterior }),
    dsiReport: (study, findings, publish) =>
      inThread<typeof reporting.task>(module('./report.js'), { root, reportUrl, study, findings, publish }),
    dsiCrossValidate: (study, prior, { truths }) =>
      inThread<typeof crossValidating.task>(module('./cross-validate.js'), { root, study, prior, truths }),
    dsiStoreScores: (study, validations) => storeScores(root, study, validations),
    dsiNotify: (studyPath, notice) => notify(root, studyPath, notice),
  };
}
