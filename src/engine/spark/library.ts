import { namesIn } from '../codegen/python';

/** A top-level function, class or constant of one of the Python files. */
interface Helper {
  name: string;
  source: string;
}

const SOURCES = import.meta.glob<string>(['./python/helpers/*.py', './python/probes/*.py'], {
  query: '?raw',
  import: 'default',
  eager: true,
});

/** What nodes name and no helper happens to import. */
const MORE_IMPORTS = `
from pyspark.ml.classification import DecisionTreeClassifier, GBTClassifier, LinearSVC
from pyspark.ml.classification import LogisticRegression, NaiveBayes, RandomForestClassifier
from pyspark.ml.clustering import KMeans
from pyspark.ml.feature import Bucketizer, Interaction, MinMaxScaler, PCA, StandardScaler
from pyspark.ml.feature import UnivariateFeatureSelector, VectorAssembler
from pyspark.ml.regression import DecisionTreeRegressor, GBTRegressor, LinearRegression
from pyspark.ml.regression import RandomForestRegressor
from pyspark.ml.tuning import CrossValidator, ParamGridBuilder
from pyspark.sql import SparkSession
`;

interface Import {
  /** Absent for `import numpy as np`. */
  from?: string;
  what: string;
}

function importsIn(source: string): [string, Import][] {
  const statements = source.matchAll(/^(?:from (\w[\w.]*) )?import (\([^)]*\)|.*)/gm);
  return [...statements].flatMap(([, from, list]) =>
    (list.match(/\w+(?: as \w+)?/g) ?? []).map((what): [string, Import] => [
      what.split(' ').at(-1) ?? what,
      { from, what },
    ]),
  );
}

function helpersIn(source: string): Helper[] {
  return source.split(/\n\n+(?=(?:#.*\n)*(?:def |class |\w+(?::.*)? = ))/).flatMap((block) => {
    const [, defined, assigned] = /^(?:(?:def|class) (\w+)|(\w+)(?::.*)? = )/m.exec(block) ?? [];
    const name = defined ?? assigned;
    return name ? [{ name, source: block.trim() }] : [];
  });
}

const sources = Object.values(SOURCES).map((source) => source.replaceAll('\r\n', '\n'));
const imports = new Map([...sources, MORE_IMPORTS].flatMap(importsIn));
const helpers = new Map(sources.flatMap(helpersIn).map((helper) => [helper.name, helper]));

export function isLibraryName(name: string): boolean {
  return helpers.has(name) || imports.has(name);
}

function importLines(wanted: Import[]): string {
  const isStandard = ({ from, what }: Import): boolean => !/^(pyspark|numpy)/.test(from ?? what);
  const groups = [wanted.filter(isStandard), wanted.filter((one) => !isStandard(one))];
  const blocks = groups.map((group) => {
    const whole = group.filter(({ from }) => !from).map(({ what }) => `import ${what}`);
    const modules = [...new Set(group.flatMap(({ from }) => from ?? []))].sort();
    const partial = modules.map((module) => {
      const names = group.filter(({ from }) => from === module).map(({ what }) => what);
      const line = `from ${module} import ${names.sort().join(', ')}`;
      return line.length <= 100
        ? line
        : `from ${module} import (\n    ${names.join(',\n    ')},\n)`;
    });
    return [...whole.sort(), ...partial].join('\n');
  });
  return blocks.filter(Boolean).join('\n\n');
}

export interface Requirements {
  imports: string;
  /** Each after those that it uses. */
  helpers: string;
}

/** The imports and helpers that this code uses, but for those in `known`, which gains the rest. */
export function requirementsOf(source: string, known = new Set<string>()): Requirements {
  const wanted: Import[] = [];
  const used: string[] = [];
  const visit = (text: string): void => {
    for (const name of namesIn(text)) {
      if (known.has(name) || !isLibraryName(name)) continue;
      known.add(name);
      const helper = helpers.get(name);
      if (!helper) {
        wanted.push(imports.get(name) as Import);
        continue;
      }
      visit(helper.source);
      used.push(helper.source);
    }
  };
  visit(source);
  return { imports: importLines(wanted), helpers: used.join('\n\n\n') };
}
