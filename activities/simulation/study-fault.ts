import { InputError } from '../../core/problems.js';

/** Bad input that shows while a member runs, but is not that member's fault. It stops the whole study. */
export class StudyFault extends InputError {}
