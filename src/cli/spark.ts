import type { Command } from 'commander';
import { toProblem } from '../shared/problems';
import {
  addConnectionOptions,
  parseConnection,
  withSpark,
  type ConnectionFlags,
} from './spark-options';
import { createInterruptSignal, escapeControls } from './terminal';

async function setUp(): Promise<void> {
  const { PYSPARK_VERSION, requireJava, setUpPySpark } =
    await import('../engine/spark/environment');
  const python = await setUpPySpark({
    onOutput: (text) => process.stderr.write(text),
    signal: createInterruptSignal(),
  });
  console.error(`PySpark ${PYSPARK_VERSION} is ready. Its Python is:`);
  console.log(python);
  // Spark Connect needs no Java, so this is only a warning.
  await requireJava().catch((error: unknown) => console.error(toProblem(error).message));
}

async function test(flags: ConnectionFlags, command: Command): Promise<void> {
  const connection = parseConnection(flags, command);
  const version = await withSpark((engine) => engine.test(connection, createInterruptSignal()));
  console.log(escapeControls(`Spark ${version} ran a job.`));
}

export function addSparkCommand(program: Command): void {
  const spark = program.command('spark').description('prepare this computer for Apache Spark');
  spark
    .command('setup')
    .description('install the tested PySpark in a private Python environment')
    .action(setUp);
  addConnectionOptions(spark.command('test').description('connect, and run one small job')).action(
    test,
  );
}
