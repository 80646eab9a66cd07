import { realpathSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, normalize, relative, resolve } from 'node:path';
import { escapePath } from 'tinyglobby';
import { walkDeck } from '../../../core/deck/deck.js';
import type { Keyword } from '../../../core/deck/keywords.js';
import { fillIn, type Fillings, placeholdersOf } from '../../../core/parameters/placeholders.js';
import { didYouMean, type InputProblem } from '../../../core/problems.js';
import { isFile, type Survey } from './survey.js';

/** A file for the member's folder. */
export interface Copy {
  source: string;
  /** The placeholders to fill in. */
  fills: string[];
}

type Place = Omit<InputProblem, 'message'>;

const RESTART_FILES = '.{UNRST,FUNRST,SMSPEC,FSMSPEC,UNSMRY,FUNSMRY,EGRID,[XSFA][0-9][0-9][0-9][0-9]}';

/**
 * Gathers the files that one member depends on. Its folder mirrors the study's, so that relative paths between
 * decks, includes and templates hold there too.
 */
export class MemberFiles {
  /** By their paths from the member's folder, which may lead above it. */
  readonly copies = new Map<string, Copy>();
  /** The files that the simulator reads where they are. */
  readonly inPlace = new Set<string>();
  readonly problems: InputProblem[] = [];

  constructor(
    private readonly survey: Survey,
    private readonly values: Fillings,
  ) {}

  /** Fills in a value of the study's `prior`. */
  fill(text: string, key: string): string {
    for (const name of placeholdersOf(text).keys()) this.expectValue(name, {}, `prior.${key}: `);
    return fillIn(text, this.values);
  }

  addVerbatim(path: string, target: string): void {
    const source = resolve(this.survey.folder, path);
    if (this.exists(source, {}, 'prior.grids: ')) this.copies.set(normalize(target), { source, fills: [] });
  }

  addTemplate(path: string, target?: string): void {
    const source = resolve(this.survey.folder, path);
    const inside = relative(this.survey.folder, source);
    const name = normalize(target ?? (inside.startsWith('../') ? basename(source) : inside));
    if (this.exists(source, {}, 'prior.templates: ') && !this.copies.has(name)) this.copyFilled(source, name);
  }

  /** Gives the names of the files, since a program may well read all that it finds. */
  addInputs(pattern: string): string[] {
    const matches = this.survey.match(pattern);
    if (matches.length === 0) this.problems.push({ message: `prior.inputs: no file matches ${pattern}.` });
    for (const match of matches) this.inPlace.add(resolve(this.survey.folder, match));
    return matches.map((match) => basename(match));
  }

  /** Adds a deck with all that it refers to, and gives its path from the member's folder. */
  addDeck(path: string): string {
    const source = resolve(this.survey.folder, path);
    const target = isAbsolute(path) && !source.startsWith(`${this.survey.folder}/`) ? basename(path) : null;
    const deck = target ?? relative(this.survey.folder, source);
    if (!this.copies.has(deck) && !this.exists(source, {}, 'prior.deck: ')) return deck;

    const home = isFile(source) ? realpathSync(dirname(source)) : dirname(source);
    const refer = (written: string, place: Place, isText: boolean): string | undefined =>
      this.addReference(resolve(home, written), isAbsolute(written) ? null : join(dirname(deck), written), {
        place,
        isText,
      });
    const keywordsOf = (file?: string): Keyword[] => (file ? this.filledKeywords(file) : []);
    const keywords = walkDeck(keywordsOf(refer(basename(deck), {}, true)), (include, { file, line }) =>
      keywordsOf(refer(include, { file, line }, true)),
    );
    for (const { name, path: written, file, line } of keywords) {
      if (written === undefined || name === 'INCLUDE') continue;
      for (const binary of this.binariesOf(name, written, home)) refer(binary, { file, line }, false);
    }
    return deck;
  }

  /** RESTART names a case, and GDFILE may leave out the ending. */
  private binariesOf(keyword: string, written: string, home: string): string[] {
    const endings = keyword === 'RESTART' ? RESTART_FILES : '{,.EGRID,.FEGRID,.GRID}';
    const found = this.survey.match(escapePath(resolve(home, written)) + endings);
    return found.length > 0 ? found.map((file) => join(dirname(written), basename(file))) : [written];
  }

  /** Gives the file that the simulator will find, if there is one. Without a target it is read in place. */
  private addReference(
    source: string,
    target: string | null,
    { place, isText }: { place: Place; isText: boolean },
  ): string | undefined {
    const copy = target === null ? undefined : this.copies.get(target);
    if (copy) return copy.source;
    if (!this.exists(source, place)) return undefined;
    if (target === null) this.useInPlace(source, isText);
    else if (isText) this.copyFilled(source, target);
    else this.copies.set(target, { source, fills: [] });
    return source;
  }

  private useInPlace(file: string, isText: boolean): void {
    this.inPlace.add(file);
    for (const [name, line] of isText ? this.survey.outlineOf(file).placeholders : []) {
      const message = `{{${name}}} cannot be filled in, since the deck includes this file by its absolute path. Use a relative one.`;
      this.problems.push({ file, line, message });
    }
  }

  private copyFilled(source: string, target: string): void {
    const { placeholders } = this.survey.outlineOf(source);
    for (const [name, line] of placeholders) this.expectValue(name, { file: source, line });
    this.copies.set(target, { source, fills: placeholders.map(([name]) => name) });
  }

  private filledKeywords(file: string): Keyword[] {
    return this.survey.outlineOf(file).keywords.map((keyword) => ({
      ...keyword,
      records: keyword.records.map((items) => items.map((item) => fillIn(item, this.values))),
    }));
  }

  private expectValue(name: string, place: Place, prefix = ''): void {
    if (Object.hasOwn(this.values, name)) return;
    const cure = didYouMean(name, Object.keys(this.values)) || ' Add it to prior.parameters.';
    this.problems.push({ ...place, message: `${prefix}{{${name}}} is not a parameter.${cure}` });
  }

  private exists(file: string, place: Place, prefix = ''): boolean {
    if (isFile(file)) return true;
    const message = `${prefix}${relative(this.survey.folder, file)} does not exist.`;
    this.problems.push({ ...place, message });
    return false;
  }
}
