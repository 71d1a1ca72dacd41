import { parser } from '@lezer/python';

type SyntaxNode = ReturnType<typeof parser.parse>['topNode'];

/** One name of an import statement: `from MODULE import NAME as ALIAS`. */
export interface Import {
  /** Absent in `import numpy as np`. It starts with a dot in a relative import. */
  module?: string;
  name: string;
  alias?: string;
}

/** The names that some code assigns, and the names that it needs from outside. */
export interface Names {
  defines: Set<string>;
  uses: Set<string>;
}

/** A top-level statement. */
export interface Statement extends Names {
  /** Includes the comment lines directly above it. */
  source: string;
  imports: Import[];
}

interface Scope {
  defined: Set<string>;
  read: Set<string>;
  /** What inner functions need. They cannot see the names that a class body defines. */
  readInside: Set<string>;
}

const BLOCKS = /^(FunctionDefinition|LambdaExpression|ClassDefinition|\w*ComprehensionExpression)$/;
const UNPACKING = /^(Tuple|Array|Parenthesized)Expression$/;

const createScope = (): Scope => ({ defined: new Set(), read: new Set(), readInside: new Set() });

function listChildren(node: SyntaxNode): SyntaxNode[] {
  const children: SyntaxNode[] = [];
  for (let child = node.firstChild; child; child = child.nextSibling) {
    if (child.name !== 'Comment') children.push(child);
  }
  return children;
}

function findUnresolved({ defined, read, readInside }: Scope, isClass = false): string[] {
  const isOpen = (name: string): boolean => !defined.has(name);
  return [...[...read].filter(isOpen), ...[...readInside].filter((n) => isClass || isOpen(n))];
}

/** The name under which the importing code knows it. */
export function getLocalName({ name, alias }: Import): string {
  return alias ?? name.split('.')[0];
}

/** Applies Python's scope rules to a syntax tree. */
class NameFinder {
  constructor(private readonly source: string) {}

  readImports(node: SyntaxNode): Import[] {
    const tokens = listChildren(node).map((child) => this.text(child));
    const keyword = tokens.indexOf('import');
    const module = keyword > 0 ? tokens.slice(1, keyword).join('') : undefined;
    const items: string[][] = [[]];
    for (const token of tokens.slice(keyword + 1)) {
      if (token === ',') items.push([]);
      else if (token !== '(' && token !== ')') items[items.length - 1].push(token);
    }
    return items
      .filter((item) => item.length > 0)
      .map((item) =>
        item.at(-2) === 'as'
          ? { module, name: item.slice(0, -2).join(''), alias: item.at(-1) }
          : { module, name: item.join('') },
      );
  }

  visit(node: SyntaxNode, scope: Scope): void {
    if (node.name === 'VariableName') scope.read.add(this.text(node));
    else if (node.name === 'ImportStatement') {
      for (const item of this.readImports(node)) scope.defined.add(getLocalName(item));
    } else if (BLOCKS.test(node.name)) this.visitBlock(node, scope);
    else if (node.name === 'ArgList' && node.getChild('for')) this.visitBlock(node, scope);
    else this.visitChildren(node, scope);
  }

  private text({ from, to }: SyntaxNode): string {
    return this.source.slice(from, to);
  }

  private visitChildren(node: SyntaxNode, scope: Scope): void {
    const children = listChildren(node);
    const lastTarget =
      node.name === 'AssignStatement'
        ? children.findLastIndex(({ name }) => name === 'AssignOp')
        : -1;
    let isLoopTarget = false;
    for (const [position, child] of children.entries()) {
      if (child.name === 'for' || child.name === 'in') isLoopTarget = child.name === 'for';
      const next = children[position + 1];
      const operator = next?.name === 'AssignOp' ? this.text(next) : undefined;
      // The name of a keyword argument is not a variable.
      if (node.name === 'ArgList' && operator === '=') continue;
      const isTarget =
        isLoopTarget ||
        position < lastTarget ||
        operator === ':=' ||
        children[position - 1]?.name === 'as';
      if (isTarget) this.assign(child, scope);
      else this.visit(child, scope);
    }
  }

  private assign(target: SyntaxNode, scope: Scope): void {
    if (target.name === 'VariableName') scope.defined.add(this.text(target));
    else if (UNPACKING.test(target.name)) {
      for (const child of listChildren(target)) this.assign(child, scope);
    } else this.visit(target, scope);
  }

  /** A function, a class or a comprehension, each of which has a scope of its own. */
  private visitBlock(node: SyntaxNode, outer: Scope): void {
    const inner = createScope();
    if (node.name.endsWith('Definition')) {
      for (const child of listChildren(node)) {
        if (child.name === 'VariableName') outer.defined.add(this.text(child));
        else if (child.name === 'ParamList') this.visitParameters(child, inner, outer);
        else this.visit(child, child.name === 'Body' ? inner : outer);
      }
    } else if (node.name === 'LambdaExpression') {
      for (const child of listChildren(node)) {
        if (child.name === 'ParamList') this.visitParameters(child, inner, outer);
        else this.visit(child, inner);
      }
    } else this.visitChildren(node, inner);
    for (const name of findUnresolved(inner, node.name === 'ClassDefinition')) {
      outer.readInside.add(name);
    }
  }

  /** Types and default values belong to the scope around the function. */
  private visitParameters(list: SyntaxNode, inner: Scope, outer: Scope): void {
    for (const child of listChildren(list)) {
      const isParameter = child.name === 'VariableName' && child.prevSibling?.name !== 'AssignOp';
      if (isParameter) inner.defined.add(this.text(child));
      else this.visit(child, outer);
    }
  }
}

/** Where a statement starts, counting the comment lines directly above it. */
function findStart(source: string, node: SyntaxNode): number {
  let start = node.from;
  while (start > 1) {
    const above = source.lastIndexOf('\n', start - 2) + 1;
    if (source[above] !== '#') break;
    start = above;
  }
  return start;
}

/** Where a statement ends. The parser adds the comments that follow a block to that block. */
function findEnd(node: SyntaxNode): number {
  const last = listChildren(node).findLast(({ from, to }) => to > from);
  return last && (node.name === 'Body' || last.name === 'Body' || node.getChild('Decorator'))
    ? findEnd(last)
    : node.to;
}

export function parseStatements(source: string): Statement[] {
  const finder = new NameFinder(source);
  return listChildren(parser.parse(`${source}\n`).topNode).map((node) => {
    const scope = createScope();
    finder.visit(node, scope);
    return {
      source: source.slice(findStart(source, node), findEnd(node)).trimEnd(),
      imports: node.name === 'ImportStatement' ? finder.readImports(node) : [],
      defines: scope.defined,
      uses: new Set(findUnresolved(scope)),
    };
  });
}

/** A name counts as used only where no earlier statement defines it. */
export function findNames(source: string): Names {
  const names: Names = { defines: new Set(), uses: new Set() };
  for (const { defines, uses } of parseStatements(source)) {
    for (const name of uses) if (!names.defines.has(name)) names.uses.add(name);
    for (const name of defines) names.defines.add(name);
  }
  return names;
}
