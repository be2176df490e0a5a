// Writes the facade's view of the core from what the compiler knows: the exports' signatures, every
// enum, and the places of the public fields of the objects that the exports return.
import * as compiler from 'assemblyscript';

const { CommonFlags, ElementKind } = compiler;

/** Pointers to plain data, which the facade makes itself. Any other class gets a type of its own. */
const PLAIN = ['Vector', 'Routine', 'Lists', 'Integers', 'Jump'];

const classOf = (type) => type.getClass()?.prototype.name;
const isObject = (type) => classOf(type) !== undefined && !PLAIN.includes(classOf(type));

function typeOf(type, isResult) {
  if (isObject(type)) return `Ref<'${classOf(type)}'>${type.isNullableReference ? ' | 0' : ''}`;
  if (type.toString() === 'void') return 'void';
  return type.toString() === 'bool' && !isResult ? 'boolean' : 'number';
}

function signatureOf(name, { signature, prototype }) {
  const parameters = signature.parameterTypes.map(
    (type, i) => `${prototype.functionTypeNode.parameters[i].name.text}: ${typeOf(type)}`,
  );
  return `  ${name}(${parameters.join(', ')}): ${typeOf(signature.returnType, true)};`;
}

const fieldsOf = (instance) =>
  [...(instance.members?.values() ?? [])]
    .filter(({ kind }) => kind === ElementKind.PropertyPrototype)
    .map((member) => member.instance)
    .filter((field) => field?.isField && !field.isAny(CommonFlags.Private | CommonFlags.Protected));

/** The classes that the facade reads, with their public fields. */
function layoutsOf(program, names) {
  const instances = [...program.instancesByName.values()];
  return names.map((name) => {
    const instance = instances.find((it) => it.kind === ElementKind.Class && it.name === name);
    return [name, fieldsOf(instance)];
  });
}

function enumsOf(program) {
  const isOwn = ({ kind, declaration }) =>
    kind === ElementKind.Enum && !declaration.range.source.isLibrary;
  return [...new Set(program.elementsByName.values())].filter(isOwn).map((element) => {
    let value = -1;
    const members = element.declaration.values.map(({ name, initializer }) => {
      value = initializer ? Number(initializer.range.toString()) : value + 1;
      return `${name.text}: ${value}`;
    });
    return `export const ${element.name} = { ${members.join(', ')} } as const;`;
  });
}

const interfaceOf = (head, lines) => [`export interface ${head} {`, ...lines, '}'];

/** What the bindings need of a compiled program. `read` names the classes whose fields they give. */
export function describe(program, entry, read) {
  const exported = new Map();
  const gather = (file) => {
    for (const [name, element] of file.exports ?? []) exported.set(name, element);
    (file.exportsStar ?? []).forEach(gather);
  };
  gather(program.filesByName.get(entry));
  const layouts = layoutsOf(program, read);
  const each = (format) =>
    layouts.map(([name, fields]) => `  ${name}: { ${fields.map(format).join(', ')} },`);
  const storage = (type) => (type.isReference ? 'u32' : type.toString());
  return {
    functions: [...exported].map(([name, { instances }]) => signatureOf(name, instances.get(''))),
    fields: each(({ name, type }) => `${name}: ${typeOf(type, true)}`),
    layouts: each(
      ({ name, memoryOffset, type }) => `${name}: [${memoryOffset}, '${storage(type)}']`,
    ),
    enums: enumsOf(program),
  };
}

/** The source of the bindings, for described modules by the names of their interfaces. */
export function bindings(modules) {
  const all = Object.values(modules);
  const isCommon = (line) => all.every(({ functions }) => functions.includes(line));
  const joined = (key) => new Set(all.flatMap((module) => module[key]));
  return [
    '// Written by scripts/build-core.mjs.',
    '/** The address of an object of the core. */',
    'export type Ref<Class extends string> = number & { readonly class: Class };',
    ...interfaceOf('CommonExports', all[0].functions.filter(isCommon)),
    ...Object.entries(modules).flatMap(([name, { functions }]) =>
      interfaceOf(
        `${name} extends CommonExports`,
        functions.filter((line) => !isCommon(line)),
      ),
    ),
    ...interfaceOf('Fields', joined('fields')),
    'export const LAYOUTS = {',
    ...joined('layouts'),
    '} as const;',
    ...joined('enums'),
    '',
  ].join('\n');
}
