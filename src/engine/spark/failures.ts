import { isProblemCode, type ProblemCode } from '../../shared/problem-codes';
import type { Problem } from '../../shared/problems';
import { SETUP_HINT } from './environment';

/** An exception in Python, as the runner passes it on. */
export interface PythonError {
  type: string;
  /** The problem code, if a helper raised the error because of the data. */
  code?: ProblemCode | null;
  text: string;
}

const MAX_CAUSE_LENGTH = 500;
/** The helpers' messages from inside a Spark job end with their problem code. */
const RAISED_IN_JOB = /\[USER_RAISED_EXCEPTION\] ([^]*?) \[([a-z-]+)\] SQLSTATE/;

const REMEDIES: [pattern: RegExp, code: ProblemCode, remedy: string][] = [
  [
    /PATH_NOT_FOUND|FileNotFoundException|FILE_NOT_EXIST/,
    'file-not-found',
    'Every machine of the cluster must see the file under this path: use a shared folder or a URI.',
  ],
  [
    /No FileSystem for scheme|ClassNotFoundException.*FileSystem/,
    'spark-failed',
    'Add the connector for this storage to the Spark property spark.jars.packages.',
  ],
  [
    /ClassNotFoundException.*(postgresql|mariadb)|unresolved dependency: org\.(postgresql|mariadb)/,
    'spark-failed',
    'Spark lacks the database’s JDBC driver. Name its file in the Spark property spark.jars, or add it to the Spark Connect server.',
  ],
  [
    /failed barrier[^]*(No module named|different version)/,
    'spark-failed',
    'Boosted trees need XGBoost and scikit-learn on every executor, in the Python that PYSPARK_PYTHON names.',
  ],
  [/out of Bucketizer bounds/, 'out-of-range', 'Widen the boundaries.'],
  [/Naive Bayes requires/i, 'bad-parameter', 'Use the Gaussian model for these features.'],
  [/MALFORMED_(CSV_)?RECORD/, 'malformed-row', 'Fix the row, or check the options of Load.'],
  [
    /OutOfMemoryError|exit code 137/,
    'spark-memory',
    'Raise the Spark property spark.executor.memory, or spark.driver.memory for a local master.',
  ],
  [
    /ARITHMETIC_OVERFLOW|CAST_OVERFLOW|CAST_INVALID_INPUT/,
    'bad-value',
    'Change the column’s type first, or filter out those rows.',
  ],
  [/UNAUTHENTICATED|PERMISSION_DENIED/, 'spark-refused', 'Check the token in the Spark settings.'],
  [
    /StatusCode\.UNAVAILABLE|RETRIES_EXCEEDED|masters are unresponsive|stopped SparkContext/,
    'spark-unreachable',
    'Check that the cluster is running, and that it has the same Spark version as this PySpark.',
  ],
  [/HADOOP_CONF_DIR/, 'spark-unreachable', 'Point it at the cluster’s configuration folder.'],
];

/** The line of a Java or Python trace that says what went wrong. */
function findCause(text: string): string {
  const lines = text.split('\n').filter((line) => /^\S/.test(line) && !/^An error occ/.test(line));
  const relevant =
    lines.findLast((line) => line.startsWith('Caused by')) ??
    lines.find((line) => /Exception|Error|^\[[A-Z_.]+\]|details = /.test(line)) ??
    lines[0] ??
    text;
  const bare = relevant.replace(/^.*\b[\w.$]+(Exception|Error): /, '').replace(/ SQLSTATE.*/, '');
  const cause = bare.trim().slice(0, MAX_CAUSE_LENGTH);
  return /[.?!]$/.test(cause) ? cause : `${cause}.`;
}

export function describePythonError({ type, code, text }: PythonError): Problem {
  if (code) return { code, severity: 'error', message: text };
  if (/^(ModuleNotFound|PySparkImport|Import)Error$/.test(type)) {
    const message = `PySpark, or a package that it needs, is not installed for this Python: ${findCause(text)} ${SETUP_HINT}`;
    return { code: 'pyspark-missing', severity: 'error', message };
  }
  const raised = RAISED_IN_JOB.exec(text);
  if (raised && isProblemCode(raised[2]))
    return { code: raised[2], severity: 'error', message: raised[1] };
  const [, known, remedy] = REMEDIES.find(([pattern]) => pattern.test(text)) ?? [];
  const advice =
    remedy ?? 'The Code view shows what ran, and the cluster’s log has the full trace.';
  return {
    code: known ?? 'spark-failed',
    severity: 'error',
    message: `Spark failed: ${findCause(text)} ${advice}`,
  };
}
