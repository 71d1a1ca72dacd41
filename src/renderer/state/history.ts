import type { Pipeline } from '../../shared/pipeline';

interface Step {
  name: string;
  /** The pipeline on the far side of this step. Versions share whatever did not change. */
  pipeline: Pipeline;
}

export interface History {
  pipeline: Pipeline;
  past: Step[];
  future: Step[];
  /** The next edit with this key joins the latest step, as the keystrokes in one field do. */
  mergeKey?: string;
}

const MAX_STEPS = 1000;

export function startHistory(pipeline: Pipeline): History {
  return { pipeline, past: [], future: [], mergeKey: undefined };
}

export function recordStep(
  history: History,
  name: string,
  pipeline: Pipeline,
  mergeKey?: string,
): History {
  if (pipeline === history.pipeline) return history;
  const merges = mergeKey !== undefined && mergeKey === history.mergeKey;
  const past = merges ? history.past : [...history.past, { name, pipeline: history.pipeline }];
  return { pipeline, past: past.slice(-MAX_STEPS), future: [], mergeKey };
}

export function undoStep(history: History): History {
  const step = history.past.at(-1);
  if (!step) return history;
  const future = [...history.future, { name: step.name, pipeline: history.pipeline }];
  return { pipeline: step.pipeline, past: history.past.slice(0, -1), future, mergeKey: undefined };
}

export function redoStep(history: History): History {
  const step = history.future.at(-1);
  if (!step) return history;
  const past = [...history.past, { name: step.name, pipeline: history.pipeline }];
  return {
    pipeline: step.pipeline,
    past,
    future: history.future.slice(0, -1),
    mergeKey: undefined,
  };
}
