// Makes the text of docs/api.md from dist/types.
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { bare, exportsOf, referencesOf, resolve } from './declarations.js';

const ROOT = new URL('../../', import.meta.url);
const MEMBER = /^( {4}\/\*\*[\s\S]*?\*\/\n)?( {4}\S.*\n(?:(?: {5}| {4}[}\])]).*\n)*)/gm;
const INTRODUCTION = `# API reference

\`npm run docs\` makes this page from the source. The other pages explain these calls by topic, and
[Command line](cli.md) covers the command.

In a signature, a type such as \`NamedRead<Options>\` is the options themselves, with the names of their columns
[checked against the schema](tables.md#what-the-compiler-knows). The compiler infers every type parameter.`;

const oneLine = (code) =>
  code
    .replace(/\/\*\*[\s\S]*?\*\//g, '')
    .replace(/\s+/g, ' ')
    .replace(/; \}/g, ' }')
    .trim()
    .replace(/;$/, '')
    .replaceAll('"', "'");
const block = (lines) => `\`\`\`ts\n${lines.join('\n')}\n\`\`\``;
const span = (code) => (code.includes('`') ? `\`\` ${code} \`\`` : `\`${code}\``);
const cell = (text) => text.replaceAll('|', '\\|');

/** A doc comment's prose, on one line, and its example. */
function read(comment = '') {
  const text = comment.replace(/^\s*\/\*\*|\*\/\s*$/g, '').replace(/^ *\* ?/gm, '');
  const [prose, example] = text.split('@example');
  return {
    prose: prose
      .replace(/\{@link ([^}]+)\}/g, '`$1`')
      .replace(/\s+/g, ' ')
      .trim(),
    example: example?.trim(),
  };
}

const hasMembers = ({ kind, code }) => ['class', 'interface'].includes(kind) || /^const \w+: \{\n/.test(code);
const headOf = (code) => oneLine(code.slice(0, code.indexOf('\n'))).replace(/:? \{$/, '');

function membersOf(code, prefix = '') {
  return [...code.matchAll(MEMBER)]
    .map(([, comment, member]) => ({ signature: prefix + oneLine(member), ...read(comment) }))
    .filter(({ signature, prose }) => !/^(#|private )/.test(signature) && !prose.startsWith('Never set'));
}

/** A declaration as users see it: with the members of the parts that they cannot name, and the types that it uses. */
function flatten(declaration, exported) {
  const { path, parts } = declaration;
  const [first] = parts;
  const uses = referencesOf(declaration).filter((used) => used !== declaration);
  if (!hasMembers(first)) {
    const heads = parts.map(({ code }) => oneLine(code));
    return { heads, comments: parts.map(({ comment }) => comment), members: [], uses };
  }
  const [, head, list] = /^(interface \w+(?:<.*?>)?) extends ([\w, ]+)$/.exec(headOf(first.code)) ?? [];
  const bases = list?.split(', ') ?? [];
  const hidden = bases.map((name) => resolve(path, name)).filter((base) => base && !exported.has(base.name));
  const shown = bases.filter((name) => !hidden.some((base) => base.name === name));
  const inherited = hidden.map((base) => flatten(base, exported));
  shown.push(...inherited.flatMap((base) => base.bases));
  return {
    heads: [head ? [head, [...new Set(shown)].join(', ')].filter(Boolean).join(' extends ') : headOf(first.code)],
    bases: shown,
    comments: [first.comment],
    members: [...membersOf(first.code), ...inherited.flatMap((base) => base.members)],
    uses: [...uses.filter((used) => !hidden.includes(used)), ...inherited.flatMap((base) => base.uses)],
  };
}

/** A type that computes another is told by its comment: its body is no help to a reader, but the interfaces in it are. */
const isComputed = ({ parts: [{ kind, code }] }) => kind === 'type' && / extends [^=]* \? /.test(oneLine(bare(code)));

function describe(declaration, exported) {
  const flat = flatten(declaration, exported);
  if (!isComputed(declaration)) return flat;
  const uses = flat.uses.filter(({ parts: [{ kind, comment }] }) => kind === 'interface' && comment);
  const members = uses.filter(({ name }) => !exported.has(name)).flatMap(({ parts }) => membersOf(parts[0].code));
  return { ...flat, members, heads: [/^type \w+(<.*?>(?= = ))?/.exec(flat.heads[0])[0]], uses: [] };
}

function section(name, { heads, comments, members }) {
  const notes = comments.map(read);
  const rows = members.map(({ signature, prose }) => `| ${cell(span(signature))} | ${cell(prose)} |`);
  const examples = [...notes, ...members].flatMap(({ example }) => example ?? []);
  return [
    `### ${name}`,
    [...heads.map(span), ...new Set(notes.map(({ prose }) => prose))].filter(Boolean).join('<br>\n'),
    rows.length > 0 && ['| Member | Meaning |', '|---|---|', ...rows].join('\n'),
    examples.length > 0 && block(examples),
  ].filter(Boolean);
}

function supportingRow({ heads, comments, members }) {
  const body = members.length > 0 ? ` { ${members.map(({ signature }) => signature).join('; ')} }` : '';
  const notes = members
    .filter(({ prose }) => prose)
    .map(({ signature, prose }) => `\`${/(?:readonly )?(\w*)/.exec(signature)[1]}\`: ${prose}`);
  return `| ${cell(span(heads.join('; ') + body))} | ${cell([read(comments[0]).prose, ...notes].join(' '))} |`;
}

/** Each entry's name and declarations, values before types. */
export function entries() {
  const { name, exports } = JSON.parse(readFileSync(new URL('package.json', ROOT), 'utf8'));
  const rank = ({ parts }) => ['function', 'const', 'class', 'interface', 'type'].indexOf(parts.at(-1).kind);
  const order = (a, b) => Math.min(rank(a), 3) - Math.min(rank(b), 3) || a.name.localeCompare(b.name, 'en');
  return Object.entries(exports)
    .map(([path, conditions]) => [path, conditions.types ?? conditions.import?.types])
    .filter(([, types]) => types)
    .map(([path, types]) => ({
      name: name + path.slice(1),
      declarations: exportsOf(fileURLToPath(new URL(types.replace(/mts$/, 'ts'), ROOT))).sort(order),
    }));
}

/** The text of the page. */
export function reference() {
  const all = entries();
  const exported = new Set(all.flatMap(({ declarations }) => declarations.map(({ name }) => name)));
  const [text, seen, used] = [[INTRODUCTION], new Set(), new Set()];
  const note = (description) => {
    for (const other of description.uses) if (!exported.has(other.name)) used.add(other);
    return description;
  };
  for (const { name, declarations } of all) {
    text.push(`## ${name}`, declarations.map(({ name }) => `\`${name}\``).join(', '));
    for (const declaration of declarations.filter((one) => !seen.has(one))) {
      seen.add(declaration);
      text.push(...section(declaration.name, note(describe(declaration, exported))));
    }
  }
  const rows = new Set();
  for (const declaration of used) rows.add(supportingRow(note(describe(declaration, exported))));
  text.push(
    '## Supporting types',
    'The signatures above use these. They cannot be imported, and their names may change.',
    ['| Type | Meaning |', '|---|---|', ...[...rows].sort()].join('\n'),
  );
  return `${text.join('\n\n')}\n`;
}
