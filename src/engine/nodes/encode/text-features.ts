import { WholeWord } from 'lucide';
import { pluralize } from '../../../shared/wording';
import { assignEncodingFolds } from '../../features/encoding-folds';
import { buildNumberSlot, nameOutput } from '../../features/slots';
import {
  listTargets,
  scoreKeys,
  shrinkMeans,
  sumByKey,
  type EncodingFolds,
  type Target,
} from '../../features/target-statistics';
import { getLevels, type ScalarColumn } from '../../features/text-values';
import { splitWords } from '../../features/words';
import { defineStep } from '../../kit/define-step';
import { param } from '../../kit/params';
import { summarizeChoice } from '../../kit/summaries';
import { allocateShared, checkTableBytes } from '../../table/buffers';
import { compareText } from '../../table/dictionary';
import { chooseColumns, DISCRETE_TYPES, findColumn } from '../../table/schema';
import type { VectorData } from '../../table/types';
import { concatVectors } from '../../table/vector';

const MAX_SCORED_WORDS = 20_000;
const WORD_SMOOTHING = 20;
const MIN_ROWS_OF_CHOSEN_WORD = 5;

interface TextState {
  /** Those with slots first. */
  words: string[];
  /** The inverse document frequencies of the first words, which have slots. */
  idf: number[];
  normalize: boolean;
  /** For each target, how far the rows with each word are from its mean. */
  scores: { name: string; effects: number[] }[];
}

/** The known words of a text, by position in `words`, and how often each occurs. */
interface Bag {
  words: number[];
  counts: number[];
}

const EMPTY_BAG: Bag = { words: [], counts: [] };

function splitTexts(column: ScalarColumn): string[][] {
  return getLevels(column).values.map((text) => splitWords(String(text)));
}

/** One bag for each row. */
function fillBags(column: ScalarColumn, texts: string[][], words: string[]): Bag[] {
  const positions = new Map(words.map((word, position) => [word, position]));
  const bags = texts.map((text): Bag => {
    const counts = new Map<number, number>();
    for (const word of text) {
      const position = positions.get(word);
      if (position !== undefined) counts.set(position, (counts.get(position) ?? 0) + 1);
    }
    return { words: [...counts.keys()], counts: [...counts.values()] };
  });
  return Array.from(getLevels(column).codes, (code) => (code < 0 ? EMPTY_BAG : bags[code]));
}

/** Words with their numbers of rows, most frequent first. */
function rankWords(column: ScalarColumn, texts: string[][], minRows: number): [string, number][] {
  const { counts } = getLevels(column);
  const rows = new Map<string, number>();
  texts.forEach((text, code) => {
    for (const word of new Set(text)) rows.set(word, (rows.get(word) ?? 0) + counts[code]);
  });
  return [...rows]
    .filter(([, count]) => count >= minRows)
    .sort(([a, ofA], [b, ofB]) => ofB - ofA || compareText(a, b));
}

/** Divides the words into those that go with the label more than chance explains, and the rest. */
function chooseWords(
  column: ScalarColumn,
  texts: string[][],
  words: [string, number][],
  targets: Target[],
  most: number,
): [string, number][][] {
  const bags = fillBags(
    column,
    texts,
    words.map(([word]) => word),
  );
  const scores = scoreKeys((row) => bags[row].words, words.length, targets);
  const isCommon = (word: number): boolean => words[word][1] >= MIN_ROWS_OF_CHOSEN_WORD;
  const common = [...words.keys()].filter(isCommon);
  // About the highest score among this many words that mean nothing.
  const chance = Math.sqrt(2 * Math.log(common.length * targets.length));
  const chosen = new Set(
    common
      .filter((word) => scores[word] > chance)
      .sort((a, b) => scores[b] - scores[a])
      .slice(0, most),
  );
  return [
    words.filter((_, word) => chosen.has(word)),
    words.filter((_, word) => !chosen.has(word)),
  ];
}

function computeTfIdf(bags: Bag[], { idf, normalize }: TextState): Float64Array[] {
  checkTableBytes(8 * bags.length * idf.length, 'The table of words');
  const columns = idf.map(() => allocateShared(Float64Array, bags.length));
  bags.forEach(({ words, counts }, row) => {
    const weights = words.map((word, i) => (1 + Math.log(counts[i])) * (idf[word] ?? 0));
    const norm = normalize ? Math.sqrt(weights.reduce((sum, each) => sum + each ** 2, 0)) : 1;
    words.forEach((word, i) => {
      if (word < idf.length) columns[word][row] = weights[i] / norm;
    });
  });
  return columns;
}

function buildVector(
  column: ScalarColumn,
  bags: Bag[],
  state: TextState,
  getEffects: (score: number, row: number) => number[],
): VectorData {
  const words = computeTfIdf(bags, state).map((values, word) =>
    buildNumberSlot(`${column.name}: "${state.words[word]}"`, column, values),
  );
  const scores = state.scores.map(({ name }, score) => {
    const values = allocateShared(Float64Array, bags.length);
    bags.forEach((bag, row) => {
      const effects = getEffects(score, row);
      for (const word of bag.words) values[row] += effects[word];
    });
    const slot = `${column.name}: word score for ${name}`;
    return buildNumberSlot(slot, column, values, { isTargetEncoded: true });
  });
  return concatVectors(bags.length, [...words, ...scores]);
}

