// The names that a program can rely on, read from a build: exports, their members, and flags.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { runNode } from '../helpers/tools.js';

/** Sorted lists of names, by what they belong to. */
export function readSurface(root) {
  const manifest = JSON.parse(readFileSync(join(root, 'package.json')));
  const facts = { 'package exports': Object.keys(manifest.exports) };
  Object.assign(facts, readTypes(root, manifest), readFlags(root, manifest));
  return Object.fromEntries(
    Object.entries(facts).map(([owner, names]) => [owner, [...new Set(names)].sort()]),
  );
}

function readTypes(root, { exports }) {
  const entries = Object.entries(exports).filter(([, { types }]) => types);
  const program = ts.createProgram(
    entries.map(([, { types }]) => join(root, types)),
    { module: ts.ModuleKind.NodeNext, strict: true, types: ['node'] },
  );
  const checker = program.getTypeChecker();
  const facts = {};
  for (const [subpath, { types }] of entries) {
    const module = checker.getSymbolAtLocation(program.getSourceFile(join(root, types)));
    const [values, typeNames] = [[], []];
    for (const exported of checker.getExportsOfModule(module)) {
      const isAlias = exported.flags & ts.SymbolFlags.Alias;
      const symbol = isAlias ? checker.getAliasedSymbol(exported) : exported;
      (symbol.flags & ts.SymbolFlags.Value ? values : typeNames).push(exported.name);
      if (subpath !== '.') continue;
      const members = membersOf(checker, symbol);
      if (members.length > 0) facts[`members of ${exported.name}`] = members;
    }
    facts[`values of revstream${subpath.slice(1)}`] = values;
    facts[`types of revstream${subpath.slice(1)}`] = typeNames;
  }
  return facts;
}

/** Fields, methods and the strings of a union; for a function, the fields of its arguments. */
function membersOf(checker, symbol) {
  const types = [];
  if (symbol.flags & ts.SymbolFlags.Type) types.push(checker.getDeclaredTypeOfSymbol(symbol));
  if (symbol.flags & ts.SymbolFlags.Value) {
    const type = checker.getTypeOfSymbol(symbol);
    const parameters = type.getCallSignatures().flatMap(({ parameters }) => parameters);
    types.push(type, ...parameters.map((parameter) => checker.getTypeOfSymbol(parameter)));
  }
  return types
    .flatMap(choicesOf)
    .flatMap((type) =>
      type.isStringLiteral()
        ? `'${type.value}'`
        : type
            .getProperties()
            .flatMap((property) => (isOurs(property) ? spellingsOf(checker, property) : [])),
    );
}

function spellingsOf(checker, property) {
  const literals = choicesOf(checker.getTypeOfSymbol(property)).filter((t) => t.isStringLiteral());
  return [property.name, ...literals.map(({ value }) => `${property.name}='${value}'`)];
}

const choicesOf = (type) => (type.isUnion() ? type.types : [type]);

const isOurs = ({ name, declarations = [] }) =>
  !/^(#|__)/.test(name) &&
  declarations.some((node) => !node.getSourceFile().fileName.includes('/node_modules/'));

function readFlags(root, { bin }) {
  const help = (program, ...command) =>
    runNode([join(root, bin[program]), ...command, '--help']).stdout;
  const commands = help('revstream')
    .split('Commands:')[1]
    .match(/(?<=^ {2})(?!help)[a-z]+/gm);
  const lines = [
    ...Object.keys(bin).map((name) => [name]),
    ...commands.map((c) => ['revstream', c]),
  ];
  return Object.fromEntries(
    lines.map((words) => [`flags of ${words.join(' ')}`, flagsIn(help(...words))]),
  );
}

/** Each flag, and each of its choices as `--format=html`. */
function flagsIn(help) {
  return (help.match(/^ {2}-.*(\n {6,}.*)*/gm) ?? []).flatMap((entry) => {
    const flags = entry
      .trim()
      .split(/ {2}|\n/)[0]
      .match(/(?<!\S)-[\w-]+/g);
    const choices = /choices:((\s+"[^"]*",?)+)/.exec(entry)?.[1].match(/[\w-]+/g) ?? [];
    return [...flags, ...choices.map((choice) => `${flags.at(-1)}=${choice}`)];
  });
}
