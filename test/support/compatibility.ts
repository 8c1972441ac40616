import ts from 'typescript';

/** Whether a value goes from the library to the program, or from the program into the library. */
type Direction = 'out' | 'in';

const flipped = (direction: Direction): Direction => (direction === 'out' ? 'in' : 'out');
const isOptional = (symbol: ts.Symbol) => (symbol.flags & ts.SymbolFlags.Optional) !== 0;
const isClass = (type: ts.Type) => ((type.getSymbol()?.flags ?? 0) & ts.SymbolFlags.Class) !== 0;
const isForeign = (symbol?: ts.Symbol) =>
  symbol?.declarations?.some((declaration) => declaration.getSourceFile().fileName.includes('/node_modules/')) ?? false;
const isHidden = (symbol: ts.Symbol) =>
  symbol.declarations?.some(
    (declaration) => ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.NonPublicAccessibilityModifier,
  ) ?? false;

/**
 * What a program written against one declaration file would miss in another. Plain assignability will not do: it lets
 * an optional field vanish, and tells two copies of a class apart by their private members.
 */
export function breakingChanges(releasedFile: string, currentFile: string): string[] {
  const options = { strict: true, target: ts.ScriptTarget.ES2023, module: ts.ModuleKind.NodeNext, skipLibCheck: true };
  const program = ts.createProgram([releasedFile, currentFile], options);
  const checker = program.getTypeChecker();
  const exportsOf = (file: string) => {
    const module = checker.getSymbolAtLocation(program.getSourceFile(file)!)!;
    const resolved = (symbol: ts.Symbol) =>
      symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
    return new Map(checker.getExportsOfModule(module).map((symbol) => [symbol.name, resolved(symbol)]));
  };
  const current = exportsOf(currentFile);
  const comparer = new TypeComparer(checker);
  return [...exportsOf(releasedFile)].flatMap(([name, before]) => {
    const after = current.get(name);
    if (!after) return [`${name} is no longer exported`];
    if (before === after) return [];
    const typeOf = (symbol: ts.Symbol) =>
      before.flags & ts.SymbolFlags.Value ? checker.getTypeOfSymbol(symbol) : checker.getDeclaredTypeOfSymbol(symbol);
    return comparer.compare(typeOf(before), typeOf(after), 'out', name);
  });
}

class TypeComparer {
  /** A pair that is still being compared counts as sound, which ends recursion. */
  private readonly verdicts = {
    in: new Map<ts.Type, Map<ts.Type, string[]>>(),
    out: new Map<ts.Type, Map<ts.Type, string[]>>(),
  };

  constructor(private readonly checker: ts.TypeChecker) {}

  compare(before: ts.Type, after: ts.Type, direction: Direction, path: string): string[] {
    if (before === after) return [];
    const known = this.verdicts[direction].get(before) ?? new Map<ts.Type, string[]>();
    this.verdicts[direction].set(before, known);
    if (!known.has(after)) {
      known.set(after, []);
      known.set(after, this.compareAnew(before, after, direction, path));
    }
    return known.get(after)!;
  }

  private compareAnew(before: ts.Type, after: ts.Type, direction: Direction, path: string): string[] {
    if (before.isUnion() || after.isUnion()) return this.compareUnions(before, after, direction, path);
    const changed = () => [
      `${path} was ${this.checker.typeToString(before)}, and is ${this.checker.typeToString(after)}`,
    ];
    // What depends on a type parameter cannot be compared until that is given.
    if (before.flags & after.flags & ts.TypeFlags.Instantiable) return [];
    if (!(before.flags & ts.TypeFlags.StructuredType && after.flags & ts.TypeFlags.StructuredType)) {
      return this.isAssignable(before, after, direction) ? [] : changed();
    }
    const container = this.containerOf(before);
    if (!container) return this.compareMembers(before, after, direction, path);
    const areLists = this.checker.isArrayType(before) && this.checker.isArrayType(after);
    if (container !== this.containerOf(after) && !areLists)
      return this.isAssignable(before, after, direction) ? [] : changed();
    const contents = this.checker.getTypeArguments(after as ts.TypeReference);
    return this.checker
      .getTypeArguments(before as ts.TypeReference)
      .flatMap((content, index) => this.compare(content, contents[index], direction, `${path}[]`));
  }

