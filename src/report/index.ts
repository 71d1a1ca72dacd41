import { createHash } from 'node:crypto';
import { createElement } from 'react';
import { renderToStaticMarkup } from 'react-dom/server';
import chartStyles from '../charts/draw/charts.css?raw';
import linkStyles from '../charts/draw/links.css?raw';
import tokens from '../charts/tokens.css?raw';
import { layOut } from '../engine/pipeline/layout';
import type { NodeOutcome, Report } from '../engine/runtime/report';
import type { Pipeline } from '../shared/pipeline';
import { getTitle, Page } from './Page';
import reportStyles from './report.css?raw';

// A browser hashes the text after it has normalised line ends.
const STYLES = [tokens, chartStyles, linkStyles, reportStyles].join('\n').replaceAll('\r\n', '\n');

function contentPolicy(): string {
  const hash = createHash('sha256').update(STYLES).digest('base64');
  return `default-src 'none'; style-src 'sha256-${hash}'; base-uri 'none'; form-action 'none'`;
}

/**
 * One HTML file that runs no script and fetches nothing. Charts need a run that kept its views.
 * React writes every name and value, so none of them can become markup.
 */
export async function renderReport(
  pipeline: Pipeline,
  report: Report<NodeOutcome>,
): Promise<string> {
  const page = createElement(Page, { pipeline: await layOut(pipeline), report });
  return [
    '<!doctype html>',
    '<html lang="en">',
    '<head>',
    '<meta charset="utf-8">',
    `<meta http-equiv="Content-Security-Policy" content="${contentPolicy()}">`,
    '<meta name="viewport" content="width=device-width, initial-scale=1">',
    renderToStaticMarkup(createElement('title', null, getTitle(pipeline))),
    `<style>${STYLES}</style>`,
    '</head>',
    `<body>${renderToStaticMarkup(page)}</body>`,
    '</html>\n',
  ].join('\n');
}
