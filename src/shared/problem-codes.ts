/**
 * Every problem code by topic, with its meaning and remedy. Scripts rely on the codes, so a released
 * one never changes. `npm run docs` writes docs/problems.md from this.
 */
export const PROBLEM_CODES = {
  'The pipeline': {
    'bad-link': 'A link names no node or port, or joins the wrong kinds. Link the nodes again.',
    'missing-input': 'An input has no link. Link a table or a model to it.',
    cycle: 'The links form a circle. Remove one of them.',
    'unknown-node': 'This version has no node of that type. Correct the type, or update Kindling.',
    'bad-parameter':
      'A parameter is missing or has a value that does not fit. Change it as the message says.',
    'bad-expression': 'An expression, query or formula is not valid. Correct the marked part.',
    'unknown-column':
      'A column that is needed is not in the table. Check its name and the nodes above.',
    'wrong-type':
      'A column has a type that this node cannot use. Change its type, or choose another column.',
    'fix-outdated':
      'The pipeline changed after the fix was offered. Use the fix that is offered now.',
  },

  'Opening and saving': {
    'file-not-found': 'The file is not there. Correct the path, or locate the file.',
    'cannot-read': 'The file or folder cannot be read. Check its permissions.',
    'cannot-write': 'The file was not written. Check the permissions and the free disk space.',
    'file-changed': 'The file changed while it was being read. Run again.',
    'damaged-file': 'A pipeline or model file is not valid. Fix it, or save it again.',
    'newer-format': 'The file comes from a newer version. Update Kindling.',
    'bad-archive': 'The archive is damaged or unsafe to unpack. Pack it again.',
    'overwrites-input': 'An output would replace an input or another output. Choose another name.',
    'path-not-allowed':
      'The path is outside the folders that the pipeline may use. Allow it, or move the file.',
    'not-trusted': 'A pipeline from elsewhere does not run by itself. Press Run.',
    'guarded-formula':
      'Text that a spreadsheet would run as a formula got a leading apostrophe. Turn this off in the Save node if no spreadsheet will open the file.',
  },

  'Reading data': {
    'bad-file':
      'The file is damaged, protected or not in the expected format. Save it again, or set the format.',
    'unsupported-format':
      'The file is valid, but in a format or with a feature that Kindling does not read. Export it as Parquet or CSV.',
    'several-files': 'A zip file holds several data files. Choose one.',
    'different-files':
      'A file of a folder or pattern has other columns, types or another format than the first. Fix it, or narrow the pattern.',
    'skipped-files': 'Some of what a folder holds was not read. Use a pattern to choose the files.',
    'empty-file': 'The file has no rows. Check the path and the rows to skip.',
    'bad-encoding': 'The file is not in the chosen encoding. Clear the encoding to detect it.',
    'guessed-encoding':
      'The file is not UTF-8, so its encoding was guessed. Set it if the text looks wrong.',
    'ambiguous-delimiter': 'Two separators fit equally well. Set the right one.',
    'ambiguous-date':
      'The order of day, month and year cannot be told, so the column stays text or the message names the guess. Set the date format.',
    'ambiguous-number':
      'A number such as `1,234` can be read in two ways, and the message says which was taken. Set the decimal sign.',
    'malformed-row':
      'A line has too many or too few cells, or a broken quote. Fix the file, or skip such rows.',
    'skipped-rows': 'Malformed rows were left out. Fix the listed lines to keep them.',
    'skipped-title': 'Lines above the table were skipped. Set the rows to skip if that is wrong.',
    'no-header':
      'The first row looks like data, so the columns are numbered. Set the header if it holds names.',
    'ambiguous-header':
      'The first row is like the others, and was taken as the names. Turn the header off if it is data.',
    'header-rows':
      'Rows under the names look like questions or units, and the message says whether they were skipped. Set the header rows if that is wrong.',
    'blank-lines':
      'In a file of one column, blank lines between the values were read as missing values. Drop them if they mean nothing.',
    'chosen-part':
      'The file has several sheets, tables or lists, and one was read. Check that it is the right one.',
    'guessed-orientation':
      'A JSON object of objects can be read by column or by row, and the message says which was taken. Set the orientation.',
    'uneven-lists':
      'The lists of a JSON object differ in length, and the shorter ones were filled up with missing values. Check that their rows match.',
    'unsaved-formulas':
      'Formulas have no saved result, so their cells are missing. Open the workbook in a spreadsheet program and save it.',
    'text-as-numbers':
      'Cells that the workbook stores as text were read as numbers. Set the type to text if they are codes.',
    'duration-in-seconds': 'A column of durations was read as a number of seconds.',
    'total-row': 'The last row looks like a total, and was kept. Filter it out if it is one.',
    'widened-column':
      'A late decimal or a stray word decided the type of a column. Set the type, or mark the word as missing.',
    'possible-missing-marker':
      'Text such as `NA` was kept, because it may be a real value. Mark it as missing if it is not.',
    'numbers-as-text': 'A text column holds amounts. Set its type to number to use them.',
    'numbered-dates': 'An integer column may hold dates. Set its type to date if it does.',
    'padded-text': 'Quoted text keeps the spaces around it. Trim them if they mean nothing.',
    'lost-digits':
      'A long number keeps only about 16 digits, or a time only its microseconds. Read it as text, or leave it out, if it is an identifier.',
    'renamed-column':
      'A column got another name, because its own was empty or taken. Use the new name.',
  },

  'Preparing data': {
    'empty-table':
      'There are no rows or no columns to work on. Check the filters and splits above.',
    'empty-column': 'A column has no values to learn from. Leave it out.',
    'constant-column': 'A column has the same value in every row. Leave it out.',
    'constant-not-used':
      'The fill value does not fit a column, so its most frequent value was used. Impute that column separately.',
    'missing-values':
      'There are missing values where none are allowed. Impute them, or drop those rows.',
    'filled-values':
      'New rows have gaps in a column that had none in training, and got its median. Check the file if they are many.',
    'new-missing-values':
      'An expression gave missing values from complete inputs. Look for a division by zero or a failed conversion.',
    'infinite-values':
      'Values are infinite or too large to work with. Filter, replace or rescale them.',
    'integer-overflow': 'A result does not fit a 64-bit integer. Use the type number or text.',
    'lost-values':
      'Values that cannot be read as the chosen type became missing. Check the type and the format.',
    'guessed-date-order':
      'Day and month cannot be told apart in dates written as text, so one order was assumed. Set the format if it is wrong.',
    'mixed-currencies':
      'A column has amounts in several currencies, which are not converted. Convert them first.',
    'changed-values':
      'Values changed when their type did, as by rounding. Choose a type that holds them.',
    'mixed-types': 'Appended or unpivoted columns have different types. Give them one type first.',
    'similar-values':
      'Some values differ only in case or spaces. Merge them if they mean the same.',
    'unmatched-values':
      'A listed value is not in the column, or a value is not listed. Check the list.',
    'equal-bounds':
      'Clipping leaves a column with one value. Widen the bounds, or leave the column out.',
    'unmatched-columns':
      'An appended table lacks some columns, so its rows have missing values there. Rename columns that should match.',
    'no-matches': 'No key of a join occurs in both tables. Check their spelling, case and spaces.',
    'unmatched-rows': 'Some rows of a join have no match. Check the keys and the kind of join.',
    'repeated-keys':
      'A key repeats in the right table, so the join repeats rows. Remove the duplicates if that is not meant.',
    'columns-left-out': 'Some columns were not used. Choose the columns that you need by name.',
    'undefined-correlation': 'A column does not vary, so it has no correlation. Leave it out.',
    'fewer-buckets':
      'Repeated values allow fewer buckets than were asked for. Ask for fewer, or give the splits.',
    'out-of-range': 'Values lie outside the splits of the buckets. Widen the splits.',
    'unseen-category':
      'A category was not in the training rows. Check its spelling, or choose how such values are encoded.',
  },

  'Mistakes in method': {
    'fitted-before-split':
      'A step or model learns from rows that later serve as the test set. Move it after the split.',
    'learned-from-test-rows':
      'The run found that a node above the model learned from rows that are tested here. Give that node the training rows only.',
    'group-across-split':
      'A column identifies people or things with rows on both sides of the split, and the label goes with them. Keep each together in the Split.',
    'duplicates-across-split':
      'Test rows repeat training rows far more often than chance would make them. Drop the duplicates before the split.',
    'ordered-by-text':
      'A split orders its rows as text, as in W1, W10, W2, so the test rows may not be the latest. Order by a date or a number.',
    'fewer-folds':
      'There are too few groups or times for the folds that were asked for, so fewer were made. Nothing needs to change.',
    'folds-ignore-split':
      'A query lost the groups or times of the Split above, so the folds are random. Keep that column in the query.',
    'not-refitted':
      'A step, a model or resampling used the rows of every fold. Move it below the split, join or query where the folds are made.',
    'label-in-features':
      'A feature is the label, comes from it, or all but reproduces it, alone or with a few others. Leave it out, unless it is known before the outcome.',
    'leak-left-out':
      'Prepare features left out a column that gives the label away. Give it a role if it is really known before the outcome.',
    'candidates-not-comparable':
      'The grid changes which rows are scored, or the label, so the scores of its candidates do not compare. Take that parameter out of the grid.',
    'metric-ignores-threshold':
      'The grid varies a threshold that the metric cannot see. Choose a metric of the predicted classes, such as F1.',
    'id-in-features': 'A feature identifies rows. Leave it out.',
    'imputed-label': 'The model learns from labels that were filled in. Drop those rows instead.',
    'unused-weights':
      'The table has class weights that the model ignores. Choose them as its weights.',
    'evaluated-on-training-rows':
      'The model is scored on its training rows, so the scores are too optimistic. Use the test output of a Split.',
  },

  'Training and scoring': {
    'no-features': 'No feature is left to learn from. Choose more columns, or relax the selection.',
    'too-few-features': 'A decision boundary needs two numeric features. Add another.',
    'one-class':
      'The rows hold one class or fall in one cluster. Use rows of every class, as a stratified split gives.',
    'class-missing-in-fold':
      'A class is too rare to be in both parts of every fold. Merge rare classes, or use fewer folds.',
    'no-training-means':
      'The model file lacks the means of its training rows. To measure contributions from those, train and save it again.',
    'bad-weights': 'Weights are negative or all zero. Correct the weight column.',
    'collinear-features':
      'Some features follow from others, or outnumber the rows. The predictions hold, but the separate coefficients mean little. Leave some out, or add a penalty.',
    'intercept-fitted':
      'The formula has `- 1` or `+ 0`, but the model fits an intercept. Turn that off in the model.',
    separation:
      'A category holds one class only, or the features separate the classes perfectly. Those coefficients are large, and have no intervals. Look for a leak, or add a penalty.',
    'not-converged': 'The fit was still improving when it stopped. Allow more iterations.',
    'not-monotone':
      'A monotone column also reaches the model through other features. Leave those out.',
    'fewer-clusters': 'There are fewer distinct rows than clusters. Ask for fewer clusters.',
    'interval-coverage':
      'How many true values the prediction intervals hold. If that is far below the aim, these rows differ from the training rows.',
    'undefined-metric':
      'A metric has no value for these rows, as when nothing is predicted positive or the label is constant. Use more rows, or another threshold or metric.',
    'no-better-than-baseline':
      'The model is not clearly better than giving every row the same answer. Try other features or another model, or test on more rows.',
    'different-label':
      'The compared models predict different columns, or one column in different units, so their scores do not compare. Give them the same label.',
    'different-positive-class':
      'The compared models have different positive classes. Give them the same one.',
    'wrong-model': 'This node cannot use that kind of model. Use the node for its task.',
    'bad-model': 'The model is damaged. Train and save it again.',
    'converted-column':
      'A column was converted to match the training file. Check that it means the same.',
    'rewritten-column':
      'A column was changed in a way that differs from training. Link the table from before that step.',
    'matched-by-name':
      'The columns of a new file were matched by name to the table that the message names. Check that they mean the same.',
    'ambiguous-columns':
      'The columns fit two tables on the way to the model, which give different predictions. Remove or rename columns so that one fits.',
    'rebuilt-column':
      'The model made a column itself, and did not use the one of that name in the table. Remove the columns that it is made from to have yours used.',
    'shifted-columns':
      'A file without a header has other columns than the training file. Give it the same ones, or name them.',
    'misread-column':
      'Load read a column of the new file in another way than the training file was read. Set that in Load, as the message says.',
    'unlike-training':
      'The rows differ from the training rows in range, share of gaps or values. Check units and codes, or train on newer rows.',
    'step-not-replayed':
      'A column is used as it is, because the step that made it cannot be repeated. Prepare it as in training.',
    'step-applied-twice':
      'The file was saved after a step of the model. Only the computer that saved it knows not to repeat that step, so score the raw file.',
  },

  Limits: {
    'too-large':
      'The data exceeds the memory or a size limit. Use fewer rows or columns, or run on Spark.',
    'cell-too-long': 'A cell or row exceeds the size limit. Look for a quote that is never closed.',
    'too-many-columns':
      'There are too many columns. Check the separator, or keep only those you need.',
    'too-many-levels': 'A column has too many distinct values. Group them, or leave it out.',
    'too-many-classes': 'The label has too many classes. Group them, or use regression.',
    'too-many-slots':
      'A vector or formula has too many features. Use fewer columns or interactions.',
    'too-many-candidates': 'The grid has too many candidates. Search a coarse grid first.',
    'too-many-nodes': 'The pipeline has too many nodes. Divide it into several files.',
    'too-many-steps': 'A column passes through too many steps. Merge some into one expression.',
  },

  Databases: {
    'unknown-connection':
      'No connection has that name here. Set it up in the app, or set its environment variable.',
    'password-needed':
      'The app could not keep the password of a connection. Edit the connection, and type it again.',
    'database-unreachable': 'No database answers. Check the host, the port and the network.',
    'database-refused': 'The server refused the login. Check the user, password and database.',
    'bad-certificate':
      'The server offers no encryption, or its certificate cannot be trusted. Give the certificate of its authority, or the host name that it is for.',
    'connection-lost': 'The connection broke off, and no rows were kept. Run again.',
    'unknown-table': 'The database has no such table, or you may not read it. Choose another.',
    'write-refused': 'The query is not a single statement that only reads. Give one SELECT.',
    'query-failed': 'The database could not run the query. Correct it as the message says.',
    'not-connected':
      'Checking connects to no database, so the nodes below one are not checked. Preview or run it.',
    'read-as-missing':
      'Values that the type of their column cannot hold, such as the date `0000-00-00`, are missing. Read the column as text to keep them.',
  },

  Spark: {
    'python-missing': 'No suitable Python was found. Install the version that the message names.',
    'pyspark-missing': 'PySpark is missing or too old. Run `kindling spark setup`.',
    'java-missing': 'No suitable Java was found. Install Java 17 or 21.',
    'setup-failed':
      'PySpark could not be installed. Remove the cause that the message gives, and try again.',
    'bad-connection':
      'The settings of Spark or of a database connection are not valid. Correct them as the message says.',
    'spark-unreachable':
      'Nothing answers at the Spark address. Check the address, the port and the network.',
    'spark-no-workers':
      'The cluster gave the job no workers. Check that it has free cores and memory.',
    'spark-refused': 'The Spark server refused access. Check the token in the Spark settings.',
    'spark-memory': 'Spark ran out of memory. Give the executors or the driver more.',
    'spark-failed': 'Spark failed for another reason. See the message and the log of the cluster.',
    'bad-value':
      'Spark could not convert a value, or a result overflowed. Change the type, or filter out those rows.',
    'not-on-spark':
      'This node, setting or file cannot be used on Spark. Change it, or use the embedded engine.',
    'not-exported': 'The pipeline has errors, so no script was written. Fix them first.',
    misread:
      'Spark reads a different number of rows than the file has. Save the data as Parquet, and load that.',
    'rows-differ':
      'On a large table Spark picks other random rows than the embedded engine. Expect slightly different results.',
    sampled: 'The figures are exact, but the charts show a sample. Nothing needs to change.',
  },

  'The program': {
    cancelled: 'The run was cancelled. Run again to get the remaining results.',
    'worker-died': 'An engine thread stopped unexpectedly, and was replaced. Run again.',
    'result-gone': 'The result is no longer in memory. Run again.',
    'port-taken': 'The port is in use or not allowed. Give another with `--port`.',
    'bad-request':
      'The window sent a request that is not valid. Reload it, and report the message if it returns.',
    'internal-error': 'Something failed unexpectedly. Report it with the message.',
  },
} satisfies Record<string, Record<string, string>>;

type Topics = typeof PROBLEM_CODES;

export type ProblemCode = { [Topic in keyof Topics]: keyof Topics[Topic] }[keyof Topics];

export function isProblemCode(code: unknown): code is ProblemCode {
  return (
    typeof code === 'string' &&
    Object.values(PROBLEM_CODES).some((codes) => Object.hasOwn(codes, code))
  );
}
