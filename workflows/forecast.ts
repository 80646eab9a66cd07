import { isCancellation } from '@temporalio/workflow';
import type { Warning } from '../core/problems.js';
import { resultDetails } from './details.js';
import { messageOf, rebuildingLosses } from './failures.js';
import { matchHistory } from './matching.js';
import { ProgressBoard } from './progress.js';
import { obtainPrior } from './simulation/obtain-prior.js';
import {
  adoptMatch,
  backTest,
  callWebhook,
  invert,
  loadStudy,
  publishReport,
  reviewHistory,
} from './steps.js';
import type {
  Findings,
  ForecastRequest,
  ForecastResult,
  Notice,
  PosteriorRef,
  PriorRef,
  StudyRef,
} from './types.js';

/** Conditions a study's prior on its history so far, and reports the forecast. */
export async function dsiForecast(request: ForecastRequest): Promise<ForecastResult> {
  const board = new ProgressBoard();
  try {
    const result = await rebuildingLosses(() => forecast(request, board));
    board.showWarnings(result.warnings);
    board.finish(result.unchanged ? 'Nothing changed' : 'Done', resultDetails(result));
    return result;
  } catch (error) {
    const named = typeof request?.study === 'string';
    if (named && !isCancellation(error))
      await notify(request.study, { event: 'failure', error: messageOf(error) });
    throw error;
  }
}

async function forecast(request: ForecastRequest, board: ProgressBoard): Promise<ForecastResult> {
  const study = await loadStudy(request, 'forecast');
  const publish = request.publish ?? true;

  board.begin('prior', study.simulated ? 'Simulating the prior' : 'Reading the prior');
  const prior = await obtainPrior(study, { onProgress: board.showSimulation });

  board.begin('inversion', 'Checking the history against the prior');
  const { unchanged, drift, warnings } = await reviewHistory(study, prior, publish);
  if (unchanged) return unchanged;
  board.showWarnings(warnings);

  const findings: Findings = { prior, drift, posterior: await condition(study, prior, board) };

  if (study.method === 'auto') {
    board.begin('validation', 'Back-testing on the history');
    findings.backTest = await backTest(study, prior, findings.posterior);
  }

  board.begin('report', 'Writing the report');
  const result = await publishReport(study, findings, publish);
  if (study.notifies) result.warnings.push(...(await notify(study.path, { event: 'forecast', result })));
  return result;
}

async function condition(study: StudyRef, prior: PriorRef, board: ProgressBoard): Promise<PosteriorRef> {
  board.begin('inversion', `Conditioning ${prior.members} members on the history by ${study.method}`);
  if (study.method !== 'es-mda') return invert(study, prior);
  const onStep = (label: string): void => board.begin('inversion', label);
  return adoptMatch(
    study,
    prior,
    await matchHistory(study, prior, { onStep, onProgress: board.showSimulation }),
  );
}

/** A dead webhook fails no forecast. */
async function notify(studyPath: string, notice: Notice): Promise<Warning[]> {
  try {
    await callWebhook(studyPath, notice);
    return [];
  } catch (error) {
    if (isCancellation(error)) throw error;
    return [{ code: 'webhook-failed', message: messageOf(error) }];
  }
}
