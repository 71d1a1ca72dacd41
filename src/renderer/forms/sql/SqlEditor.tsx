import type { Completion } from '@codemirror/autocomplete';
import { setDiagnostics, type Diagnostic } from '@codemirror/lint';
import { Annotation, Transaction } from '@codemirror/state';
import { EditorView, placeholder } from '@codemirror/view';
import { useEffect, useEffectEvent, useRef, type ReactNode } from 'react';
import type { Problem } from '../../../shared/problems';
import { classes } from '../../ui';
import type { ControlProps } from '../controls/control';
import { editorSetup } from './editor-setup';
import './sql.css';

const COMMIT_AFTER_MS = 250;
const fromOutside = Annotation.define<boolean>();

interface SqlEditorProps extends Pick<ControlProps, 'id' | 'problems'> {
  text: string;
  example: string;
  tall?: boolean;
  completions(): Completion[];
  onChange(text: string): void;
}

function toDiagnostics(problems: Problem[], length: number): Diagnostic[] {
  return problems.flatMap(({ span, message }) =>
    span && span[1] <= length
      ? [{ from: span[0], to: span[1], severity: 'error' as const, message }]
      : [],
  );
}

export function SqlEditor(props: SqlEditorProps): ReactNode {
  const { id, text, example, tall, problems } = props;
  const parent = useRef<HTMLDivElement>(null);
  const editor = useRef<EditorView>(null);
  const committed = useRef<string>(undefined);
  const completions = useEffectEvent(props.completions);
  const onChange = useEffectEvent(props.onChange);

  useEffect(() => {
    let timer: number | undefined;
    const commit = (): void => {
      if (timer === undefined) return;
      clearTimeout(timer);
      timer = undefined;
      committed.current = view.state.doc.toString();
      onChange(committed.current);
    };
    const view = new EditorView({
      parent: parent.current ?? undefined,
      extensions: [
        editorSetup(() => completions()),
        placeholder(example),
        EditorView.contentAttributes.of({ id, 'aria-labelledby': `${id}-label` }),
        EditorView.domEventObservers({
          blur: commit,
          // Run and Save must see what was typed just before.
          keydown: (event) => (event.ctrlKey || event.metaKey) && commit(),
        }),
        EditorView.updateListener.of(({ docChanged, transactions }) => {
          if (!docChanged) return;
          clearTimeout(timer);
          const isTyped = !transactions.some((change) => change.annotation(fromOutside));
          timer = isTyped ? window.setTimeout(commit, COMMIT_AFTER_MS) : undefined;
        }),
      ],
    });
    editor.current = view;
    committed.current = undefined;
    return () => {
      commit();
      view.destroy();
    };
  }, [id, example]);

  useEffect(() => {
    const view = editor.current;
    // The echo of a commit must not undo what has been typed since.
    if (!view || text === committed.current) return;
    committed.current = text;
    view.dispatch({
      changes: { from: 0, to: view.state.doc.length, insert: text },
      annotations: [fromOutside.of(true), Transaction.addToHistory.of(false)],
    });
  }, [id, example, text]);

  useEffect(() => {
    const view = editor.current;
    if (view?.state.doc.toString() !== text) return;
    view.dispatch(setDiagnostics(view.state, toDiagnostics(problems, text.length)));
  }, [text, problems]);

  const isInvalid = problems.some(({ severity }) => severity === 'error');
  return (
    <div
      ref={parent}
      className={classes(
        'sql-editor',
        tall && 'sql-editor-tall',
        isInvalid && 'sql-editor-invalid',
      )}
    />
  );
}
