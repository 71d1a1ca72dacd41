import { pythonLanguage } from '@codemirror/lang-python';
import { classHighlighter, highlightCode } from '@lezer/highlight';
import { useMemo, type ReactNode } from 'react';

export function PythonText({ code, label }: { code: string; label: string }): ReactNode {
  const pieces = useMemo(() => {
    const found: ReactNode[] = [];
    const put = (text: string, className: string): void => {
      const isColoured = /keyword|string|number|comment|bool/.test(className);
      found.push(
        isColoured ? (
          <span key={found.length} className={className}>
            {text}
          </span>
        ) : (
          text
        ),
      );
    };
    highlightCode(code, pythonLanguage.parser.parse(code), classHighlighter, put, () =>
      found.push('\n'),
    );
    return found;
  }, [code]);
  return (
    <pre className="python-text" role="region" aria-label={label} tabIndex={0}>
      {pieces}
    </pre>
  );
}
