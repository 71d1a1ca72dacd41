import {
  acceptCompletion,
  autocompletion,
  closeBrackets,
  closeBracketsKeymap,
  type Completion,
} from '@codemirror/autocomplete';
import { history, historyKeymap, standardKeymap } from '@codemirror/commands';
import { SQLDialect } from '@codemirror/lang-sql';
import { bracketMatching, HighlightStyle, syntaxHighlighting } from '@codemirror/language';
import type { Extension } from '@codemirror/state';
import { EditorView, keymap, tooltips } from '@codemirror/view';
import { tags } from '@lezer/highlight';
import { KEYWORDS } from '../../state/sql/names';
import { createCompletionSource } from './completions';

/** Standard SQL would colour columns such as `year` and `value` as keywords. */
const dialect = SQLDialect.define({
  keywords: [...KEYWORDS, 'over', 'partition']
    .filter((word) => !['null', 'true', 'false'].includes(word))
    .join(' '),
  types: '',
  identifierQuotes: '"`',
});

const colours = HighlightStyle.define([
  { tag: [tags.keyword, tags.null, tags.bool], class: 'sql-keyword' },
  { tag: [tags.string, tags.number], class: 'sql-value' },
  { tag: tags.special(tags.string), class: 'sql-name' },
  { tag: tags.comment, class: 'muted' },
]);

export function editorSetup(completions: () => Completion[]): Extension {
  return [
    history(),
    closeBrackets(),
    bracketMatching(),
    dialect.language,
    syntaxHighlighting(colours),
    autocompletion({
      override: [createCompletionSource(completions)],
      icons: false,
      tooltipClass: () => 'sql-completions',
    }),
    // The side panel scrolls, and would clip the list.
    tooltips({ parent: document.body }),
    keymap.of([
      { key: 'Tab', run: acceptCompletion },
      ...closeBracketsKeymap,
      ...standardKeymap,
      ...historyKeymap,
    ]),
    EditorView.lineWrapping,
  ];
}
