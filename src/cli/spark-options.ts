import { InvalidArgumentError, type Command } from 'commander';
import { findConnectionError, type Connection } from '../engine/spark/connection';
import type { SparkEngine } from '../engine/spark/engine';

export interface ConnectionFlags {
  master?: string;
  remote?: string;
  conf?: Record<string, string>;
}

function collectProperty(
  text: string,
  earlier: Record<string, string> = {},
): Record<string, string> {
  const [, name, value] = /^([^=]+)=([^]*)$/.exec(text) ?? [];
  if (!name) throw new InvalidArgumentError('Write it as NAME=VALUE.');
  return { ...earlier, [name]: value };
}

export function addConnectionOptions(command: Command): Command {
  return command
    .option(
      '--master <url>',
      'the Spark master: local[*] (the default), spark://..., yarn or k8s://...',
    )
    .option(
      '--remote <url>',
      'a Spark Connect server, sc://...; SPARK_REMOTE keeps a token off the command line',
    )
    .option('--conf <name=value>', 'a Spark property', collectProperty);
}

export function parseConnection(
  { master, remote, conf }: ConnectionFlags,
  command: Command,
): Connection {
  const connection = {
    master,
    remote: remote ?? (master ? undefined : process.env.SPARK_REMOTE),
    properties: conf,
  };
  const fault = findConnectionError(connection);
  if (fault) command.error(fault);
  return connection;
}

/** Spark's own process would keep this one alive, so the engine is closed whatever happens. */
export async function withSpark<T>(work: (engine: SparkEngine) => Promise<T>): Promise<T> {
  const engine = new (await import('../engine/spark/engine')).SparkEngine();
  try {
    return await work(engine);
  } finally {
    await engine.close();
  }
}