  /** The generic type of the language or of a dependency that this is an instance of: a list, tuple, map or promise. */
  private containerOf(type: ts.Type): ts.Type | undefined {
    const { target } = type as ts.TypeReference;
    return this.checker.isTupleType(type) || isForeign(type.getSymbol()) ? target : undefined;
  }

  private isAssignable(before: ts.Type, after: ts.Type, direction: Direction): boolean {
    return direction === 'out'
      ? this.checker.isTypeAssignableTo(after, before)
      : this.checker.isTypeAssignableTo(before, after);
  }

  /** Each form that the value may take must be one that its receiver knows. */
  private compareUnions(before: ts.Type, after: ts.Type, direction: Direction, path: string): string[] {
    const formsOf = (type: ts.Type) => (type.isUnion() ? type.types : [type]);
    const sent = formsOf(direction === 'out' ? after : before);
    const received = formsOf(direction === 'out' ? before : after);
    return sent.flatMap((form) => {
      const attempts = received.map((other) =>
        direction === 'out' ? this.compare(other, form, direction, path) : this.compare(form, other, direction, path),
      );
      return attempts.some((faults) => faults.length === 0) ? [] : attempts.at(-1)!;
    });
  }

  private compareMembers(before: ts.Type, after: ts.Type, direction: Direction, path: string): string[] {
    // Programs get the instances of a class from the library, so what matters is what they can do with one.
    if (direction === 'in' && isClass(before) && isClass(after)) return this.compare(before, after, 'out', path);
    const membersOf = (type: ts.Type) =>
      new Map(
        type
          .getProperties()
          .filter((member) => !isHidden(member))
          .map((member) => [member.name, member]),
      );
    const old = membersOf(before);
    const now = membersOf(after);
    const faults = [...old].flatMap(([name, member]) => {
      const successor = now.get(name);
      if (!successor) return [`${path}.${name} is gone`];
      return this.compare(
        this.checker.getTypeOfSymbol(member),
        this.checker.getTypeOfSymbol(successor),
        direction,
        `${path}.${name}`,
      );
    });
    const demanded =
      direction === 'in' ? [...now].filter(([name, member]) => !old.has(name) && !isOptional(member)) : [];
    const entries = before.getStringIndexType();
    return [
      ...faults,
      ...demanded.map(([name]) => `${path}.${name} is new, and required`),
      ...(entries
        ? this.compare(entries, after.getStringIndexType() ?? this.checker.getUndefinedType(), direction, `${path}[]`)
        : []),
      ...before
        .getCallSignatures()
        .flatMap((call, index) => this.compareCalls(call, after.getCallSignatures()[index], direction, path)),
      ...before
        .getConstructSignatures()
        .flatMap((call, index) => this.compareCalls(call, after.getConstructSignatures()[index], direction, path)),
    ];
  }

  private compareCalls(
    before: ts.Signature,
    after: ts.Signature | undefined,
    direction: Direction,
    path: string,
  ): string[] {
    if (!after) return [`${path} can no longer be called`];
    const isRequired = (parameter: ts.Symbol) => {
      const declaration = parameter.valueDeclaration as ts.ParameterDeclaration;
      return !declaration.dotDotDotToken && !this.checker.isOptionalParameter(declaration);
    };
    const added = direction === 'out' ? after.parameters.slice(before.parameters.length).filter(isRequired) : [];
    const faults = before.parameters.flatMap((parameter, index) => {
      const successor = after.parameters[index];
      if (!successor) return [`${path} has lost argument ${index + 1}`];
      return this.compare(
        this.checker.getTypeOfSymbol(parameter),
        this.checker.getTypeOfSymbol(successor),
        flipped(direction),
        `${path}(argument ${index + 1})`,
      );
    });
    return [
      ...faults,
      ...added.map(({ name }) => `${path} needs the new argument ${name}`),
      ...this.compare(before.getReturnType(), after.getReturnType(), direction, `${path}()`),
    ];
  }
}
