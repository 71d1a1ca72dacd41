import { assign, call, code, construct, type Call } from '../../codegen/python';
import { unsupported } from '../../codegen/unsupported';
import { SQL_TYPES } from '../../kit/spark-steps';
import type { WriteContext } from '../../kit/spark-translation';
import type { Model } from '../../recipe/model/model';
import { listAncestry } from '../../table/lineage';

function buildScoringStages(model: Model, sql: string): Call[] {
  const { features, classes, threshold } = model;
  const inputCol = features.name;
  if (!classes)
    return [construct('SlotExpression', { inputCol, outputCol: '_prediction', sql: `${sql}[0]` })];
  const { type, values, levels } = classes;
  const nominal = new Map([
    [
      'ml_attr',
      new Map<string, string | string[]>([
        ['type', 'nominal'],
        ['vals', levels ?? []],
      ]),
    ],
  ]);
  const decision = {
    classes: values.map(String),
    values: values.map((value) => (levels ? String(levels.indexOf(String(value))) : String(value))),
    type: SQL_TYPES[type],
    metadata: levels && nominal,
    threshold,
  };
  return [
    construct('SlotExpression', { inputCol, outputCol: '_shares', sql, width: values.length }),
    construct('ClassDecision', decision),
  ];
}

/** The model's recipe and scores, spelled out so that the script needs no model file. */
export function buildSavedModelStatements(model: Model, context: WriteContext): string[] {
  const variable = context.variable('steps');
  const recipe = listAncestry(model.features, ...(model.label ? [model.label] : []));
  const stages = recipe
    .filter((lineage) => lineage.kind === 'step')
    .map((lineage, position) => {
      const { spark, title } = context.registry.get(lineage.step);
      context.recordSavedStep(lineage, code(`${variable.text}[${position}]`));
      return (
        spark.savedStep?.(lineage) ?? unsupported(`On Spark, a saved model cannot repeat ${title}.`)
      );
    });
  const { spark, title } = context.registry.get(model.algorithm);
  const sql = spark.savedScores?.(model) ?? unsupported(`Spark cannot score a saved ${title}.`);
  return [
    assign(variable.text, stages),
    assign(context.variable().text, call('PipelineModel', buildScoringStages(model, sql))),
  ];
}
