import { posix } from 'node:path';
import { unsupported } from '../codegen/unsupported';
import { BUILT_INS } from './python-names';
import { getLocalName, parseStatements, type Import, type Statement } from './python-syntax';

const LINE_WIDTH = 100;

/** The text of each file of the Python package, by a path such as `kindling_spark/helpers/rows.py`. */
export const PACKAGE_FILES: Record<string, string> = Object.fromEntries(
  Object.entries(
    import.meta.glob<string>('./python/kindling_spark/**/*.py', {
      query: '?raw',
      import: 'default',
      eager: true,
    }),
  ).map(([path, text]) => [posix.relative('python', path), text.replaceAll('\r\n', '\n')]),
);

interface Module {
  /** Such as `kindling_spark.helpers.rows`. */
  name: string;
  definitions: Map<string, Statement>;
  imports: Map<string, Import>;
}

/** What a standalone script needs above its own code. */
interface Linked {
  imports: string;
  /** Each comes after the helpers that it uses. */
  helpers: string;
}

const isRelative = ({ module }: Import): boolean => module?.startsWith('.') === true;
const formatName = ({ name, alias }: Import): string => (alias ? `${name} as ${alias}` : name);

function parseModule(path: string, source: string): Module {
  const name = path.replace(/\.py$/, '').replaceAll('/', '.');
  const module: Module = { name, definitions: new Map(), imports: new Map() };
  for (const statement of parseStatements(source)) {
    for (const item of statement.imports) module.imports.set(getLocalName(item), item);
    if (statement.imports.length > 0) continue;
    for (const defined of statement.defines) module.definitions.set(defined, statement);
  }
  return module;
}

/** Turns `..helpers.rows` into a full module name. */
function resolveModuleName(importer: string, relative: string): string {
  const rest = relative.replace(/^\.+/, '');
  return [...importer.split('.').slice(0, rest.length - relative.length), rest].join('.');
}

function formatImportGroup(group: Import[]): string {
  const whole = group.filter(({ module }) => !module).map((item) => `import ${formatName(item)}`);
  const modules = [...new Set(group.flatMap(({ module }) => module ?? []))].sort();
  const partial = modules.map((from) => {
    const names = group.filter(({ module }) => module === from).map(formatName);
    const line = `from ${from} import ${names.sort().join(', ')}`;
    return line.length <= LINE_WIDTH
      ? line
      : `from ${from} import (\n    ${names.join(',\n    ')},\n)`;
  });
  return [...whole.sort(), ...partial].join('\n');
}

/** The standard library comes first. */
function formatImports(imports: Import[]): string {
  const isStandard = ({ module, name }: Import): boolean =>
    !/^(pyspark|numpy)/.test(module ?? name);
  const groups = [imports.filter(isStandard), imports.filter((item) => !isStandard(item))];
  return groups.map(formatImportGroup).filter(Boolean).join('\n\n');
}

/** A Python package. A node's code may use any name that one of its modules defines or imports. */
export class Library {
  private readonly modules = new Map<string, Module>();
  /** For each name, the module that defines it or imports it from outside the package. */
  private readonly owners = new Map<string, Module>();

  constructor(files: Record<string, string>) {
    for (const [path, source] of Object.entries(files)) {
      const module = parseModule(path, source);
      this.modules.set(module.name, module);
      for (const name of module.definitions.keys()) this.register(name, module);
      for (const [name, item] of module.imports) if (!isRelative(item)) this.register(name, module);
    }
  }

  get names(): string[] {
    return [...this.owners.keys()];
  }

  has(name: string): boolean {
    return this.owners.has(name);
  }

  /** For a run: the statements that import those of the names that the package provides. */
  writeImports(names: Iterable<string>): string {
    const imports = [...names].flatMap((name) => {
      const owner = this.owners.get(name);
      return owner ? [owner.imports.get(name) ?? { module: owner.name, name }] : [];
    });
    return formatImports(imports);
  }

  /** For an export: copies of these definitions and of all that they use. Fails if one is missing. */
  link(names: Iterable<string>): Linked {
    const imports = new Map<string, Import>();
    const entered = new Set<Statement>();
    const helpers: string[] = [];
    const include = (module: Module, name: string): void => {
      const definition = module.definitions.get(name);
      const item = module.imports.get(name);
      if (definition) {
        if (entered.has(definition)) return;
        entered.add(definition);
        for (const used of definition.uses) include(module, used);
        helpers.push(definition.source);
      } else if (item && isRelative(item)) include(this.findSource(module, item), name);
      else if (item) imports.set(name, item);
      else if (!BUILT_INS.has(name)) failOnUndefined(name, module.name);
    };
    for (const name of names) {
      const owner = this.owners.get(name);
      if (owner) include(owner, name);
      else if (!BUILT_INS.has(name)) failOnUndefined(name, 'this node');
    }
    return { imports: formatImports([...imports.values()]), helpers: helpers.join('\n\n\n') };
  }

  /** A script has a single namespace, so a name must mean the same in every module. */
  private register(name: string, module: Module): void {
    const owner = this.owners.get(name) ?? module;
    const [first, second] = [owner, module].map(({ imports }) => JSON.stringify(imports.get(name)));
    if (owner !== module && (first === undefined || first !== second)) {
      throw new Error(`"${name}" means different things in ${owner.name} and ${module.name}.`);
    }
    this.owners.set(name, owner);
  }

  private findSource(importer: Module, { module = '', name, alias }: Import): Module {
    if (alias) throw new Error(`${importer.name} must import "${name}" without renaming it.`);
    const source = this.modules.get(resolveModuleName(importer.name, module));
    const isThere = source?.definitions.has(name) || source?.imports.has(name);
    return source && isThere ? source : failOnUndefined(name, importer.name);
  }
}

function failOnUndefined(name: string, user: string): never {
  return unsupported(
    `The PySpark code of ${user} uses "${name}", which is not defined or imported. ` +
      'This is a bug in Kindling, not in your pipeline. Please report it.',
  );
}

let library: Library | undefined;

/** Kindling's own package. It is parsed on first use. */
export function getLibrary(): Library {
  return (library ??= new Library(PACKAGE_FILES));
}