function fitScores(
  column: ScalarColumn,
  bags: Bag[],
  unscored: TextState,
  targets: Target[],
  folds: EncodingFolds,
): { state: TextState; outOfFold: VectorData } {
  const tables = targets.map((target) => {
    const { all, byFold } = sumByKey(
      (row) => bags[row].words,
      unscored.words.length,
      target,
      folds,
    );
    return [all, ...byFold].map((totals) => shrinkMeans(totals, WORD_SMOOTHING));
  });
  const scores = targets.map(({ name }, i) => ({ name, effects: tables[i][0] }));
  const state = { ...unscored, scores };
  const getEffects = (score: number, row: number): number[] => tables[score][folds.ofRow[row] + 1];
  return { state, outOfFold: buildVector(column, bags, state, getEffects) };
}

export const textFeatures = defineStep({
  type: 'text-features',
  category: 'encode',
  title: 'Text features',
  help: 'Turns free text into a vector NAME_words of TF-IDF weights. It also reads languages without spaces.',
  icon: WholeWord,
  keywords: ['tf-idf', 'tfidf', 'bag of words', 'tokenize', 'nlp', 'countvectorizer'],
  learns: true,
  params: {
    columns: param.columns({ label: 'Columns', help: 'Notes, titles, reviews.', types: ['text'] }),
    maxWords: param
      .integer({
        label: 'Most words',
        help: 'The words that occur in the most rows get a slot each.',
        min: 1,
        max: 5000,
      })
      .default(200),
    label: param
      .column({
        label: 'Score words by',
        help: 'Only words that clearly go with this label then get slots. One more slot sums the effects of all words, out of fold.',
        types: DISCRETE_TYPES,
      })
      .optional(),
    minRows: param
      .integer({
        label: 'Fewest rows of a word',
        help: 'Rarer words are ignored.',
        min: 1,
        advanced: true,
      })
      .default(2),
    normalize: param
      .boolean({
        label: 'Scale each row to length 1',
        help: 'Long and short texts then weigh the same.',
        advanced: true,
      })
      .default(true),
    seed: param.seed(),
  },
  summary: ({ columns }) => `Weigh the words of ${summarizeChoice(columns)}`,

  plan({ columns, label }, schema) {
    if (label !== undefined) findColumn(schema, label, { param: 'label', types: DISCRETE_TYPES });
    return chooseColumns(schema, columns, { types: ['text'] })
      .filter(({ name }) => name !== label)
      .map(({ name }) => ({
        name: nameOutput(schema, name, 'words'),
        type: 'vector',
        inputs: [name],
      }));
  },

  fit({ maxWords, minRows, normalize, label: name, seed }, table, planned, context) {
    const label = name === undefined ? undefined : (findColumn(table, name) as ScalarColumn);
    const targets = label && listTargets(label);
    const folds = label && assignEncodingFolds(table, label, seed);
    const fitted = planned.map(({ inputs }): { state: TextState; outOfFold?: VectorData } => {
      context.checkCancelled();
      const column = findColumn(table, inputs[0]) as ScalarColumn;
      const texts = splitTexts(column);
      const frequent = rankWords(column, texts, minRows).slice(
        0,
        label ? MAX_SCORED_WORDS : maxWords,
      );
      const [chosen, others] = targets
        ? chooseWords(column, texts, frequent, targets, maxWords)
        : [frequent, []];
      const idf = chosen.map(([, rows]) => 1 + Math.log((1 + table.rowCount) / (1 + rows)));
      const words = [...chosen, ...others].map(([word]) => word);
      const state = { words, idf, normalize, scores: [] };
      if (!folds || !targets) return { state };
      return fitScores(column, fillBags(column, texts, words), state, targets, folds);
    });
    const states = fitted.map(({ state }) => state);
    const slots = states.flatMap(({ words, idf }, i) =>
      idf.map((_, word) => `${planned[i].inputs[0]}: "${words[word]}"`),
    );
    return {
      states,
      outOfFold: fitted.map(({ outOfFold }) => outOfFold),
      result: { slots },
      headline: pluralize(slots.length, 'word'),
    };
  },

  apply(state: TextState, [given], context) {
    const column = given as ScalarColumn;
    const texts = splitTexts(column);
    const bags = fillBags(column, texts, state.words);
    const unknown = getLevels(column).codes.filter(
      (code, row) => code >= 0 && texts[code].length > 0 && bags[row].words.length === 0,
    );
    if (unknown.length > 0) {
      context.note(
        'unseen-category',
        `"${column.name}" has only words without a feature in ${pluralize(unknown.length, 'row')}. Such text counts as empty.`,
      );
    }
    return buildVector(column, bags, state, (score) => state.scores[score].effects);
  },

  spark: {
    unsupported: 'Text features does not run on Spark, whose tokenizers split words differently.',
  },
});
