// The layers of src, and the rules that scripts/check-layers.js applies to them.

/** Lowest first. A folder may import those on earlier lines, and its own line without a circle. */
const LAYERS = [
  ['shared'],
  ['engine/table', 'engine/threads'],
  ['engine/statistics', 'engine/sql', 'engine/learn', 'engine/databases', 'engine/files'],
  ['engine/recipe'],
  ['engine/codegen', 'engine/features'],
  ['engine/kit'],
  ['engine/pipeline'],
  ['engine/tuning', 'engine/runtime'],
  ['engine/nodes'],
  ['engine/inspect'],
  ['engine/spark'],
  ['engine/service'],
  ['engine/starter'],
  ['charts'],
  ['report'],
  ['host'],
  ['api'],
  ['cli', 'main', 'preload', 'renderer'],
];

/** Lowest first. The loose files of src/renderer start the page, and count as `app`. */
const RENDERER_LAYERS = [
  ['ui', 'styles'],
  ['state'],
  ['canvas', 'files', 'forms', 'palette', 'results', 'spark'],
  ['app'],
];

/** These run in a page, so they take only types from any other layer. */
const VALUE_SOURCES = {
  charts: ['shared'],
  preload: [],
  renderer: ['shared', 'charts'],
};

/** The only layers that may use these packages. */
const PACKAGE_USERS = [
  [/^electron(\/|$)/, ['main', 'preload']],
  [/^(react|react-dom|@xyflow)(\/|$)/, ['charts', 'report', 'renderer']],
];

const REGISTRY = 'src/engine/nodes/registry.ts';

function findLayer(layers, root, file) {
  for (const [rank, names] of layers.entries()) {
    const name = names.find((each) => file.startsWith(`${root}/${each}/`));
    if (name) return { name, rank };
  }
  return undefined;
}

const findOuterLayer = (file) => findLayer(LAYERS, 'src', file);

function findRendererLayer(file) {
  const isLoose = file.split('/').length === 3;
  return findLayer(RENDERER_LAYERS, 'src/renderer', isLoose ? 'src/renderer/app/' : file);
}

function isInLayer(file) {
  const layer = findOuterLayer(file);
  return Boolean(layer?.name === 'renderer' ? findRendererLayer(file) : layer);
}

function checkPackage(layer, { to, isNode, isType }) {
  if (isNode && (layer.name === 'shared' || (layer.name in VALUE_SOURCES && !isType)))
    return `${layer.name} must run without Node`;
  const users = PACKAGE_USERS.find(([pattern]) => pattern.test(to))?.[1];
  return users && !users.includes(layer.name) && `only ${users.join(', ')} may use this package`;
}

function checkImport(link) {
  const { from, to, isType } = link;
  const source = findOuterLayer(from);
  if (!to.startsWith('src/')) return checkPackage(source, link);
  const target = findOuterLayer(to);
  if (to === REGISTRY && source.rank <= target.rank) return 'take the registry as an argument';
  if (source.name === target.name) {
    if (source.name !== 'renderer') return undefined;
    const [own, other] = [from, to].map(findRendererLayer);
    const isAllowed =
      own.name === other.name || other.rank < own.rank || (own.rank === 0 && other.rank === 0);
    return !isAllowed && `renderer/${own.name} may not import renderer/${other.name}`;
  }
  if (target.rank > source.rank || target.rank === LAYERS.length - 1)
    return `${source.name} may not import ${target.name}`;
  const allowed = VALUE_SOURCES[source.name];
  return (
    allowed &&
    !isType &&
    !allowed.includes(target.name) &&
    `${source.name} may import only types from ${target.name}`
  );
}

/** Lists circles among `edges`, each as the edges that form it. */
function findCircles(edges) {
  const outgoing = new Map();
  for (const edge of edges) {
    if (!outgoing.has(edge.from)) outgoing.set(edge.from, new Map());
    outgoing.get(edge.from).set(edge.to, edge);
  }
  const circles = [];
  const seen = new Set();
  function visit(name, path) {
    const start = path.findIndex(({ from }) => from === name);
    if (start >= 0) circles.push(path.slice(start));
    if (seen.has(name)) return;
    seen.add(name);
    for (const edge of outgoing.get(name)?.values() ?? []) visit(edge.to, [...path, edge]);
  }
  for (const name of outgoing.keys()) visit(name, []);
  return circles;
}

/** The two sibling folders that an import joins. A folder's loose files count as one, `folder/*`. */
function toFolderEdges(link) {
  const paths = [link.from, link.to].map((file) => file.split('/').with(-1, '*'));
  const depth = paths[0].findIndex((part, i) => part !== paths[1][i]);
  if (depth < 0) return [];
  const [from, to] = paths.map((parts) => parts.slice(0, depth + 1).join('/'));
  return [{ from, to, link }];
}

/** Each import is `{ from, to, isType, isNode }`, where `to` is a file in src or a package. */
export function findViolations(files, imports) {
  const inner = imports.filter(({ to }) => to.startsWith('src/'));
  const describe = ({ from, to }) => `${from} -> ${to}`;
  const list = (links) => links.map((link) => `\n  ${describe(link)}`).join('');
  return [
    ...files.filter((file) => !isInLayer(file)).map((file) => `${file} is in no layer`),
    ...imports
      .filter(({ from, to }) => isInLayer(from) && (!to.startsWith('src/') || isInLayer(to)))
      .flatMap((link) => {
        const reason = checkImport(link);
        return reason ? [`${describe(link)}: ${reason}`] : [];
      }),
    ...findCircles(inner.filter(({ isType }) => !isType)).map(
      (circle) => `A circle of files:${list(circle)}`,
    ),
    ...findCircles(inner.flatMap(toFolderEdges)).map(
      (circle) => `A circle of folders:${list(circle.map(({ link }) => link))}`,
    ),
  ];
}
