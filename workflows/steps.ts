// The activities as workflows call them: each with its own timeouts, retry rule, queue and label.
import { type ActivityOptions, proxyActivities, type RetryPolicy } from '@temporalio/workflow';
import type { Validation } from '../core/trust/evidence.js';
import type { Match } from './matching.js';
import type {
  Findings,
  ForecastResult,
  Notice,
  PosteriorRef,
  PriorRef,
  Review,
  StudyRef,
  TimedBackTest,
  ValidateResult,
} from './types.js';

export type Purpose = 'forecast' | 'validate' | 'simulate';

export type ForecastActivities = {
  dsiLoadStudy(request: unknown, purpose: Purpose): Promise<StudyRef>;
  dsiReviewHistory(study: StudyRef, prior: PriorRef, publish: boolean): Promise<Review>;
  dsiInvert(study: StudyRef, prior: PriorRef): Promise<PosteriorRef>;
  dsiAdoptMatch(study: StudyRef, prior: PriorRef, match: Match): Promise<PosteriorRef>;
  dsiBackTest(study: StudyRef, prior: PriorRef, posterior: PosteriorRef): Promise<TimedBackTest>;
  dsiReport(study: StudyRef, findings: Findings, publish: boolean): Promise<ForecastResult>;
  dsiCrossValidate(study: StudyRef, prior: PriorRef, options: { truths?: number }): Promise<Validation>;
  dsiStoreScores(study: StudyRef, validations: Validation[]): Promise<ValidateResult>;
  dsiNotify(studyPath: string, notice: Notice): Promise<void>;
};

// Bad input is marked non-retryable where it is found, so these retries are for lost workers and flaky disks.
const PATIENT: RetryPolicy = { initialInterval: '1s', maximumInterval: '1m', maximumAttempts: 6 };

const READING: ActivityOptions = { startToCloseTimeout: '1h', heartbeatTimeout: '30s', retry: PATIENT };
export const COMPUTING: ActivityOptions = {
  startToCloseTimeout: '24h',
  heartbeatTimeout: '30s',
  retry: PATIENT,
};
const WRITING: ActivityOptions = { startToCloseTimeout: '2h', heartbeatTimeout: '30s', retry: PATIENT };
const CALLING: ActivityOptions = {
  startToCloseTimeout: '30s',
  scheduleToCloseTimeout: '5m',
  retry: { initialInterval: '1s', maximumAttempts: 3 },
};

function step(options: ActivityOptions, summary: string, taskQueue?: string): ForecastActivities {
  return proxyActivities<ForecastActivities>({ ...options, summary, taskQueue });
}

/** Checks the request, reads the study and its history, and keeps them as they are now. */
export function loadStudy(request: unknown, purpose: Purpose): Promise<StudyRef> {
  return step(READING, 'Read the study').dsiLoadStudy(request ?? null, purpose);
}

export function reviewHistory(study: StudyRef, prior: PriorRef, publish: boolean): Promise<Review> {
  const activities = step(READING, 'Compare the history with the last forecast', study.queues.inversion);
  return activities.dsiReviewHistory(study, prior, publish);
}

export function invert(study: StudyRef, prior: PriorRef): Promise<PosteriorRef> {
  return step(COMPUTING, `Invert by ${study.method}`, study.queues.inversion).dsiInvert(study, prior);
}

export function adoptMatch(study: StudyRef, prior: PriorRef, match: Match): Promise<PosteriorRef> {
  const activities = step(READING, 'Take the matched runs as the posterior', study.queues.inversion);
  return activities.dsiAdoptMatch(study, prior, match);
}

export function backTest(study: StudyRef, prior: PriorRef, posterior: PosteriorRef): Promise<TimedBackTest> {
  const activities = step(COMPUTING, 'Back-test on the history', study.queues.inversion);
  return activities.dsiBackTest(study, prior, posterior);
}

export function publishReport(
  study: StudyRef,
  findings: Findings,
  publish: boolean,
): Promise<ForecastResult> {
  return step(WRITING, 'Write the report', study.queues.report).dsiReport(study, findings, publish);
}

export function crossValidate(study: StudyRef, prior: PriorRef, truths?: number): Promise<Validation> {
  const activities = step(COMPUTING, `Cross-validate ${study.method}`, study.queues.inversion);
  return activities.dsiCrossValidate(study, prior, { truths });
}

export function storeScores(study: StudyRef, validations: Validation[]): Promise<ValidateResult> {
  return step(WRITING, 'Store the scores', study.queues.report).dsiStoreScores(study, validations);
}

export function callWebhook(studyPath: string, notice: Notice): Promise<void> {
  return step(CALLING, "Call the study's webhook, if any").dsiNotify(studyPath, notice);
}
