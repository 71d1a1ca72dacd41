import { PROBLEM_CODES } from '../../src/shared/problem-codes';

const INTRODUCTION = `# Problem codes

<!-- Generated from src/shared/problem-codes.ts by \`npm run docs\`. -->

Every problem in the window and in [the report](command-line.md#the-report) has a code, a severity and a message. An
error stops its node, a warning points at a likely mistake, and a note only informs. A sound pipeline has no warning.
Scripts should test the code: messages may be reworded, and later versions may add codes.
`;

export function problemReferenceText(): string {
  const sections = Object.entries(PROBLEM_CODES).map(([topic, codes]) => {
    const rows = Object.entries(codes).map(([code, text]) => `| \`${code}\` | ${text} |\n`);
    return `## ${topic}\n\n| Code | Meaning and remedy |\n| --- | --- |\n${rows.join('')}`;
  });
  return [INTRODUCTION, ...sections].join('\n');
}
