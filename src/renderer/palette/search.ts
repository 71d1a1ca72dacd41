import type { NodeSpec } from '../../engine/service/catalogue';
import { sectionsWith, type CatalogueSection } from '../state/catalogue';

const splitWords = (text: string): string[] =>
  text
    .toLowerCase()
    .split(/[\s-]+/)
    .filter(Boolean);

/** 0 for no match. The title ranks above a keyword, and a keyword above the help. */
function scoreMatch(spec: NodeSpec, query: string): number {
  const wanted = splitWords(query);
  const texts = [spec.help, spec.keywords.join(' '), `${spec.title} ${spec.type}`];
  const rankWord = (word: string): number =>
    1 + texts.findLastIndex((text) => splitWords(text).some((each) => each.startsWith(word)));
  const names = [spec.title, spec.type].map((name) => splitWords(name).join(' '));
  if (names.includes(wanted.join(' '))) return 5;
  return names[0].startsWith(wanted.join(' ')) ? 4 : Math.min(...wanted.map(rankWord));
}

/** By category, or best first once something is typed. */
export function searchNodes(
  query: string,
  fits: (spec: NodeSpec) => boolean = () => true,
): CatalogueSection[] {
  const sections = sectionsWith(fits);
  if (splitWords(query).length === 0) return sections;
  const nodes = sections
    .flatMap((section) => section.nodes)
    .filter((spec) => scoreMatch(spec, query) > 0)
    .sort((a, b) => scoreMatch(b, query) - scoreMatch(a, query));
  return nodes.length > 0 ? [{ title: 'Matches', nodes }] : [];
}
